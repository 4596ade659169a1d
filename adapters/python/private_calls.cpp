// These serve the Python package, which ships with this very library and has checked their arguments. They
// are no part of the public interface.
#include <cfloat>

#include "c/arguments.hpp"
#include "support/stop_request.hpp"
#include "terrace/detail/factor_check.hpp"
#include "terrace/detail/lu_plan.hpp"

namespace {

using namespace terrace::detail;

/// As _factors.py lays it out.
struct PythonMatrix {
  SparseColumns columns;
  int64_t is_single_precision;

  [[nodiscard]] double epsilon() const { return is_single_precision != 0 ? FLT_EPSILON : DBL_EPSILON; }
  [[nodiscard]] MatrixRows rows() const {
    return {columns.size, [this](const EntryVisitor& visit) { columns.for_each_entry(visit); }};
  }
};

}  // namespace

/// Makes this thread's calls fail soon after the byte at `flag` has been set.
extern "C" void terrace_python_stop_on(const void* flag) {
  static_assert(sizeof(std::atomic<bool>) == 1);
  stop_request = static_cast<const std::atomic<bool>*>(flag);
}

/// A `threshold` below 0 leaves it to the plan, and is replaced by the plan's.
extern "C" int terrace_python_plan_lu(const PythonMatrix* matrix, const terrace_options* options,
                                      double* threshold, int32_t* panel_size, int64_t* rows, int64_t* columns,
                                      int32_t* row_exponents, char* message) {
  return terrace::adapters::status_of(message, [&] {
    const LuPivoting pivoting{*threshold < 0 ? LuPivoting::Kind::Planned : LuPivoting::Kind::Threshold,
                              *threshold, matrix->is_single_precision != 0};
    const LuPlan plan = plan_lu(matrix->columns, pivoting, terrace::adapters::options_from(*options));
    std::copy(plan.rows.begin(), plan.rows.end(), rows);
    std::copy(plan.columns.begin(), plan.columns.end(), columns);
    std::copy(plan.row_exponents.begin(), plan.row_exponents.end(), row_exponents);
    *threshold = plan.threshold;
    *panel_size = plan.panel_size;
  });
}

/// `serve` takes a Method or one of the two requests below. It sets the status, unless Python raises.
extern "C" int terrace_python_factor_and_check(const PythonMatrix* matrix, int64_t has_old_order,
                                               void (*serve)(int request, void* numbers, int* status),
                                               const Verdict* previous, Verdict* verdict, char* message) {
  enum { kMultiply = 4, kSolve };
  const auto ask = [&](int request, void* numbers) {
    int status = -1;
    serve(request, numbers, &status);
    if (status < 0) throw std::runtime_error("Python has raised an exception");
    return static_cast<CheckedSolver::Status>(status);
  };
  return terrace::adapters::status_of(message, [&] {
    CheckedSolver solver{matrix->rows(), matrix->epsilon(),
                         [&](Numbers& vector) { ask(kMultiply, vector.data()); },
                         [&](Numbers& vector) { ask(kSolve, vector.data()); },
                         [&](Method method) { return ask(static_cast<int>(method), nullptr); }};
    solver.relaxes_pivoting = true;
    solver.has_old_order = has_old_order != 0;
    *verdict = factor_and_check(solver, *previous);
  });
}

/// `vectors` holds the right-hand side, and then the residual.
extern "C" int terrace_python_has_small_residual(const PythonMatrix* matrix,
                                                 const std::complex<double>* vectors, Verdict* verdict,
                                                 int32_t* is_met, char* message) {
  return terrace::adapters::status_of(message, [&] {
    const std::complex<double>* residual = vectors + matrix->columns.size;
    *is_met = int{has_small_residual(matrix->rows(), matrix->epsilon(), {vectors, residual},
                                     {residual, residual + matrix->columns.size}, *verdict)};
  });
}
