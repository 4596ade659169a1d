#include "envelope/gps.hpp"

#include <algorithm>

#include "base/levels/search.hpp"

namespace terrace::detail {
namespace {

class Merger {
 public:
  Merger(const GraphView& graph, const Endpoints& ends)
      : graph_(graph),
        last_level_(std::max(ends.start.eccentricity(), ends.end.eccentricity())),
        from_start_(ends.start.distance.data()),
        from_end_(ends.end.distance.data()),
        level_(graph.size),
        loads_(last_level_ + Offset{1}) {}

  /// Places the vertices on which both level structures agree. Then each connected group of the others,
  /// largest first, takes its levels from the structure under which its heaviest level is lighter.
  MergedLevels run() {
    Buffer<Mark> mark(graph_.size);
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      const Vertex level = level_[vertex] = from_start_[vertex];
      const bool agreed = level == level_by_end(vertex);
      mark[vertex] = agreed ? kSeen : kUnseen;
      loads_[level].placed += agreed ? graph_.weights[vertex] : 0;
    }
    Buffer<Vertex> members(graph_.size + Offset{1});
    std::vector<VertexSpan> groups;
    Vertex* next = members.data();
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      if (mark[vertex] == kSeen) continue;
      groups.emplace_back(next, next + search_from(graph_, vertex, mark.data(), next));
      next += groups.back().size();
    }
    std::sort(groups.begin(), groups.end(), [](VertexSpan one, VertexSpan other) {
      return one.size() != other.size() ? one.size() > other.size() : one.begin() < other.begin();
    });
    for (const VertexSpan group : groups) place(group);

    MergedLevels merged{std::move(level_), last_level_ + 1};
    for (const Loads& loads : loads_) merged.width = std::max(merged.width, loads.placed);
    return merged;
  }

 private:
  struct Loads {
    Weight placed;
    Weight by_start;  ///< The weight that the current group would add under the start's structure.
    Weight by_end;
  };

  [[nodiscard]] Vertex level_by_end(Vertex vertex) const { return last_level_ - from_end_[vertex]; }

  void place(VertexSpan group) {
    Weight widest_by_start = 0;
    Weight widest_by_end = 0;
    for (const Vertex vertex : group) {
      Loads& first = loads_[from_start_[vertex]];
      Loads& second = loads_[level_by_end(vertex)];
      widest_by_start = std::max(widest_by_start, first.placed + (first.by_start += graph_.weights[vertex]));
      widest_by_end = std::max(widest_by_end, second.placed + (second.by_end += graph_.weights[vertex]));
    }
    for (const Vertex vertex : group) {
      loads_[from_start_[vertex]].by_start = loads_[level_by_end(vertex)].by_end = 0;
      if (widest_by_end < widest_by_start) level_[vertex] = level_by_end(vertex);
      loads_[level_[vertex]].placed += graph_.weights[vertex];
    }
  }

  GraphView graph_;
  Vertex last_level_;
  const Vertex* from_start_;
  const Vertex* from_end_;
  Buffer<Vertex> level_;
  std::vector<Loads> loads_;
};

/// Scanning a vertex numbers its neighbours in its own level and queues those in the next, so one pass
/// over the edges serves both and also measures the band.
class LevelNumbering {
 public:
  LevelNumbering(const GraphView& graph, const MergedLevels& levels)
      : graph_(graph),
        levels_(levels),
        waiting_(levels.level),
        order_(graph.size + Offset{1}),
        upcoming_(graph.size + Offset{1}) {}

  Layout run() {
    if (levels_.level[levels_.first_vertex] == 0) {
      upcoming_[upcoming_count_++] = levels_.first_vertex;
      waiting_[levels_.first_vertex] = kNoVertex;
    }
    VertexSets members = VertexSets::from_labels(levels_.level, levels_.count);
    Vertex first = 0;
    for (Vertex level = 0; level < levels_.count; ++level) {
      const Vertex end = first + count_of(members[level]);
      number_level(level, first, end, members.members().data());
      first = end;
    }
    order_.pop_back();
    return {std::move(order_), bandwidth_};
  }

 private:
  void number_level(Vertex level, Vertex first, Vertex end, Vertex* members) {
    const GraphView graph = graph_;
    Vertex* waiting = waiting_.data();
    Vertex* const order = order_.data();
    Vertex* tail = std::copy_n(upcoming_.data(), upcoming_count_, order + first);
    Vertex* upcoming = upcoming_.data();
    const Vertex* spare = nullptr;
    for (Vertex head = first; head < end; ++head) {
      if (order + head == tail) {
        // The rest of the level has not been reached, so go on from its vertex of lowest degree.
        if (spare == nullptr) spare = sort_unnumbered({members + first, members + end});
        while (waiting[*spare] == kNoVertex) ++spare;
        waiting[*tail++ = *spare] = kNoVertex;
      }
      for (const Vertex neighbor : graph.neighbors(order[head])) {
        const Vertex own = std::exchange(waiting[neighbor], kNoVertex);
        *tail = *upcoming = neighbor;
        tail += static_cast<int>(own == level);
        upcoming += static_cast<int>(own > level);
      }
      upcoming_count_ = static_cast<Vertex>(upcoming - upcoming_.data());
      const Vertex reached = upcoming_count_ > 0 ? end + upcoming_count_ : static_cast<Vertex>(tail - order);
      bandwidth_ = std::max(bandwidth_, reached - 1 - head);
    }
  }

  [[nodiscard]] const Vertex* sort_unnumbered(Span<Vertex> members) const {
    Vertex* end = std::remove_if(members.begin(), members.end(),
                                 [&](Vertex vertex) { return waiting_[vertex] == kNoVertex; });
    std::sort(members.begin(), end, [&](Vertex one, Vertex other) {
      return std::pair(graph_.degree(one), one) < std::pair(graph_.degree(other), other);
    });
    return members.begin();
  }

  GraphView graph_;
  const MergedLevels& levels_;
  Buffer<Vertex> waiting_;  ///< The level of each vertex, or kNoVertex once it is numbered or queued.
  Order order_;
  Buffer<Vertex> upcoming_;
  Vertex upcoming_count_ = 0;
  Vertex bandwidth_ = 0;
};

}  // namespace

MergedLevels merge_levels(const GraphView& graph, const Endpoints& ends) {
  MergedLevels merged = Merger(graph, ends).run();
  merged.first_vertex = ends.start.root();
  if (graph.degree(ends.end.root()) < graph.degree(ends.start.root())) {
    merged.first_vertex = ends.end.root();
    for (Vertex& level : merged.level) level = merged.count - 1 - level;
  }
  return merged;
}

Layout number_levels(const GraphView& graph, const MergedLevels& levels) {
  return LevelNumbering(graph, levels).run();
}

}  // namespace terrace::detail
