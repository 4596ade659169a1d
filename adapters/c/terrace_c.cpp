#include <algorithm>
#include <cstring>
#include <limits>
#include <string>

#include "failure.hpp"
#include "terrace/ordering.hpp"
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
  constexpr std::array<Preset, 3> kPresets{Preset::Default, Preset::Fast, Preset::Strong};
  if (given.preset < 0 || given.preset > TERRACE_PRESET_STRONG) {
    throw std::invalid_argument("preset is " + to_string(given.preset) +
                                "; use 0 (default), 1 (fast) or 2 (strong)");
  }
  if (given.base != 0 && given.base != 1)
    throw std::invalid_argument("base is " + to_string(given.base) + "; use 0 or 1");
  if (std::any_of(std::begin(given.reserved), std::end(given.reserved),
                  [](auto value) { return value != 0; })) {
    throw std::invalid_argument("the reserved options are not zero; clear the struct before use");
  }
  Options options;
  options.preset = kPresets[given.preset];
  options.threads = given.threads;
  options.exact_endpoints = given.exact_endpoints != 0;
  options.seed = given.seed;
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

template <class Index>
Graph pattern_of(const Call<Index>& call) {
  if (call.options.base == 0 || call.size == 0)
    return Graph::from_pattern(call.size, call.offsets, call.indices);
  if (call.offsets == nullptr) detail::throw_null_array("offsets");
  if (call.offsets[0] != 1) throw std::invalid_argument("the offsets must start at 1 when base is 1");
  std::vector<Index> offsets(call.size + std::size_t{1});
  for (Index row = 0; row < call.size; ++row) {
    if (call.offsets[row + 1] < call.offsets[row]) detail::throw_bad_offsets(row + 1);
    offsets[row + 1] = call.offsets[row + 1] - 1;
  }
  return Graph::from_pattern(call.size, offsets.data(),
                             zero_based("indices", call.indices, offsets.back(), call.size, 1).data());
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
void run(const Call<Index>& call) {
  const NamedOrdering& method = find_ordering(call.ordering == nullptr ? "(null)" : call.ordering);
  Options options = options_from(call.options);
  if (detail::checked_size(call.size) > 0 && call.old_of_new == nullptr)
    detail::throw_null_array("old_of_new");
  Graph graph = pattern_of(call);
  if (call.weights != nullptr) graph.set_weights(weights_of(call));
  options.last = zero_based("last", call.last, call.last_count, call.size, call.options.base);
  const Permutation permutation = method.compute(graph, options);
  std::transform(permutation.old_of_new().begin(), permutation.old_of_new().end(), call.old_of_new,
                 [&](Vertex vertex) { return Index{vertex} + call.options.base; });
}

template <class Index>
int status_of(const Call<Index>& call, char* message) {
  const Failure failure = attempt([&] { run(call); });
  if (message != nullptr) std::memcpy(message, failure.message.data(), failure.message.size());
  return static_cast<int>(failure.kind);
}

}  // namespace
}  // namespace terrace::adapters

int terrace_order_32(const char* ordering, int32_t size, const int32_t* offsets, const int32_t* indices,
                     const int32_t* weights, int32_t last_count, const int32_t* last,
                     const terrace_options* options, int32_t* old_of_new, char* message) {
  const terrace_options given = options == nullptr ? terrace_options{} : *options;
  return terrace::adapters::status_of<int32_t>(
      {ordering, size, offsets, indices, weights, last_count, last, given, old_of_new}, message);
}

int terrace_order_64(const char* ordering, int64_t size, const int64_t* offsets, const int64_t* indices,
                     const int64_t* weights, int64_t last_count, const int64_t* last,
                     const terrace_options* options, int64_t* old_of_new, char* message) {
  const terrace_options given = options == nullptr ? terrace_options{} : *options;
  return terrace::adapters::status_of<int64_t>(
      {ordering, size, offsets, indices, weights, last_count, last, given, old_of_new}, message);
}

const char* terrace_status_text(int status) {
  constexpr std::array<const char*, 5> kTexts{"success", "invalid input", "input too large", "out of memory",
                                              "internal error"};
  return status >= TERRACE_OK && status <= TERRACE_INTERNAL_ERROR ? kTexts[status] : "unknown status";
}
