#pragma once

#include "terrace/detail/lu_plan.hpp"

namespace terrace::detail {

/// A row permutation that brings large entries to the diagonal, and a scaling of the rows and columns by
/// powers of two. After scaling, the matched entries lie between 1/2 and 2 in size, and no other exceeds 2.
struct Matching {
  std::vector<Vertex> row_of_column;
  std::vector<int> row_exponents;
  std::vector<int> column_exponents;
};

/// The matching whose entries have the largest product, with their sizes rounded to one part in 10^4. After
/// Duff and Koster, "On algorithms for permuting large entries to the diagonal of a sparse matrix" (2001).
/// The values must be finite. Throws SingularPattern.
Matching match_rows(const SparseColumns& matrix);

}  // namespace terrace::detail
