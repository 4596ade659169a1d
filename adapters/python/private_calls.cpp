// These serve the Python package, which ships with this very library and has checked their arguments. They
// are no part of the public interface.
#include "c/arguments.hpp"
#include "support/stop_request.hpp"
#include "terrace/detail/lu_plan.hpp"

/// Makes this thread's calls fail soon after the byte at `flag` has been set.
extern "C" void terrace_python_stop_on(const void* flag) {
  static_assert(sizeof(std::atomic<bool>) == 1);
  terrace::detail::stop_request = static_cast<const std::atomic<bool>*>(flag);
}

/// A `threshold` below 0 leaves it to the plan, and is replaced by the plan's.
extern "C" int terrace_python_plan_lu(int64_t size, const int64_t* offsets, const int32_t* indices,
                                      const double* values, int64_t is_single_precision,
                                      const terrace_options* options, double* threshold, int32_t* panel_size,
                                      int64_t* rows, int64_t* columns, int32_t* row_exponents,
                                      char* message) {
  using terrace::detail::LuPivoting;
  return terrace::adapters::status_of(message, [&] {
    const LuPivoting pivoting{*threshold < 0 ? LuPivoting::Kind::Planned : LuPivoting::Kind::Threshold,
                              *threshold, is_single_precision != 0};
    const terrace::detail::LuPlan plan =
        plan_lu({terrace::detail::checked_size(size), offsets, indices, values}, pivoting,
                terrace::adapters::options_from(*options));
    std::copy(plan.rows.begin(), plan.rows.end(), rows);
    std::copy(plan.columns.begin(), plan.columns.end(), columns);
    std::copy(plan.row_exponents.begin(), plan.row_exponents.end(), row_exponents);
    *threshold = plan.threshold;
    *panel_size = plan.panel_size;
  });
}
