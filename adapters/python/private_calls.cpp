// These functions serve the Python package, which ships with this library and checks their arguments before
// it calls them. They are no part of the public interface.
#include <cfloat>

#include "base/support/stop_request.hpp"
#include "c/arguments.hpp"
#include "pivoting/lu/matching.hpp"
#include "terrace/detail/factor_check.hpp"
#include "terrace/detail/forecast.hpp"

namespace {

using namespace terrace::detail;

/// The layout must match Columns in _factors.py.
struct PythonMatrix {
  SparseColumns columns;
  int64_t is_single_precision;

  [[nodiscard]] double epsilon() const { return is_single_precision != 0 ? FLT_EPSILON : DBL_EPSILON; }
  [[nodiscard]] MatrixRows rows() const {
    return {columns.size, [this](const EntryVisitor& visit) { columns.for_each_entry(visit); }};
  }
};

/// A LuPlan in NumPy's arrays. The layout must match Plan in _factors.py.
struct PythonPlan {
  int64_t* rows;
  int64_t* columns;
  int32_t* row_exponents;
  double threshold;
  LuPlan::Kind kind;
  int panel_size;
};

/// Whether the arrays are valid and each column's rows rise strictly, so that SuperLU can take them as they
/// are.
bool is_canonical(int size, const int* offsets, const int* rows, int count) {
  if (offsets[0] != 0 || offsets[size] != count || !std::is_sorted(offsets, offsets + size + 1)) return false;
  for (int column = 0; column < size; ++column) {
    int previous = -1;
    for (int entry = offsets[column]; entry < offsets[column + 1]; ++entry) {
      if (rows[entry] <= std::exchange(previous, rows[entry])) return false;
    }
    if (previous >= size) return false;
  }
  return true;
}

/// SuperLU can crash on a pattern that is singular whatever its values.
bool has_full_rank(int size, const int* offsets, const int* rows, bool may_search) {
  int column = 0;
  while (column < size && std::binary_search(rows + offsets[column], rows + offsets[column + 1], column))
    ++column;
  if (column == size || !may_search) return column == size;
  const std::vector<terrace::Offset> starts(offsets, offsets + size + 1);
  const std::vector<double> ones(offsets[size], 1);
  return terrace::adapters::status_of(nullptr, [&] {
           match_rows({size, starts.data(), rows, ones.data()});
         }) == TERRACE_OK;
}

}  // namespace

/// Returns one of the constants in _forecast.py. Unlike the other calls, this one validates the arrays,
/// because Python has checked only their lengths.
extern "C" int terrace_python_forecast(int size, const int* offsets, const int* rows, int count) {
  enum { kNeedsConversion, kMayGain, kLeftToSciPy };
  if (!is_canonical(size, offsets, rows, count)) return kNeedsConversion;
  bool is_left = false;
  terrace::adapters::status_of(nullptr, [&] {
    const BreakEven least = break_even(SolverOrdering::Colamd, size);
    // In a large matrix, the search for a matching would cost as much as our order does.
    is_left =
        !may_break_even(least, size, offsets, rows) && has_full_rank(size, offsets, rows, size < least.rows);
  });
  return is_left ? kLeftToSciPy : kMayGain;
}

/// Makes this thread's calls fail soon after the byte at `flag` has been set.
extern "C" void terrace_python_stop_on(const void* flag) {
  static_assert(sizeof(std::atomic<bool>) == 1);
  stop_request = static_cast<const std::atomic<bool>*>(flag);
}

/// A threshold below 0 in `result` leaves the choice to the plan.
extern "C" int terrace_python_plan_lu(const PythonMatrix* matrix, const terrace_options* options,
                                      PythonPlan* result, char* message) {
  return terrace::adapters::status_of(message, [&] {
    const LuPivoting pivoting{result->threshold < 0 ? LuPivoting::Kind::Planned : LuPivoting::Kind::Threshold,
                              result->threshold, matrix->is_single_precision != 0};
    const LuPlan plan = plan_lu(matrix->columns, pivoting, terrace::adapters::options_from(*options));
    std::copy(plan.rows.begin(), plan.rows.end(), result->rows);
    std::copy(plan.columns.begin(), plan.columns.end(), result->columns);
    std::copy(plan.row_exponents.begin(), plan.row_exponents.end(), result->row_exponents);
    result->threshold = plan.threshold;
    result->kind = plan.kind;
    result->panel_size = plan.panel_size;
  });
}

extern "C" int terrace_python_plan_suits(const PythonMatrix* matrix, const PythonPlan* plan, int32_t* suits,
                                         char* message) {
  return terrace::adapters::status_of(message, [&] {
    const auto copy = [&](const auto* numbers) {
      return std::vector<terrace::Vertex>(numbers, numbers + matrix->columns.size);
    };
    *suits = int{plan_fits_values(
        {plan->kind, copy(plan->rows), copy(plan->columns), copy(plan->row_exponents), plan->threshold},
        matrix->columns)};
  });
}

/// `serve` is a Python callback. Its request is a Method to factor by, kMultiply or kSolve. It sets the
/// status, unless Python raises an exception.
extern "C" int terrace_python_factor_and_check(const PythonMatrix* matrix, int64_t has_old_order,
                                               int64_t may_step_aside,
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
    if (may_step_aside != 0 && needs_partial_pivoting(matrix->columns) &&
        ask(static_cast<int>(Method::Alone), nullptr) == CheckedSolver::Status::Factored) {
      *verdict = {Method::Alone, {0}};
      return;
    }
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
