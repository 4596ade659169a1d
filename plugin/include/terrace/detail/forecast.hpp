// Tells whether a solver can gain from our order, by the size of its matrix and then by one or two
// breadth-first searches. They read the solver's own arrays, each in about a fifteenth of AMD's time. This is
// no part of the public interface.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "terrace/graph.hpp"

namespace terrace::detail {

/// A breadth-first search of a square pattern in CSR or CSC, whose indices are valid.
template <class Start, class Index>
class ForecastSearch {
 public:
  /// Searches until `count` vertices are reached. Each search of a component starts from the first unseen
  /// vertex among root_at(0), root_at(1) and so on.
  template <class RootAt>
  ForecastSearch(Vertex size, const Start* offsets, const Index* indices, Vertex count, const RootAt& root_at)
      : queue(static_cast<std::size_t>(size) + 1),
        offsets_(offsets),
        indices_(indices),
        is_unseen_(queue.size(), 1) {
    for (Vertex step = 0; tail_ < count; ++step) {
      if (const Vertex root = root_at(step); is_unseen_[root] != 0) search_from(root, count);
    }
    queue.resize(count);
  }

  /// An upper estimate of the flops under AMD's order, divided by the visits of one pass over the pattern. A
  /// visit is the time in which one entry is read. The estimate is near the truth on regular grids, up to 200
  /// times too high on other meshes, and far too high on networks.
  [[nodiscard]] double most_flops_per_visit() const {
    constexpr double kFlopsPerCubedWidth = 8;
    constexpr double kMostSkewPerVisit = 2;  // Allows for a few rows that a boundary condition has emptied.
    // The search follows entries one way only, so it says nothing about a pattern that is far from symmetric.
    return std::abs(skew_) > kMostSkewPerVisit * visits_ ? HUGE_VAL
                                                         : kFlopsPerCubedWidth * cubed_width_per_visit_;
  }

  std::vector<Vertex> queue;  ///< The vertices, in the order in which they were reached.

 private:
  /// Each level separates the vertices before it from the rest, and a separator's flops grow with the cube of
  /// its width.
  void search_from(Vertex root, Vertex count) {
    const double earlier_visits = visits_;
    is_unseen_[queue[tail_] = root] = 0;
    for (Vertex head = tail_++; head < tail_ && head < count;) {
      const double width = tail_ - head;
      for (const Vertex end = tail_; head < end; ++head) scan(queue[head]);
      cubed_width_per_visit_ =
          std::max(cubed_width_per_visit_, width * width * width / (visits_ - earlier_visits));
    }
  }

  /// Appends the unseen neighbours, without a branch.
  void scan(Vertex vertex) {
    constexpr double kVisitsPerVertex = 3;
    const Index* first = indices_ + offsets_[vertex];
    const Index* last = indices_ + offsets_[vertex + 1];
    Vertex tail = tail_;
    std::int64_t skew = 0;
    for (const Index* entry = first; entry != last; ++entry) {
      const auto neighbor = static_cast<Vertex>(*entry);
      queue[tail] = neighbor;
      tail += is_unseen_[neighbor];
      is_unseen_[neighbor] = 0;
      skew += neighbor - vertex;
    }
    tail_ = tail;
    skew_ += static_cast<double>(skew);
    visits_ += kVisitsPerVertex + static_cast<double>(last - first);
  }

  const Start* offsets_;
  const Index* indices_;
  /// Not char, because a char may alias anything and the compiler would reload all members after each write.
  std::vector<std::int16_t> is_unseen_;
  Vertex tail_ = 0;
  double visits_ = 0;
  double cubed_width_per_visit_ = 0;
  double skew_ = 0;  ///< The sum of column - row over the entries, which is 0 in a symmetric pattern.
};

/// The solvers, grouped by the cost of their own ordering and of their flops.
enum class SolverOrdering {
  Supernodal,  ///< CHOLMOD, UMFPACK, SuperLU_DIST, and those of which we know nothing.
  PetscNestedDissection,
  Mumps,
  Colamd,  ///< SciPy's SuperLU and Eigen's SparseLU.
};

/// A solver can gain from the preset `auto` only on a matrix with at least this many rows and flops.
struct BreakEven {
  std::int64_t rows = 0;
  double flops_per_visit = 0;
  /// The solver is so quick that the searches are too rough a guide, so AMD is run on a sample of the graph.
  bool needs_sample = false;
};

BreakEven break_even(SolverOrdering own_ordering, std::int64_t rows, std::int64_t factorizations = 1);

/// Whether the whole graph is likely to have at least `per_visit` flops per visit, judged by AMD's flops on a
/// sample of 1 / kSampleDivisor of the vertices.
bool sample_has_flops(const Graph& sample, double per_visit);
constexpr Vertex kSampleDivisor = 5;

template <class Start, class Index>
Graph induced_graph(const std::vector<Vertex>& vertices, Vertex size, const Start* offsets,
                    const Index* indices) {
  std::vector<Vertex> places(size, -1);
  for (std::size_t place = 0; place < vertices.size(); ++place)
    places[vertices[place]] = static_cast<Vertex>(place);
  std::vector<Offset> starts{0};
  std::vector<Vertex> neighbors;
  for (const Vertex vertex : vertices) {
    for (Start entry = offsets[vertex]; entry < offsets[vertex + 1]; ++entry) {
      if (places[indices[entry]] >= 0) neighbors.push_back(places[indices[entry]]);
    }
    starts.push_back(static_cast<Offset>(neighbors.size()));
  }
  return Graph::from_pattern(static_cast<Vertex>(vertices.size()), starts.data(), neighbors.data());
}

/// Whether the matrix is such a narrow band that its given order has fewer than `flops_per_visit` flops per
/// visit. The rows must be sorted, because only the first and last entry of each are read.
template <class Start, class Index>
bool is_cheap_band(double flops_per_visit, Vertex size, const Start* offsets, const Index* indices) {
  constexpr double kLeastVisitsPerRow = 4;
  const auto width = static_cast<std::int64_t>(std::sqrt(kLeastVisitsPerRow * flops_per_visit));
  for (Vertex row = 0; row < size; ++row) {
    if (offsets[row] == offsets[row + 1]) continue;
    if (row - indices[offsets[row]] >= width || indices[offsets[row + 1] - 1] - row >= width) return false;
  }
  return true;
}

/// False if the matrix has fewer rows than `least` asks for, or is estimated to have fewer flops.
template <class Start, class Index>
bool may_break_even(const BreakEven& least, Vertex size, const Start* offsets, const Index* indices) {
  using Search = ForecastSearch<Start, Index>;
  if (size < least.rows || is_cheap_band(least.flops_per_visit, size, offsets, indices)) return false;
  const Search first(size, offsets, indices, size, [](Vertex step) { return step; });
  if (first.most_flops_per_visit() < least.flops_per_visit) return false;
  if (least.needs_sample) {
    Search ball(size, offsets, indices, size / kSampleDivisor,
                [&](Vertex step) { return first.queue[size / 2 + step]; });
    std::sort(ball.queue.begin(), ball.queue.end());  // Keeps the rows of the sample sorted.
    return sample_has_flops(induced_graph(ball.queue, size, offsets, indices), least.flops_per_visit);
  }
  if (std::isinf(first.most_flops_per_visit())) return true;
  // From the far end, the levels are narrower.
  const Search second(size, offsets, indices, size,
                      [&](Vertex step) { return first.queue[size - 1 - step]; });
  return second.most_flops_per_visit() >= least.flops_per_visit;
}

}  // namespace terrace::detail
