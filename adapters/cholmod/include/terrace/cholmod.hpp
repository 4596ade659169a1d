#pragma once

#include <Eigen/CholmodSupport>
#include <new>
#include <stdexcept>
#include <string>

#include "terrace/eigen.hpp"

namespace terrace {

/// Eigen::CholmodSupernodalLLT with a choice of ordering. CHOLMOD takes that order and tries no other.
template <class Matrix, int UpLo = Eigen::Lower,
          class Ordering = LevelNdOrdering<typename Matrix::StorageIndex>>
class CholmodSupernodalLLT
    : public Eigen::CholmodBase<Matrix, UpLo, CholmodSupernodalLLT<Matrix, UpLo, Ordering>> {
 public:
  CholmodSupernodalLLT() {
    cholmod_common& common = this->cholmod();
    common.final_asis = 1;
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_GIVEN;
  }

  explicit CholmodSupernodalLLT(const Matrix& matrix) : CholmodSupernodalLLT() { compute(matrix); }

  /// Hides the base's version, which would run CHOLMOD's own analysis.
  CholmodSupernodalLLT& compute(const Matrix& matrix) {
    analyzePattern(matrix);
    this->factorize(matrix);
    return *this;
  }

  void analyzePattern(const Matrix& matrix) {  // NOLINT(readability-identifier-naming): Eigen's name
    typename Ordering::PermutationType permutation;
    order(static_cast<Ordering*>(nullptr), matrix.template selfadjointView<UpLo>(), permutation);
    this->m_isInitialized = false;
    this->m_analysisIsOk = 0;
    this->m_factorizationIsOk = 0;
    analyze(Eigen::viewAsCholmod(matrix.template selfadjointView<UpLo>()), permutation.indices().data());
    const int status = this->cholmod().status;
    if (status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (this->m_cholmodFactor == nullptr) {
      throw std::runtime_error(status == CHOLMOD_TOO_LARGE
                                   ? "the factor is too large for CHOLMOD's index type"
                                   : "CHOLMOD's analysis failed with status " + std::to_string(status));
    }
    this->m_isInitialized = true;
    this->m_info = Eigen::Success;
    this->m_analysisIsOk = 1;
  }

 private:
  template <class View, class Result>
  static void order(void* /*any other*/, const View& view, Result& permutation) {
    Ordering()(view, permutation);
  }

  /// The preset auto needs to know that this solver is supernodal.
  template <class Index, int Factorizations, class View, class Result>
  static void order(LevelNdOrdering<Index, Preset::Auto, Factorizations>* /*auto*/, const View& view,
                    Result& permutation) {
    detail::assign_indices(permutation, Ordering::order(graph_of(view), SolverKind::Supernodal).old_of_new());
  }

  void analyze(cholmod_sparse pattern, typename Matrix::StorageIndex* old_of_new) {
    if constexpr (std::is_same_v<typename Matrix::StorageIndex, int>) {
      cholmod_free_factor(&this->m_cholmodFactor, &this->cholmod());
      this->m_cholmodFactor = cholmod_analyze_p(&pattern, old_of_new, nullptr, 0, &this->cholmod());
    } else {
      cholmod_l_free_factor(&this->m_cholmodFactor, &this->cholmod());
      this->m_cholmodFactor = cholmod_l_analyze_p(&pattern, old_of_new, nullptr, 0, &this->cholmod());
    }
  }
};

}  // namespace terrace
