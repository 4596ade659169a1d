#pragma once

#include <Eigen/SparseCore>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "terrace/column_graph.hpp"
#include "terrace/detail/checked_cholesky.hpp"
#include "terrace/discarded_fill.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"
#include "terrace/reorderer.hpp"
#include "terrace/saddle_point.hpp"

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "Terrace needs Eigen 3.4 or later");

namespace terrace {
namespace detail {

template <class PermutationType>
void assign_indices(PermutationType& permutation, const std::vector<Vertex>& indices) {
  using Index = typename PermutationType::StorageIndex;
  permutation.resize(static_cast<Eigen::Index>(indices.size()));
  Index* next = permutation.indices().data();
  for (const Vertex index : indices) *next++ = static_cast<Index>(index);
}

}  // namespace detail

/// The graph of a square sparse matrix or expression.
template <class Derived>
Graph graph_of(const Eigen::SparseMatrixBase<Derived>& matrix) {
  const Vertex size = detail::checked_square(matrix.rows(), matrix.cols());
  return Graph::from_edges(size, detail::entries_of(matrix, detail::kBothTriangles));
}

template <class Scalar, int Storage, class StorageIndex>
Graph graph_of(const Eigen::SparseMatrix<Scalar, Storage, StorageIndex>& matrix) {
  const Vertex size = detail::checked_square(matrix.rows(), matrix.cols());
  if (matrix.isCompressed()) return Graph::from_pattern(size, matrix.outerIndexPtr(), matrix.innerIndexPtr());
  return Graph::from_edges(size, detail::entries_of(matrix, detail::kBothTriangles));
}

/// Reads only the triangle that the view shows.
template <class Matrix, unsigned Part>
Graph graph_of(const Eigen::SparseSelfAdjointView<Matrix, Part>& view) {
  const Vertex size = detail::checked_square(view.rows(), view.cols());
  return Graph::from_edges(size, detail::entries_of(view.matrix(), Part));
}

namespace detail {

using GivenOrder = std::function<Permutation(const Graph&)>;

/// Passes the given order from analyze_pattern to the ordering object that Eigen is about to construct on
/// this thread. That object resets the pointer to null when it takes the order.
inline thread_local const GivenOrder* given_order = nullptr;

/// As graph_of, but a compressed matrix is read on the threads that the ordering is about to use.
template <class Matrix>
Graph graph_to_order(const Matrix& matrix) {
  return graph_of(matrix);
}

template <class Scalar, int Storage, class StorageIndex>
Graph graph_to_order(const Eigen::SparseMatrix<Scalar, Storage, StorageIndex>& matrix) {
  if (!matrix.isCompressed() || given_order != nullptr) return graph_of(matrix);
  return Graph::from_pattern(checked_square(matrix.rows(), matrix.cols()), matrix.outerIndexPtr(),
                             matrix.innerIndexPtr(), Options().threads);
}

template <class Solver, class Matrix>
void analyze_with(Solver& solver, const Matrix& matrix, const GivenOrder& order) {
  struct ResetAtExit {
    ~ResetAtExit() { given_order = nullptr; }
  } const reset;
  given_order = &order;
  solver.analyzePattern(matrix);
  if (given_order != nullptr)
    throw std::invalid_argument("analyze_pattern needs a solver that orders by terrace::LevelNdOrdering");
}

/// Eigen default-constructs its ordering, so the options live in the type.
template <class Index, Preset Effort, Permutation (*Method)(const Graph&, const Options&),
          int Factorizations = 1>
class EigenOrdering {
 public:
  using StorageIndex = Index;
  using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, StorageIndex>;

  static Permutation order(const Graph& graph, SolverKind solver = SolverKind::Simplicial) {
    if (Method == &level_nd && given_order != nullptr) return (*std::exchange(given_order, nullptr))(graph);
    Options options;
    options.preset = Effort;
    options.factorizations = Factorizations;
    options.solver = solver;
    return Method(graph, options);
  }

  /// Sets indices()[new] = old, as Eigen's Cholesky solvers expect.
  template <class Matrix>
  void operator()(const Matrix& matrix, PermutationType& permutation) const {
    assign_indices(permutation, order(graph_to_order(matrix)).old_of_new());
  }
};

}  // namespace detail

/// Calls solver.analyzePattern(matrix) with the order from `reorderer`, under the reorderer's options. The
/// solver's ordering must be LevelNdOrdering. For the optional `old_of_row`, see Reorderer::order.
template <class Solver, class Matrix, class... Map>
void analyze_pattern(Solver& solver, const Matrix& matrix, Reorderer& reorderer, const Map&... old_of_row) {
  detail::analyze_with(solver, matrix,
                       [&](const Graph& graph) { return reorderer.order(graph, old_of_row...); });
}

/// Orderings for SimplicialLLT, SimplicialLDLT and IncompleteCholesky. Preset::Auto reads `Factorizations`.
template <class StorageIndex, Preset Effort = Preset::Default, int Factorizations = 1>
class LevelNdOrdering : public detail::EigenOrdering<StorageIndex, Effort, level_nd, Factorizations> {
 public:
  /// Also holds back rows with a weak diagonal, because these solvers do not pivot: see place_constraints.
  template <class Matrix>
  void operator()(const Matrix& matrix, typename LevelNdOrdering::PermutationType& permutation) const {
    const Graph graph = detail::graph_to_order(matrix);
    Permutation order = LevelNdOrdering::order(graph);
    if constexpr (detail::kIsPlainNumber<typename Matrix::Scalar>)
      order = detail::place_constraints(graph, order, detail::values_of(matrix));
    detail::assign_indices(permutation, order.old_of_new());
  }
};

template <class StorageIndex, Preset Effort = Preset::Default>
class GpsRcmOrdering : public detail::EigenOrdering<StorageIndex, Effort, gps_rcm> {};

template <class StorageIndex, Preset Effort = Preset::Default>
class SloanOrdering : public detail::EigenOrdering<StorageIndex, Effort, sloan> {};

/// The ordering for IncompleteCholesky, which reads the values. See minimum_discarded_fill.
template <class Index>
class MdfOrdering {
 public:
  using StorageIndex = Index;
  using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, StorageIndex>;

  template <class Matrix, unsigned Part>
  void operator()(const Eigen::SparseSelfAdjointView<Matrix, Part>& view,
                  PermutationType& permutation) const {
    Eigen::SparseMatrix<typename Matrix::Scalar, Eigen::ColMajor, StorageIndex> half =
        view.matrix().template triangularView<Part>();
    const Permutation order =
        minimum_discarded_fill(half.cols(), half.outerIndexPtr(), half.innerIndexPtr(), half.valuePtr());
    detail::assign_indices(permutation, order.old_of_new());
  }
};

/// Makes one of the orderings above ignore values, so that zeros on the diagonal move no row.
template <class Ordering>
class PatternOnly : public Ordering {
 public:
  template <class Matrix>
  void operator()(const Matrix& matrix, typename Ordering::PermutationType& permutation) const {
    detail::assign_indices(permutation, Ordering::order(graph_of(matrix)).old_of_new());
  }
};

/// Which pattern bounds the fill of an LU or QR factorisation.
enum class Pivoting {
  Any,       ///< A^T A: right for QR, and for LU whichever rows it picks.
  Diagonal,  ///< A + A^T: far less fill, for an LU whose pivots stay on the diagonal.
};

/// Makes one of the orderings above fit SparseLU and SparseQR, which want indices()[old] = new.
template <class Ordering, Pivoting Pivots = Pivoting::Any>
class ColumnOrdering {
 public:
  using StorageIndex = typename Ordering::StorageIndex;
  using PermutationType = typename Ordering::PermutationType;

  template <class Matrix>
  void operator()(const Matrix& matrix, PermutationType& permutation) const {
    const Graph graph =
        Pivots == Pivoting::Diagonal
            ? graph_of(matrix)
            : column_graph(matrix.rows(), matrix.cols(), detail::entries_of(matrix, detail::kBothTriangles));
    detail::assign_indices(permutation, Ordering::order(graph).new_of_old());
  }
};

}  // namespace terrace

// An ordering never sees the factor, so Eigen's solvers are specialised for our orderings to check it.
template <class Stored, int Part, template <class, terrace::Preset, int...> class Ordering, class Row,
          terrace::Preset Effort, int... Count>
class Eigen::SimplicialLLT<Stored, Part, Ordering<Row, Effort, Count...>>
    : public terrace::detail::CheckedCholesky<Eigen::SimplicialLLT, Stored, Part,
                                              Ordering<Row, Effort, Count...>> {
  using SimplicialLLT::CheckedCholesky::CheckedCholesky;
};

template <class Stored, int Part, template <class, terrace::Preset, int...> class Ordering, class Row,
          terrace::Preset Effort, int... Count>
class Eigen::SimplicialLDLT<Stored, Part, Ordering<Row, Effort, Count...>>
    : public terrace::detail::CheckedCholesky<Eigen::SimplicialLDLT, Stored, Part,
                                              Ordering<Row, Effort, Count...>> {
  using SimplicialLDLT::CheckedCholesky::CheckedCholesky;
};
