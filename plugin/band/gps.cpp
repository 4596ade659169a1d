#include "band/gps.hpp"

#include <algorithm>

#include "levels/search.hpp"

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

  /// Places the vertices on which both structures agree, and then each connected group of the others,
  /// largest first, as the structure that keeps its levels lighter has it.
  MergedLevels run() {
    Buffer<Vertex> mark(graph_.size);
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      const Vertex level = level_[vertex] = from_start_[vertex];
      const bool agreed = level == level_by_end(vertex);
      mark[vertex] = agreed ? 0 : kUnreached;
      loads_[level].placed += agreed ? graph_.weights[vertex] : 0;
    }
    Buffer<Vertex> members(graph_.size + Offset{1});
    std::vector<VertexSpan> groups;
    Vertex* next = members.data();
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      if (mark[vertex] != kUnreached) continue;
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
    Weight by_start;  ///< What the group at hand would add.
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

// Scanning a vertex numbers its neighbours in its own level and in the next one, each into that level's
// own range of the order, so one pass over the edges serves both.
Order number_levels(const GraphView& graph, const MergedLevels& levels) {
  VertexSets members = VertexSets::from_labels(levels.level, levels.count);
  Buffer<Vertex> waiting(levels.level);  // The level of each vertex, or kNoVertex once it is numbered.
  Order order(graph.size + Offset{1});
  Buffer<Vertex> upcoming(graph.size + Offset{1});
  Vertex upcoming_count = 0;
  if (levels.level[levels.first_vertex] == 0) {
    upcoming[upcoming_count++] = levels.first_vertex;
    waiting[levels.first_vertex] = kNoVertex;
  }
  Vertex head = 0;
  Vertex* all = members.members().data();
  for (Vertex level = 0; level < levels.count; ++level) {
    std::copy_n(upcoming.begin(), upcoming_count, order.begin() + head);
    Vertex tail = head + std::exchange(upcoming_count, 0);
    const Vertex end = head + count_of(members[level]);
    Vertex* spare = nullptr;
    for (const Vertex first = head; head < end; ++head) {
      if (head == tail) {
        // The level has fallen apart; go on from its lowest degree.
        if (spare == nullptr) {
          spare = all + first;
          std::sort(spare, all + end, [&](Vertex one, Vertex other) {
            return std::pair(graph.degree(one), one) < std::pair(graph.degree(other), other);
          });
        }
        while (waiting[*spare] == kNoVertex) ++spare;
        waiting[order[tail++] = *spare] = kNoVertex;
      }
      for (const Vertex neighbor : graph.neighbors(order[head])) {
        const Vertex own = std::exchange(waiting[neighbor], kNoVertex);
        order[tail] = upcoming[upcoming_count] = neighbor;
        tail += static_cast<Vertex>(own == level);
        upcoming_count += static_cast<Vertex>(own > level);
      }
    }
  }
  order.pop_back();
  return order;
}

}  // namespace terrace::detail
