#pragma once

#include "petsc/stored_rows.hpp"
#include "saddle/diagonal.hpp"

namespace terrace::adapters {

/// detail::tally_diagonal for a matrix on any number of ranks. One without values has an empty tally.
class DiagonalSurvey {
 public:
  /// One pass over the rows of this rank.
  PetscErrorCode read(const ReadableMatrix& matrix);
  /// Collective.
  PetscErrorCode finish(Mat matrix, detail::DiagonalTally& tally);

 private:
  void add_row(PetscInt row, PetscInt length, const PetscInt* columns, const PetscScalar* values);
  PetscErrorCode add_growths(Mat matrix);

  detail::DiagonalTally own_;
  bool is_triangle_ = false;
  std::vector<PetscScalar> diagonal_;
  // The entries that may outweigh their diagonal, by rising rows. That depends on their columns' too.
  std::vector<PetscInt> large_columns_;
  std::vector<std::pair<std::size_t, double>> large_entries_;  ///< Each with its row on this rank.
};

/// Collective.
PetscErrorCode tally_diagonal(Mat matrix, detail::DiagonalTally& tally);

}  // namespace terrace::adapters
