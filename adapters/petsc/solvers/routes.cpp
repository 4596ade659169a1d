#include "petsc/solvers/routes.hpp"

#include <petsc/private/matimpl.h>

#include "petsc/solvers/builtin.hpp"
#include "petsc/solvers/mumps.hpp"
#include "petsc/solvers/notices.hpp"
#include "petsc/solvers/suitesparse.hpp"
#include "petsc/solvers/superlu_dist.hpp"

namespace terrace::adapters {
namespace {

std::string full_name(const Problem& problem, const char* name) {
  return std::string("-") + problem.prefix + name;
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

PetscErrorCode Analysis::step_back(const std::string& cause) {
  Owned<IS> natural_rows;
  Owned<IS> natural_columns;
  if (watched->route == &built_in_route) {
    PetscCall(MatGetOrdering(matrix, MATORDERINGNATURAL, natural_rows.place(), natural_columns.place()));
  } else {
    show_ordering(false);
  }
  rows = natural_rows;
  columns = natural_columns;
  PetscCall(say_no_effect(audience, type, cause));
  return run();
}

void Analysis::show_ordering(bool is_shown) const {
  factor->canuseordering = is_shown ? PETSC_TRUE : PETSC_FALSE;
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
