#include <algorithm>
#include <numeric>

#include "petsc/local_graph.hpp"
#include "petsc/request.hpp"
#include "terrace/petsc.h"

namespace terrace::adapters {
namespace {

PetscErrorCode make_index_sets(const std::vector<Vertex>& order, IS* rows, IS* columns) {
  PetscInt* indices = nullptr;
  PetscCall(PetscMalloc1(order.size(), &indices));
  std::copy(order.begin(), order.end(), indices);
  PetscCall(ISCreateGeneral(PETSC_COMM_SELF, static_cast<PetscInt>(order.size()), indices, PETSC_OWN_POINTER,
                            rows));
  *columns = *rows;
  return PetscObjectReference(reinterpret_cast<PetscObject>(*rows));
}

PetscErrorCode order_locally(Mat matrix, const char* ordering, Graph& graph, Permutation& permutation) {
  Request request;
  PetscCall(request.read_options(matrix));
  PetscCall(read_local_graph(matrix, graph));
  return request.run(ordering, graph, permutation);
}

PetscErrorCode get_ordering(Mat matrix, MatOrderingType type, IS* rows, IS* columns) {
  PetscFunctionBeginUser;
  Graph graph;
  Permutation permutation;
  PetscCall(order_locally(matrix, type, graph, permutation));
  PetscCall(make_index_sets(permutation.old_of_new(), rows, columns));
  PetscFunctionReturn(kSuccess);
}

/// The new position of each row, where a vertex stands for as many rows as it weighs.
std::vector<Vertex> positions_of_rows(const Graph& graph, const Permutation& permutation) {
  const std::vector<Weight>& weights = graph.weights();
  std::vector<Vertex> first_row(weights.size() + 1);
  std::partial_sum(weights.begin(), weights.end(), first_row.begin() + 1);
  std::vector<Vertex> positions(first_row.back());
  Vertex next = 0;
  for (const Vertex vertex : permutation.old_of_new()) {
    for (Vertex row = first_row[vertex]; row < first_row[vertex + 1]; ++row) positions[row] = next++;
  }
  return positions;
}

/// PETSc hands its ordering to MUMPS as perm_in, which runs the other way.
PetscErrorCode get_inverse_for_mumps(Mat matrix, MatOrderingType /*type*/, IS* rows, IS* columns) {
  PetscFunctionBeginUser;
  Graph graph;
  Permutation permutation;
  std::vector<Vertex> positions;
  PetscCall(order_locally(matrix, "levelnd", graph, permutation));
  PetscCall(raise(attempt([&] { positions = positions_of_rows(graph, permutation); })));
  PetscCall(make_index_sets(positions, rows, columns));
  PetscFunctionReturn(kSuccess);
}

}  // namespace
}  // namespace terrace::adapters

// There is no "already registered" flag, because PetscFinalize forgets registrations.
PetscErrorCode TerraceRegisterOrderings() {
  namespace adapters = terrace::adapters;
  PetscFunctionBeginUser;
  PetscCall(adapters::Request::register_event());
  for (const terrace::NamedOrdering& ordering : terrace::orderings()) {
    PetscCall(MatOrderingRegister(ordering.name, adapters::get_ordering));
  }
  PetscCall(MatOrderingRegister("levelnd_mumps", adapters::get_inverse_for_mumps));
  PetscFunctionReturn(adapters::kSuccess);
}

/// What -dll_append calls.
PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_terrace_petsc() {  // NOLINT(readability-identifier-naming)
  return TerraceRegisterOrderings();
}
