#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "base/support/buffer.hpp"
#include "base/support/team.hpp"
#include "base/support/thread_count.hpp"

namespace terrace::detail {

/// Whether jobs that each hold memory in proportion to the graph should run one after the other.
constexpr bool should_spare_memory(std::int64_t arcs) {
  constexpr std::int64_t kLargeGraph = 1'500'000;
  return arcs >= kLargeGraph;
}

/// The threads for one of several tasks, which has `size` of the `whole` work. It gets more than its share,
/// since the others will often have ended.
inline int threads_for(Vertex size, Vertex whole) {
  constexpr double kGenerosity = 3;
  return static_cast<int>(std::ceil(std::min(kGenerosity * size / whole, 1.0) * team_threads()));
}

template <class Work>
void run_in_team(int threads, const Work& work) {
  lead_team(threads, [&](int /*index*/) { work(); });
}

/// Calls body(0) .. body(count - 1) and waits for them: as tasks of the current team if `concurrent`.
template <class Body>
void for_each_task(int count, bool concurrent, const Body& body) {
  if (concurrent) return fork_and_join(count, body);
  for (int index = 0; index < count; ++index) body(index);
}

/// Runs two jobs, side by side if `concurrent`.
template <class First, class Second>
void run_both(bool concurrent, const First& first, const Second& second) {
  for_each_task(2, concurrent, [&](int index) { index == 0 ? first() : second(); });
}

/// Splits 0 .. size - 1 among at most `threads` threads of the current team.
class Slices {
 public:
  explicit Slices(Vertex size, int threads = useful_threads(), Vertex least_size = kLeastSize)
      : size_(size), count_(std::clamp(size / least_size, 1, threads)) {}

  /// Splits rows so that the slices have about equally many entries.
  Slices(Vertex size, const Offset* offsets) : Slices(size) { offsets_ = offsets; }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] Vertex start(int slice) const {
    if (offsets_ == nullptr || slice == count_) return static_cast<Vertex>(Offset{size_} * slice / count_);
    return static_cast<Vertex>(
        std::lower_bound(offsets_, offsets_ + size_, offsets_[size_] / count_ * slice) - offsets_);
  }

  /// Calls body(slice, first, end) for each, and waits for them.
  template <class Body>
  void for_each(const Body& body) const {
    for_each_task(count_, count_ > 1, [&](int slice) { body(slice, start(slice), start(slice + 1)); });
  }

  /// Calls body(index) for each index.
  template <class Body>
  void for_each_index(const Body& body) const {
    for_each([&](int /*slice*/, Vertex first, Vertex end) {
      // The compiler can keep a copy's captures in registers.
      const Body own = body;
      for (Vertex index = first; index < end; ++index) own(index);
    });
  }

  /// Returns body(first, end) for each.
  template <class Body>
  [[nodiscard]] auto map(const Body& body) const {
    List<decltype(body(0, 0))> results(count_);
    for_each([&](int slice, Vertex first, Vertex end) { results[slice] = body(first, end); });
    return results;
  }

 private:
  /// Smaller slices keep more threads busy and cost more tasks.
  static constexpr Vertex kLeastSize = 1 << 12;
  Vertex size_;
  int count_;
  const Offset* offsets_ = nullptr;
};

// The functions below visit the indices 0 .. size - 1 in slices.

/// An array of value_of(index).
template <class ValueOf>
auto tabulate(Vertex size, const ValueOf& value_of) {
  Buffer<decltype(value_of(0))> values(size);
  Slices(size).for_each_index(
      [value_of, data = values.data()](Vertex index) { data[index] = value_of(index); });
  return values;
}

/// The sum of term(index). The terms are whole numbers, so that it does not depend on the slices.
template <class Term>
std::int64_t sum_over(Vertex size, const Term& term) {
  const List<std::int64_t> sums = Slices(size).map([&](Vertex first, Vertex end) {
    std::int64_t sum = 0;
    for (Vertex index = first; index < end; ++index) sum += term(index);
    return sum;
  });
  return std::accumulate(sums.begin(), sums.end(), std::int64_t{0});
}

/// Joins the lists that append(first, end, list) makes for the slices.
template <class Append>
VertexList concatenate(Vertex size, const Append& append) {
  const Slices slices(size);
  List<VertexList> parts(slices.count());
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    VertexList part;
    append(first, end, part);
    parts[slice] = std::move(part);
  });
  VertexList all = std::move(parts.front());
  all.reserve(std::accumulate(parts.begin() + 1, parts.end(), all.size(),
                              [](std::size_t sum, const VertexList& part) { return sum + part.size(); }));
  for (int slice = 1; slice < slices.count(); ++slice)
    all.insert(all.end(), parts[slice].begin(), parts[slice].end());
  return all;
}

/// The indices that satisfy `is_chosen`, in increasing order.
template <class IsChosen>
VertexList select(Vertex size, const IsChosen& is_chosen) {
  return concatenate(size, [&](Vertex first, Vertex end, VertexList& chosen) {
    for (Vertex index = first; index < end; ++index) {
      if (is_chosen(index)) chosen.push_back(index);
    }
  });
}

}  // namespace terrace::detail
