#include "petsc/diagonal_survey.hpp"

#include "petsc/internals.hpp"

namespace terrace::adapters {
namespace {

PetscErrorCode add_up(const detail::DiagonalTally& own, MPI_Comm ranks, detail::DiagonalTally& sum) {
  constexpr int kFields = sizeof(detail::DiagonalTally) / sizeof(double);
  sum = own;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, kFields, MPI_DOUBLE, MPI_SUM, ranks));
  return kSuccess;
}

}  // namespace

PetscErrorCode DiagonalSurvey::read(const ReadableMatrix& matrix) {
  if (!has_values(matrix)) return kSuccess;
  PetscInt row = 0;
  PetscCall(MatGetOwnershipRange(matrix, &row, nullptr));
  is_triangle_ = type_has(matrix, "sbaij");
  return for_each_stored_row(matrix, true,
                             [&](PetscInt length, const PetscInt* columns, const PetscScalar* values) {
                               add_row(row++, length, columns, values);
                             });
}

void DiagonalSurvey::add_row(PetscInt row, PetscInt length, const PetscInt* columns,
                             const PetscScalar* values) {
  const auto place = std::find(columns, columns + length, row) - columns;
  const double diagonal = place < length ? signed_modulus(values[place]) : 0;
  own_.add_diagonal(diagonal);
  for (PetscInt entry = 0; entry < length && own_.zero == 0; ++entry) {
    if (is_triangle_ && columns[entry] < row) continue;  // A diagonal block is stored whole.
    const double value = signed_modulus(values[entry]);
    const bool has_mirror = is_triangle_ && entry != place;
    own_.add_to_sum(has_mirror ? 2 * value : value);
    if (!has_mirror && std::abs(value) <= std::abs(diagonal)) continue;
    large_columns_.push_back(columns[entry]);
    large_entries_.emplace_back(diagonal_.size(), value);
  }
  diagonal_.emplace_back(static_cast<PetscReal>(diagonal));
}

PetscErrorCode DiagonalSurvey::finish(Mat matrix, detail::DiagonalTally& tally) {
  own_.outweighed = static_cast<double>(large_entries_.size());  // A bound, which is usually 0.
  PetscCall(add_up(own_, ranks_of(matrix), tally));
  if (tally.zero > 0 || tally.outweighed == 0) return kSuccess;
  own_.outweighed = 0;
  PetscCall(add_growths(matrix));
  return add_up(own_, ranks_of(matrix), tally);
}

PetscErrorCode DiagonalSurvey::add_growths(Mat matrix) {
  const auto count = static_cast<PetscInt>(large_columns_.size());
  Owned<Vec> diagonal;
  Owned<Vec> fetched;
  Owned<IS> columns;
  Owned<VecScatter> scatter;
  PetscCall(VecCreateMPIWithArray(ranks_of(matrix), 1, static_cast<PetscInt>(diagonal_.size()), PETSC_DECIDE,
                                  diagonal_.data(), diagonal.place()));
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, count, fetched.place()));
  PetscCall(
      ISCreateGeneral(PETSC_COMM_SELF, count, large_columns_.data(), PETSC_USE_POINTER, columns.place()));
  PetscCall(VecScatterCreate(diagonal, columns, fetched, nullptr, scatter.place()));
  PetscCall(VecScatterBegin(scatter, diagonal, fetched, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecScatterEnd(scatter, diagonal, fetched, INSERT_VALUES, SCATTER_FORWARD));
  const PetscScalar* others = nullptr;
  PetscCall(VecGetArrayRead(fetched, &others));
  double total = 0;
  for (PetscInt entry = 0; entry < count; ++entry) {
    const auto [row, value] = large_entries_[entry];
    const double factor =
        detail::growth(value, signed_modulus(diagonal_[row]), signed_modulus(others[entry]));
    if (factor > 1) total += factor;
    if (entry + 1 == count || large_entries_[entry + 1].first != row)
      own_.add_growth(std::exchange(total, 0));
  }
  return VecRestoreArrayRead(fetched, &others);
}

PetscErrorCode tally_diagonal(Mat matrix, detail::DiagonalTally& tally) {
  ReadableMatrix readable;
  DiagonalSurvey survey;
  PetscCall(readable.open(matrix));
  PetscCall(survey.read(readable));
  return survey.finish(matrix, tally);
}

}  // namespace terrace::adapters
