#pragma once

#include "compare/contenders.hpp"
#include "compare/lu.hpp"

namespace terrace::compare {

/// What to run on each matrix.
struct Plan {
  std::vector<const Contender*> contenders;
  Options options;
  const Solver* solver = &solvers().front();
  double most_seconds = 0;  ///< For one ordering or one factorisation.
  double most_gibibytes = 0;
  bool is_symbolic = false;  ///< Factorisations are predicted, and none is run.
  bool is_advised = false;   ///< The output has room for advice on the next preset up.
};

struct Result {
  const Contender* contender = nullptr;
  Permutation permutation;
  FactorSize factor;
  Envelope band;
  double ordering_seconds = 0;
  std::optional<Factorization> solved;
  bool may_break_down = false;  ///< Nothing shows that the solver gets past the zeros on the diagonal.
  double factor_seconds = 0;    ///< Of one factorisation: as measured if it was, and otherwise predicted.
  bool has_failed = false;      ///< The solver broke down under this order, or left a large residual.
};

/// What levelnd would do under the next preset up.
struct Upgrade {
  Preset preset;
  double extra_seconds;  ///< Of ordering.
  double saved_seconds;  ///< In each factorisation.
};

struct LuResult {
  const LuSolver* solver;
  Factorization solved;  ///< Its residual is infinite after a breakdown.
};

struct Comparison {
  std::string file;
  std::string format;
  Vertex size = 0;
  Offset edges = 0;
  std::vector<Result> results;  ///< Never empty.
  std::vector<std::string> notes;
  const Solver* solver = nullptr;
  Options options = {};
  bool is_saddle_point = false;
  std::optional<Upgrade> upgrade = {};
  std::vector<LuResult> lu_results = {};  ///< For an unsymmetric matrix.
  bool is_complex = false;
  bool lacks_diagonal = false;  ///< The file has no entry, not even a zero, in some place of the diagonal.
  bool is_unsolved = false;  ///< A solve was wanted, but the matrix has no values that the solver can take.
  /// Where a simplicial solver was measured: the time of CHOLMOD's factorisation under the recommended order.
  std::optional<double> supernodal_seconds = {};

  /// The time of the ordering and all factorisations, which decides the advice.
  [[nodiscard]] double total_seconds(const Result& result) const {
    return result.ordering_seconds + static_cast<double>(options.factorizations) * result.factor_seconds;
  }
};

Comparison compare_orderings(const std::string& file, const files::StoredMatrix& matrix, const Graph& graph,
                             const Plan& plan);

}  // namespace terrace::compare
