// PETSc's own factorisations.
#include "petsc/ordering/stored_rows.hpp"
#include "petsc/packages/package.hpp"

namespace terrace::adapters {
namespace {

bool lacks_diagonal_entries(Mat matrix) {
  bool lacks_one = false;
  for_each_stored_row(readable(matrix), false,
                      [&](PetscInt row, PetscInt length, const PetscInt* columns, const PetscScalar*) {
                        lacks_one = lacks_one || !std::binary_search(columns, columns + length, row);
                      });
  return lacks_one;
}

/// Analyses under different orders of rows and columns. PETSc demands a stored diagonal, but zeros added to
/// the original diagonal would be scattered by the matching and cause fill. So we analyse a copy whose rows
/// are already moved to their matched columns, with the column order on both sides. The factor keeps a
/// reference to that row set, which we then overwrite with the true row order for the numeric phase.
void analyse_matched(Factor& factor, const Analysis& analysis) {
  const auto row_order = indices_of<PetscInt>(analysis.rows);
  const auto column_order = indices_of<Vertex>(analysis.columns);
  std::vector<Vertex> sources(row_order.size());
  for (std::size_t place = 0; place < sources.size(); ++place)
    sources[column_order[place]] = static_cast<Vertex>(row_order[place]);
  const Owned<IS> kept_rows = permutation_set(column_order);
  factor.analyse(
      {copy_with_diagonal(analysis.matrix, sources), kept_rows, analysis.columns, analysis.settings});
  check(ISGeneralSetIndices(kept_rows, row_count(analysis.matrix), row_order.data(), PETSC_COPY_VALUES));
  check(ISSetPermutation(kept_rows));
}

class BuiltIn final : public Package {
 public:
  BuiltIn() : Package(MATSOLVERPETSC, detail::SolverOrdering::PetscNestedDissection, false, true) {}

  [[nodiscard]] std::string find_obstacle(const Problem& problem) const override {
    if (!is_symmetric(problem.type) || !type_has(problem.matrix, "baij")) return {};
    return "PETSc's own Cholesky and ICC take BAIJ and SBAIJ in natural order only; use AIJ, or MUMPS";
  }

  [[nodiscard]] SolverTraits traits(const Problem& problem, PC preconditioner) const override {
    constexpr int kRelativeFlopTime =
        2;  // Relative to Eigen's SimplicialLLT, to which the preset auto is fitted.
    const bool is_general = problem.type == MAT_FACTOR_LU || problem.type == MAT_FACTOR_ILU;
    const bool takes_matched_rows = is_general && type_has(problem.matrix, MATSEQAIJ);
    return {problem.prefix,
            preconditioner,
            false,
            SolverKind::Simplicial,
            takes_matched_rows ? RowMatching::WhereNeeded : RowMatching::Never,
            kRelativeFlopTime};
  }

  /// PETSc's analysis refuses a missing diagonal entry. If the matrix has inodes, it also selects a numeric
  /// routine that fails when the order splits them. So we analyse a copy with a full diagonal and no inodes.
  /// The numeric routine that is selected for the copy can factor the original matrix.
  std::string analyse(Factor& factor, Analysis analysis) const override {
    const OrderMark& mark = factor.analysis.mark;
    Owned<Mat> copy;
    if (mark.has_constraints && !mark.is_matched && !type_has(analysis.matrix, "baij"))
      analysis.matrix = copy = copy_with_diagonal(analysis.matrix);
    mark.is_matched ? analyse_matched(factor, analysis) : factor.analyse(analysis);
    // On a weak diagonal, levelnd may be what keeps an incomplete factorisation from breaking down.
    if (is_direct(factor.type) || mark.has_constraints || std::string_view(factor.ordering) != "levelnd")
      return {};
    return "levelnd is for -pc_type lu or cholesky. Under ILU and ICC it usually costs iterations, so try "
           "mdf there";
  }

  void analyse_alone(Factor& factor, Analysis analysis) const override {
    IndexSets sets;
    const auto* type = result_of<MatOrderingType>(MatFactorGetPreferredOrdering, factor.handle, factor.type);
    check(MatGetOrdering(analysis.matrix, type, sets.rows.place(), sets.columns.place()));
    move_columns_again(factor, analysis.matrix, sets);
    factor.analysis.has_added_diagonal =
        !type_has(analysis.matrix, "baij") && lacks_diagonal_entries(analysis.matrix);
    const Owned<Mat> matrix = factor.analysis.has_added_diagonal ? copy_with_diagonal(analysis.matrix)
                                                                 : Owned<Mat>(analysis.matrix);
    factor.analyse({matrix, sets.rows, sets.columns, analysis.settings});
  }

  /// PETSc's limit for a zero pivot is absolute, and refuses sound pivots in small units. Under our order the
  /// check of the factor takes its place, unless the user has chosen a limit.
  void factor(const Factor& factor, Mat matrix, MatFactorInfo settings) const override {
    constexpr PetscReal kDefaultLimit = 100 * PETSC_MACHINE_EPSILON;
    const bool is_checked = !factor.analysis.is_alone && settings.shifttype == PetscReal{MAT_SHIFT_NONE};
    if (is_checked && settings.zeropivot == kDefaultLimit) settings.zeropivot = 0;
    Package::factor(factor, matrix, settings);
  }

  [[nodiscard]] bool is_inexact(const Problem& /*problem*/, const MatFactorInfo& settings) const override {
    return settings.shifttype != PetscReal{MAT_SHIFT_NONE};
  }

  [[nodiscard]] bool shows_pivots(const Factor& factor, Mat matrix) const override {
    return !type_has(matrix, "baij") && !factor.analysis.mark.is_matched && !factor.moves_columns;
  }
};

}  // namespace

const Package& built_in_package() {
  static const BuiltIn package;
  return package;
}

}  // namespace terrace::adapters
