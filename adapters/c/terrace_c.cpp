#include "c/arguments.hpp"
#include "terrace/discarded_fill.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::adapters {
namespace {

template <class Index>
int order(const char* ordering, const Pattern<Index>& pattern, Index last_count, const Index* last,
          Index* old_of_new, char* message) {
  return pattern.status_of(message, [&](Options options) {
    pattern.require("old_of_new", old_of_new);
    const NamedOrdering& method = find_ordering(ordering == nullptr ? "(null)" : ordering);
    const Graph graph = pattern.graph();
    options.last = pattern.vertices("last", last, last_count);
    pattern.write(method.compute(graph, options).old_of_new(), old_of_new);
  });
}

template <class Index>
int place(const Pattern<Index>& pattern, const double* values, Index* old_of_new, char* message) {
  return pattern.status_of(message, [&](const Options& /*options*/) {
    const Permutation given = pattern.order(old_of_new);
    const Permutation placed = pattern.with_arrays([&](const auto* offsets, const auto* indices) {
      return place_constraints(Graph::from_pattern(pattern.size, offsets, indices), given, offsets, indices,
                               values);
    });
    pattern.write(placed.old_of_new(), old_of_new);
  });
}

template <class Index>
int order_by_values(const Pattern<Index>& pattern, const double* values, const double* imaginary,
                    Index* old_of_new, char* message) {
  return pattern.status_of(message, [&](const Options& /*options*/) {
    pattern.require("old_of_new", old_of_new);
    detail::CsrMatrix<double> real = pattern.with_arrays([&](const auto* offsets, const auto* indices) {
      return detail::checked_copy(pattern.size, offsets, indices, values);
    });
    if (imaginary == nullptr)
      return pattern.write(minimum_discarded_fill(std::move(real), true).old_of_new(), old_of_new);
    detail::CsrMatrix<std::complex<double>> whole{std::move(real.offsets), std::move(real.columns), {}};
    for (const double value : real.values) whole.values.emplace_back(value, *imaginary++);
    pattern.write(minimum_discarded_fill(std::move(whole), true).old_of_new(), old_of_new);
  });
}

}  // namespace
}  // namespace terrace::adapters

using terrace::adapters::or_defaults;

int terrace_order_32(const char* ordering, int32_t size, const int32_t* offsets, const int32_t* indices,
                     const int32_t* weights, int32_t last_count, const int32_t* last,
                     const terrace_options* options, int32_t* old_of_new, char* message) {
  return terrace::adapters::order<int32_t>(ordering, {size, offsets, indices, weights, or_defaults(options)},
                                           last_count, last, old_of_new, message);
}

int terrace_order_64(const char* ordering, int64_t size, const int64_t* offsets, const int64_t* indices,
                     const int64_t* weights, int64_t last_count, const int64_t* last,
                     const terrace_options* options, int64_t* old_of_new, char* message) {
  return terrace::adapters::order<int64_t>(ordering, {size, offsets, indices, weights, or_defaults(options)},
                                           last_count, last, old_of_new, message);
}

int terrace_place_constraints_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                                 const double* values, const terrace_options* options, int32_t* old_of_new,
                                 char* message) {
  return terrace::adapters::place<int32_t>({size, offsets, indices, nullptr, or_defaults(options)}, values,
                                           old_of_new, message);
}

int terrace_place_constraints_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                                 const double* values, const terrace_options* options, int64_t* old_of_new,
                                 char* message) {
  return terrace::adapters::place<int64_t>({size, offsets, indices, nullptr, or_defaults(options)}, values,
                                           old_of_new, message);
}

int terrace_mdf_32(int32_t size, const int32_t* offsets, const int32_t* indices, const double* values,
                   const double* imaginary, const terrace_options* options, int32_t* old_of_new,
                   char* message) {
  return terrace::adapters::order_by_values<int32_t>({size, offsets, indices, nullptr, or_defaults(options)},
                                                     values, imaginary, old_of_new, message);
}

int terrace_mdf_64(int64_t size, const int64_t* offsets, const int64_t* indices, const double* values,
                   const double* imaginary, const terrace_options* options, int64_t* old_of_new,
                   char* message) {
  return terrace::adapters::order_by_values<int64_t>({size, offsets, indices, nullptr, or_defaults(options)},
                                                     values, imaginary, old_of_new, message);
}

const char* terrace_version() {
  return TERRACE_VERSION;
}

const char* terrace_status_text(int status) {
  constexpr std::array<const char*, 5> kTexts{"success", "invalid input", "input too large", "out of memory",
                                              "internal error"};
  return status >= TERRACE_OK && status <= TERRACE_INTERNAL_ERROR ? kTexts[status] : "unknown status";
}
