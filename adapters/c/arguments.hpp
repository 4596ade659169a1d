// Turns the arguments of the C calls into the core's types, with errors that quote them as they were written.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>
#include <string>

#include "failure.hpp"
#include "terrace/ordering.hpp"
#include "terrace/terrace.h"

namespace terrace::adapters {

static_assert(Failure::kMessageSize == TERRACE_MESSAGE_SIZE);
static_assert(static_cast<int>(Failure::Kind::InvalidInput) == TERRACE_INVALID_INPUT &&
              static_cast<int>(Failure::Kind::TooLarge) == TERRACE_TOO_LARGE &&
              static_cast<int>(Failure::Kind::OutOfMemory) == TERRACE_OUT_OF_MEMORY &&
              static_cast<int>(Failure::Kind::Internal) == TERRACE_INTERNAL_ERROR);

inline Options options_from(const terrace_options& given) {
  constexpr std::array<Preset, 4> kPresets{Preset::Default, Preset::Fast, Preset::Strong, Preset::Auto};
  if (given.preset < 0 || given.preset > TERRACE_PRESET_AUTO) {
    throw std::invalid_argument("preset is " + std::to_string(given.preset) +
                                "; use 0 (default), 1 (fast), 2 (strong) or 3 (auto)");
  }
  if (given.base != 0 && given.base != 1)
    throw std::invalid_argument("base is " + std::to_string(given.base) + "; use 0 or 1");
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

/// Copies vertex numbers, counted from `base`.
template <class Index>
std::vector<Vertex> zero_based(const char* name, const Index* values, Index count, Index size, int base) {
  if (count < 0) throw std::invalid_argument(std::string("the length of ") + name + " is negative");
  if (count > 0 && values == nullptr) detail::throw_null_array(name);
  std::vector<Vertex> result(count);
  for (Index place = 0; place < count; ++place) {
    if (values[place] < base || values[place] - base >= size) {
      throw std::invalid_argument(std::string(name) + " holds " + std::to_string(values[place]) +
                                  ", which is out of range " + std::to_string(base) + " .. " +
                                  std::to_string(size - 1 + base));
    }
    result[place] = static_cast<Vertex>(values[place] - base);
  }
  return result;
}

inline terrace_options or_defaults(const terrace_options* options) {
  return options == nullptr ? terrace_options{} : *options;
}

template <class Work>
int status_of(char* message, const Work& work) {
  const Failure failure = attempt(work);
  if (message != nullptr) std::memcpy(message, failure.message.data(), failure.message.size());
  return static_cast<int>(failure.kind);
}

template <class Index>
struct Pattern {
  Index size;
  const Index* offsets;
  const Index* indices;
  const Index* weights;
  terrace_options options;

  /// Returns use(offsets, indices), counted from 0.
  template <class Use>
  auto with_arrays(const Use& use) const {
    if (options.base == 0 || size == 0) return use(offsets, indices);
    if (offsets == nullptr) detail::throw_null_array("offsets");
    if (offsets[0] != 1) throw std::invalid_argument("the offsets must start at 1 when base is 1");
    std::vector<Index> starts(size + std::size_t{1});
    for (Index row = 0; row < size; ++row) {
      if (offsets[row + 1] < offsets[row]) detail::throw_bad_offsets(row + 1);
      starts[row + 1] = offsets[row + 1] - 1;
    }
    return use(starts.data(), zero_based("indices", indices, starts.back(), size, 1).data());
  }

  [[nodiscard]] Graph graph() const {
    Graph result = with_arrays([&](const auto* starts, const auto* columns) {
      return Graph::from_pattern(size, starts, columns, options.threads);
    });
    if (weights != nullptr) result.set_weights(checked_weights());
    return result;
  }

  [[nodiscard]] std::vector<Vertex> vertices(const char* name, const Index* values, Index count) const {
    return zero_based(name, values, count, size, options.base);
  }

  [[nodiscard]] Permutation order(const Index* old_of_new) const {
    return Permutation::from_old_of_new(vertices("old_of_new", old_of_new, size));
  }

  /// Throws unless there is a place for a result with one value for each vertex.
  void require(const char* name, const Index* place) const {
    if (size > 0 && place == nullptr) detail::throw_null_array(name);
  }

  void write(const std::vector<Vertex>& numbers, Index* place) const {
    std::transform(numbers.begin(), numbers.end(), place,
                   [&](Vertex number) { return Index{number} + options.base; });
  }

  /// Checks what all calls share, and calls work(options).
  template <class Work>
  int status_of(char* message, const Work& work) const {
    return adapters::status_of(message, [&] {
      Options checked = options_from(options);
      detail::checked_size(size);
      work(std::move(checked));
    });
  }

 private:
  [[nodiscard]] std::vector<Weight> checked_weights() const {
    std::vector<Weight> result(size);
    for (Index vertex = 0; vertex < size; ++vertex) {
      const std::int64_t weight = weights[vertex];
      if (weight < 1)
        throw std::invalid_argument("weights holds " + std::to_string(weight) + "; weights must be positive");
      if (weight > std::numeric_limits<Weight>::max())
        throw std::length_error("weight " + std::to_string(weight) + " is above 2^31 - 1");
      result[vertex] = static_cast<Weight>(weight);
    }
    return result;
  }
};

}  // namespace terrace::adapters
