#include "petsc/local_ordering.hpp"

#include "petsc/diagonal_survey.hpp"
#include "petsc/local_graph.hpp"
#include "petsc/objects.hpp"
#include "petsc/request.hpp"
#include "petsc/solvers/preconditioners.hpp"
#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {
namespace {

/// An order of the blocks of a block matrix, and otherwise of the rows, as PETSc's factorisations want it.
PetscErrorCode compute(Mat matrix, const Customer& customer, OrderMark& mark, Permutation& order) {
  Request request;
  Graph graph;
  PetscCall(request.read_options(matrix, mark.type, customer));
  PetscCall(read_local_graph(matrix, graph));
  PetscCall(request.run(graph, order));
  const bool in_blocks = type_has(matrix, "baij");
  detail::DiagonalTally diagonal;
  if (request.places_constraints()) PetscCall(tally_diagonal(matrix, diagonal));
  mark.has_constraints = diagonal.has_constraints();
  if (diagonal.may_need_placing()) {
    ReadableMatrix readable;
    StoredRows rows;
    PetscCall(readable.open(matrix));
    PetscCall(rows.read(readable, true));
    PetscCall(
        raise(attempt([&] { rows.place_constraints(in_blocks || !mark.has_constraints, graph, order); })));
  }
  PetscCall(request.view(graph, order));
  PetscInt rows = 0;
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  // PETSc would expand the inodes itself, but into a new index set, without our mark.
  if (in_blocks || graph.size() == rows) return kSuccess;
  return raise(attempt([&] { order = order_of_rows(graph.weights(), order); }));
}

/// PETSc hands its ordering to MUMPS as perm_in, which runs the other way.
PetscErrorCode compute_inverse(Mat matrix, Permutation& order) {
  OrderMark mark{"levelnd"};
  PetscInt rows = 0;
  PetscCall(compute(matrix, {nullptr, true}, mark, order));
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  return raise(attempt([&] {
    const std::vector<Weight> block_sizes(order.size(), static_cast<Weight>(rows / order.size()));
    order = Permutation::from_new_of_old(order_of_rows(block_sizes, order).old_of_new());
  }));
}

/// Spends nothing on an order that the solver's route will replace.
PetscErrorCode compute_for(SolverInSight& solver, Mat matrix, OrderMark& mark, Permutation& order) {
  *solver.is_served = true;
  const Route* route = find_route(solver.package);
  std::string obstacle;
  if (route != nullptr)
    PetscCall(route->find_obstacle({matrix, solver.factor_type, solver.prefix}, obstacle));
  const SolverKind kind =
      std::string_view(solver.package) == MATSOLVERPETSC ? SolverKind::Simplicial : SolverKind::Supernodal;
  if (route == nullptr || (route->takes_local_order && obstacle.empty()))
    return compute(matrix, {solver.prefix, route != nullptr && !route->wants_constraints_placed, kind}, mark,
                   order);
  PetscInt rows = 0;
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  return raise(attempt([&] { order = Permutation::identity(detail::checked_size(rows)); }));
}

PetscErrorCode leave_mark(PetscObject object, const OrderMark& mark) {
  OrderMark* left = nullptr;
  PetscCall(Attached<OrderMark>::create(object, left));
  *left = mark;
  return kSuccess;
}

}  // namespace

PetscErrorCode order_locally(Mat matrix, MatOrderingType type, IS* rows, IS* columns) {
  PetscFunctionBeginUser;
  const ViewingPause pause;
  OrderMark mark;
  Permutation order;
  if (SolverInSight* solver = Attached<SolverInSight>::find(matrix)) {
    mark.type = solver->type;
    PetscCall(compute_for(*solver, matrix, mark, order));
  } else if (std::string_view(type) == kInverseForMumps) {
    PetscCall(compute_inverse(matrix, order));
  } else {
    PetscCall(raise(attempt([&] { mark.type = find_ordering(type).name; })));
    PetscCall(compute(matrix, {}, mark, order));
  }
  // Two sets, because -pc_factor_nonzeros_along_diagonal changes one of them in place.
  PetscCall(make_permutation_set(PETSC_COMM_SELF, order.old_of_new(), rows));
  PetscCall(make_permutation_set(PETSC_COMM_SELF, order.old_of_new(), columns));
  if (mark.type != nullptr) {
    PetscCall(leave_mark(as_object(*rows), mark));
    PetscCall(leave_mark(as_object(matrix), mark));
  }
  PetscFunctionReturn(kSuccess);
}

}  // namespace terrace::adapters
