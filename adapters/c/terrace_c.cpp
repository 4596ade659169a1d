#include <algorithm>
#include <cstring>
#include <limits>
#include <string>

#include "failure.hpp"
#include "terrace/ordering.hpp"
#include "terrace/saddle_point.hpp"
#include "terrace/terrace.h"

namespace terrace::adapters {
namespace {

using std::to_string;

static_assert(Failure::kMessageSize == TERRACE_MESSAGE_SIZE);
static_assert(static_cast<int>(Failure::Kind::InvalidInput) == TERRACE_INVALID_INPUT &&
              static_cast<int>(Failure::Kind::TooLarge) == TERRACE_TOO_LARGE &&
              static_cast<int>(Failure::Kind::OutOfMemory) == TERRACE_OUT_OF_MEMORY &&
              static_cast<int>(Failure::Kind::Internal) == TERRACE_INTERNAL_ERROR);

template <class Index>
struct Call {
  const char* ordering;
  Index size;
  const Index* offsets;
  const Index* indices;
  const Index* weights;
  Index last_count;
  const Index* last;
  terrace_options options;
  Index* old_of_new;
};

Options options_from(const terrace_options& given) {
  constexpr std::array<Preset, 4> kPresets{Preset::Default, Preset::Fast, Preset::Strong, Preset::Auto};
  if (given.preset < 0 || given.preset > TERRACE_PRESET_AUTO) {
    throw std::invalid_argument("preset is " + to_string(given.preset) +
                                "; use 0 (default), 1 (fast), 2 (strong) or 3 (auto)");
  }
  if (given.base != 0 && given.base != 1)
    throw std::invalid_argument("base is " + to_string(given.base) + "; use 0 or 1");
  const int used = given.preset == TERRACE_PRESET_AUTO ? TERRACE_AUTO_SIMPLICIAL + 1 : 0;
  if (std::any_of(std::begin(given.reserved) + used, std::end(given.reserved),
                  [](auto value) { return value != 0; })) {
    throw std::invalid_argument("the reserved options are not zero; clear the struct before use");
  }
  Options options;
  options.preset = kPresets[given.preset];
  options.threads = given.threads;
  options.exact_endpoints = given.exact_endpoints != 0;
  options.seed = given.seed;
  if (const std::int64_t count = given.reserved[TERRACE_AUTO_FACTORIZATIONS]; count != 0)
    options.factorizations = count;
  if (given.reserved[TERRACE_AUTO_SIMPLICIAL] != 0) options.solver = SolverKind::Simplicial;
  return options;
}

/// Copies vertex numbers, counted from `base`, so that messages quote them as the caller wrote them.
template <class Index>
std::vector<Vertex> zero_based(const char* name, const Index* values, Index count, Index size, int base) {
  if (count < 0) throw std::invalid_argument(std::string("the length of ") + name + " is negative");
  if (count > 0 && values == nullptr) detail::throw_null_array(name);
  std::vector<Vertex> result(count);
  for (Index place = 0; place < count; ++place) {
    if (values[place] < base || values[place] - base >= size) {
      throw std::invalid_argument(std::string(name) + " holds " + to_string(values[place]) +
                                  ", which is out of range " + to_string(base) + " .. " +
                                  to_string(size - 1 + base));
    }
    result[place] = static_cast<Vertex>(values[place] - base);
  }
  return result;
}

/// Returns use(offsets, indices) for the call's pattern, counted from 0.
template <class Index, class Use>
auto with_pattern(const Call<Index>& call, const Use& use) {
  if (call.options.base == 0 || call.size == 0) return use(call.offsets, call.indices);
  if (call.offsets == nullptr) detail::throw_null_array("offsets");
  if (call.offsets[0] != 1) throw std::invalid_argument("the offsets must start at 1 when base is 1");
  std::vector<Index> offsets(call.size + std::size_t{1});
  for (Index row = 0; row < call.size; ++row) {
    if (call.offsets[row + 1] < call.offsets[row]) detail::throw_bad_offsets(row + 1);
    offsets[row + 1] = call.offsets[row + 1] - 1;
  }
  return use(offsets.data(), zero_based("indices", call.indices, offsets.back(), call.size, 1).data());
}

template <class Index>
std::vector<Weight> weights_of(const Call<Index>& call) {
  std::vector<Weight> weights(call.size);
  for (Index vertex = 0; vertex < call.size; ++vertex) {
    const std::int64_t weight = call.weights[vertex];
    if (weight < 1)
      throw std::invalid_argument("weights holds " + to_string(weight) + "; weights must be positive");
    if (weight > std::numeric_limits<Weight>::max())
      throw std::length_error("weight " + to_string(weight) + " is above 2^31 - 1");
    weights[vertex] = static_cast<Weight>(weight);
  }
  return weights;
}

template <class Index>
Permutation order(const Call<Index>& call, Options options) {
  const NamedOrdering& method = find_ordering(call.ordering == nullptr ? "(null)" : call.ordering);
  Graph graph = with_pattern(call, [&](const auto* offsets, const auto* indices) {
    return Graph::from_pattern(call.size, offsets, indices);
  });
  if (call.weights != nullptr) graph.set_weights(weights_of(call));
  options.last = zero_based("last", call.last, call.last_count, call.size, call.options.base);
  return method.compute(graph, options);
}

template <class Index>
Permutation place(const Call<Index>& call, const double* values) {
  const Permutation given = Permutation::from_old_of_new(
      zero_based("old_of_new", call.old_of_new, call.size, call.size, call.options.base));
  return with_pattern(call, [&](const auto* offsets, const auto* indices) {
    return place_constraints(Graph::from_pattern(call.size, offsets, indices), given, offsets, indices,
                             values);
  });
}

/// Checks what all calls share, and writes the order that `compute` makes of the options.
template <class Index, class Compute>
int status_of(const Call<Index>& call, char* message, const Compute& compute) {
  const Failure failure = attempt([&] {
    const Options options = options_from(call.options);
    if (detail::checked_size(call.size) > 0 && call.old_of_new == nullptr)
      detail::throw_null_array("old_of_new");
    const Permutation permutation = compute(options);
    std::transform(permutation.old_of_new().begin(), permutation.old_of_new().end(), call.old_of_new,
                   [&](Vertex vertex) { return Index{vertex} + call.options.base; });
  });
  if (message != nullptr) std::memcpy(message, failure.message.data(), failure.message.size());
  return static_cast<int>(failure.kind);
}

template <class Index>
int status_of_ordering(const Call<Index>& call, char* message) {
  return status_of(call, message, [&](const Options& options) { return order(call, options); });
}

template <class Index>
int status_of_placing(const Call<Index>& call, const double* values, char* message) {
  return status_of(call, message, [&](const Options& /*options*/) { return place(call, values); });
}

terrace_options or_defaults(const terrace_options* options) {
  return options == nullptr ? terrace_options{} : *options;
}

}  // namespace
}  // namespace terrace::adapters

using terrace::adapters::or_defaults;

int terrace_order_32(const char* ordering, int32_t size, const int32_t* offsets, const int32_t* indices,
                     const int32_t* weights, int32_t last_count, const int32_t* last,
                     const terrace_options* options, int32_t* old_of_new, char* message) {
  return terrace::adapters::status_of_ordering<int32_t>(
      {ordering, size, offsets, indices, weights, last_count, last, or_defaults(options), old_of_new},
      message);
}

int terrace_order_64(const char* ordering, int64_t size, const int64_t* offsets, const int64_t* indices,
                     const int64_t* weights, int64_t last_count, const int64_t* last,
                     const terrace_options* options, int64_t* old_of_new, char* message) {
  return terrace::adapters::status_of_ordering<int64_t>(
      {ordering, size, offsets, indices, weights, last_count, last, or_defaults(options), old_of_new},
      message);
}

int terrace_place_constraints_32(int32_t size, const int32_t* offsets, const int32_t* indices,
                                 const double* values, const terrace_options* options, int32_t* old_of_new,
                                 char* message) {
  return terrace::adapters::status_of_placing<int32_t>(
      {nullptr, size, offsets, indices, nullptr, 0, nullptr, or_defaults(options), old_of_new}, values,
      message);
}

int terrace_place_constraints_64(int64_t size, const int64_t* offsets, const int64_t* indices,
                                 const double* values, const terrace_options* options, int64_t* old_of_new,
                                 char* message) {
  return terrace::adapters::status_of_placing<int64_t>(
      {nullptr, size, offsets, indices, nullptr, 0, nullptr, or_defaults(options), old_of_new}, values,
      message);
}

const char* terrace_status_text(int status) {
  constexpr std::array<const char*, 5> kTexts{"success", "invalid input", "input too large", "out of memory",
                                              "internal error"};
  return status >= TERRACE_OK && status <= TERRACE_INTERNAL_ERROR ? kTexts[status] : "unknown status";
}
