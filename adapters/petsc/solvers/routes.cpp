#include "petsc/solvers/routes.hpp"

#include "petsc/local_ordering.hpp"
#include "petsc/solvers/builtin.hpp"
#include "petsc/solvers/mumps.hpp"
#include "petsc/solvers/suitesparse.hpp"
#include "petsc/solvers/superlu_dist.hpp"

namespace terrace::adapters {
namespace {

std::string full_name(const Problem& problem, const char* name) {
  return std::string("-") + problem.prefix + name;
}

/// Gives the analysis the order `type`, or none, as a preconditioner would.
PetscErrorCode order_as(Analysis& analysis, MatOrderingType type, Owned<IS>& rows, Owned<IS>& columns) {
  constexpr PetscReal kZero = 1e-10;  // PETSc's default for -pc_factor_nonzeros_along_diagonal.
  if (type != nullptr) PetscCall(MatGetOrdering(analysis.matrix, type, rows.place(), columns.place()));
  analysis.rows = rows;
  analysis.columns = columns;
  if (type == nullptr || !analysis.moves_columns) return kSuccess;
  return MatReorderForNonzeroDiagonal(analysis.matrix, kZero, rows, columns);
}

}  // namespace

const Route* find_route(std::string_view package) {
  for (const Route* route :
       {&built_in_route, &mumps_route, &superlu_dist_route, &cholmod_route, &umfpack_route, &klu_route}) {
    if (package == route->package) return route;
  }
  return nullptr;
}

PetscErrorCode Analysis::run() const {
  watched->is_analysed = true;
  return is_symmetric(factor_type) ? watched->own_symmetric(factor, matrix, rows, settings)
                                   : watched->own_general(factor, matrix, rows, columns, settings);
}

PetscErrorCode Analysis::run_with(const std::vector<std::pair<const char*, const char*>>& options) const {
  std::vector<std::string> added;
  for (const auto& [name, value] : options) {
    std::optional<std::string> given;
    PetscCall(read_option(*this, name, given));
    if (!given)
      PetscCall(PetscOptionsSetValue(nullptr, added.emplace_back(full_name(*this, name)).c_str(), value));
  }
  const PetscErrorCode code = run();
  for (const std::string& name : added) PetscCall(PetscOptionsClearValue(nullptr, name.c_str()));
  return code;
}

PetscErrorCode Analysis::run_with_new_order() {
  Owned<IS> new_rows;
  Owned<IS> new_columns;
  if (matches_rows) {
    const Customer customer{prefix, false, SolverKind::Simplicial,
                            *matches_rows ? RowMatching::Always : RowMatching::Never};
    PetscCall(order_for(customer, matrix, type, new_rows.place(), new_columns.place()));
    rows = new_rows;
    columns = new_columns;
    return watched->route->analyse(*this);
  }
  PetscCall(order_as(*this, watched->route->takes_local_order ? type : nullptr, new_rows, new_columns));
  return watched->route->analyse(*this);
}

PetscErrorCode Analysis::run_without_us() {
  const bool is_built_in = watched->route == &built_in_route;
  MatOrderingType preferred = nullptr;
  Owned<IS> own_rows;
  Owned<IS> own_columns;
  if (is_built_in) PetscCall(MatFactorGetPreferredOrdering(factor, factor_type, &preferred));
  PetscCall(order_as(*this, preferred, own_rows, own_columns));
  show_ordering(factor, false);
  return is_built_in ? built_in_route.analyse(*this) : run();
}

PetscErrorCode read_option(const Problem& problem, const char* name, std::optional<std::string>& value) {
  const char* text = nullptr;
  PetscBool is_set = PETSC_FALSE;
  PetscCall(PetscOptionsFindPair(nullptr, nullptr, full_name(problem, name).c_str(), &text, &is_set));
  value.reset();
  if (is_set == PETSC_TRUE) value = in_lower_case(text == nullptr ? "" : text);
  return kSuccess;
}

std::string overruled_by(const Problem& problem, const char* name) {
  return full_name(problem, name) + " chooses another ordering";
}

PetscErrorCode read_indices(IS set, std::vector<Vertex>& indices) {
  PetscInt size = 0;
  const PetscInt* first = nullptr;
  PetscCall(ISGetLocalSize(set, &size));
  PetscCall(ISGetIndices(set, &first));
  const Failure failure = attempt([&] {
    indices.resize(size);
    std::transform(first, first + size, indices.begin(),
                   [](PetscInt index) { return static_cast<Vertex>(index); });
  });
  PetscCall(ISRestoreIndices(set, &first));
  return raise(failure);
}

}  // namespace terrace::adapters
