// LU factorisations, for the matrices that have no Cholesky factor because they are not symmetric.
#pragma once

#include "compare/solvers.hpp"
#include "terrace/metrics.hpp"

namespace terrace::compare {

struct LuSolver {
  const char* name;
  const char* eigen_class;
  /// That of a Cholesky factor which is about as large as L or U.
  FactorSize (*predict)(const AnySystem&);
  /// Its `nonzeros` are those of L and U, and its `seconds` include the ordering. Throws Unsolvable.
  Factorization (*solve)(const AnySystem&);
};

/// terrace::SparseLU, and then Eigen's with COLAMD.
const std::vector<LuSolver>& lu_solvers();

}  // namespace terrace::compare
