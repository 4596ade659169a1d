#include "petsc/local_ordering.hpp"

#include "petsc/diagonal_survey.hpp"
#include "petsc/local_graph.hpp"
#include "petsc/matched_ordering.hpp"
#include "petsc/objects.hpp"
#include "petsc/request.hpp"
#include "petsc/solvers/preconditioners.hpp"
#include "petsc/solvers/routes.hpp"

namespace terrace::adapters {
namespace {

/// Orders of the blocks of a block matrix, and otherwise of the rows, as PETSc's factorisations want them.
struct LocalOrder {
  OrderMark mark;
  Permutation columns = {};
  Permutation matched_rows = {};  ///< Empty if the rows go with their columns.
};

PetscErrorCode compute(Mat matrix, const Customer& customer, LocalOrder& result) {
  OrderMark& mark = result.mark;
  Permutation& order = result.columns;
  Request request;
  Graph graph;
  detail::DiagonalTally diagonal;
  PetscCall(request.read_options(matrix, mark.type, customer));
  PetscCall(read_local_graph(matrix, graph));
  if (request.places_constraints()) PetscCall(tally_diagonal(matrix, diagonal));
  const bool is_weak = diagonal.zero + diagonal.weak > 0 && !request.reuses();
  if (customer.matching == RowMatching::Always || (customer.matching == RowMatching::WhereNeeded && is_weak))
    PetscCall(order_with_matching(matrix, customer.matching, request, result.matched_rows, order,
                                  mark.least_pivot));
  mark.may_be_matched = request.places_constraints();
  mark.is_matched = result.matched_rows.size() > 0;
  mark.has_constraints = mark.is_matched || diagonal.has_constraints();
  if (mark.is_matched) return kSuccess;
  PetscCall(request.run(graph, order));
  const bool in_blocks = type_has(matrix, "baij");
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
PetscErrorCode compute_inverse(Mat matrix, LocalOrder& result) {
  Permutation& order = result.columns;
  PetscInt rows = 0;
  result.mark.type = "levelnd";
  PetscCall(compute(matrix, {nullptr, true}, result));
  result.mark.type = nullptr;  // No route is to take it for our order.
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  return raise(attempt([&] {
    const std::vector<Weight> block_sizes(order.size(), static_cast<Weight>(rows / order.size()));
    order = Permutation::from_new_of_old(order_of_rows(block_sizes, order).old_of_new());
  }));
}

PetscErrorCode customer_of(const SolverInSight& solver, Mat matrix, Customer& customer) {
  const Route* route = find_route(solver.package);
  customer = {solver.prefix, route != nullptr && !route->wants_constraints_placed};
  if (std::string_view(solver.package) != MATSOLVERPETSC) return kSuccess;
  customer.kind = SolverKind::Simplicial;
  PetscBool in_place = PETSC_FALSE;  // That takes no route.
  PetscCall(PCFactorGetUseInPlace(reinterpret_cast<PC>(solver.preconditioner), &in_place));
  if (in_place == PETSC_FALSE && takes_matched_rows(matrix, solver.factor_type))
    customer.matching = RowMatching::WhereNeeded;
  return kSuccess;
}

/// Spends nothing on an order that the solver's route will replace.
PetscErrorCode compute_for(SolverInSight& solver, Mat matrix, LocalOrder& result) {
  *solver.is_served = true;
  const Route* route = find_route(solver.package);
  std::string obstacle;
  if (route != nullptr)
    PetscCall(route->find_obstacle({matrix, solver.factor_type, solver.prefix}, obstacle));
  if (route == nullptr || (route->takes_local_order && obstacle.empty())) {
    Customer customer;
    PetscCall(customer_of(solver, matrix, customer));
    return compute(matrix, customer, result);
  }
  PetscInt rows = 0;
  PetscCall(MatGetSize(matrix, &rows, nullptr));
  return raise(attempt([&] { result.columns = Permutation::identity(detail::checked_size(rows)); }));
}

PetscErrorCode leave_mark(PetscObject object, const OrderMark& mark) {
  OrderMark* left = nullptr;
  PetscCall(Attached<OrderMark>::create(object, left));
  *left = mark;
  return kSuccess;
}

/// Two sets even for one order, because -pc_factor_nonzeros_along_diagonal changes one of them in place.
PetscErrorCode hand_over(const LocalOrder& order, Mat matrix, IS* rows, IS* columns) {
  const Permutation& row_order = order.mark.is_matched ? order.matched_rows : order.columns;
  PetscCall(make_permutation_set(PETSC_COMM_SELF, row_order.old_of_new(), rows));
  PetscCall(make_permutation_set(PETSC_COMM_SELF, order.columns.old_of_new(), columns));
  if (order.mark.type == nullptr) return kSuccess;
  PetscCall(leave_mark(as_object(*rows), order.mark));
  return leave_mark(as_object(matrix), order.mark);
}

}  // namespace

PetscErrorCode order_locally(Mat matrix, MatOrderingType type, IS* rows, IS* columns) {
  PetscFunctionBeginUser;
  const ViewingPause pause;
  LocalOrder order;
  if (SolverInSight* solver = Attached<SolverInSight>::find(matrix)) {
    order.mark.type = solver->type;
    PetscCall(compute_for(*solver, matrix, order));
  } else if (std::string_view(type) == kInverseForMumps) {
    PetscCall(compute_inverse(matrix, order));
  } else {
    PetscCall(raise(attempt([&] { order.mark.type = find_ordering(type).name; })));
    PetscCall(compute(matrix, {}, order));
  }
  PetscCall(hand_over(order, matrix, rows, columns));
  PetscFunctionReturn(kSuccess);
}

PetscErrorCode order_for(const Customer& customer, Mat matrix, const char* type, IS* rows, IS* columns) {
  LocalOrder order{{type}};
  PetscCall(compute(matrix, customer, order));
  return hand_over(order, matrix, rows, columns);
}

bool takes_matched_rows(Mat matrix, MatFactorType factor_type) {
  return (factor_type == MAT_FACTOR_LU || factor_type == MAT_FACTOR_ILU) && type_has(matrix, MATSEQAIJ);
}

}  // namespace terrace::adapters
