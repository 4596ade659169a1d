#include "levelnd/reordering/membership.hpp"

#include <queue>

namespace terrace::detail {
namespace {

constexpr Vertex kInMultisector = -1;
constexpr Vertex kNowhere = -2;

class Assigner {
 public:
  Assigner(const KeptOrder& old, const GraphView& graph, const Changes& changes)
      : graph_(graph), changes_(changes), part_of_(graph.size, kNowhere), is_moved_(graph.size) {
    result_.is_changed.resize(old.parts.size());
    for (const KeptOrder::Part& part : old.parts) {
      const Vertex index = count_of(result_.parts);
      result_.parts.push_back({carried_over(part.order, index), part.factor, part.wear});
      for (Vertex left = count_of(result_.parts[index].order); left < count_of(part.order); ++left)
        wear(index);
    }
    result_.multisector = carried_over(old.multisector, kInMultisector);
    result_.lifted = carried_over(old.lifted, kInMultisector);
  }

  Membership run(VertexSpan last) {
    lower_lifted();
    for (const Vertex vertex : last) {
      if (part_of_[vertex] != kInMultisector) move(vertex, kInMultisector);
    }
    adopt_new_vertices();
    cover_crossing_edges();
    for (const Vertex vertex : changes_.touched) {
      wear(part_of_[vertex]);
      // A part's columns also hold the rows of the multisector beside it.
      if (part_of_[vertex] != kInMultisector || !changes_.has_new_weights) continue;
      for (const Vertex neighbor : graph_.neighbors(vertex)) wear(part_of_[neighbor]);
    }
    relist();
    return std::move(result_);
  }

 private:
  VertexList carried_over(const VertexList& old_vertices, Vertex part) {
    VertexList vertices;
    vertices.reserve(old_vertices.size());
    for (const Vertex old : old_vertices) {
      if (const Vertex vertex = changes_.vertex_of_old[old]; vertex != kNoVertex)
        part_of_[vertices.emplace_back(vertex)] = part;
    }
    return vertices;
  }

  void wear(Vertex part) {
    if (part < 0) return;
    result_.is_changed[part] = 1;
    ++result_.parts[part].wear;
  }

  void move(Vertex vertex, Vertex to) {
    wear(std::exchange(part_of_[vertex], to));
    wear(to);
    if (std::exchange(is_moved_[vertex], 1) == 0) moved_.push_back(vertex);
  }

  /// The part that has more than half of its neighbours in parts, if any does; else one of them, or kNowhere.
  [[nodiscard]] Vertex usual_part_beside(Vertex vertex) const {
    Vertex usual = kNowhere;
    Vertex lead = 0;
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      if (part_of_[neighbor] < 0) continue;
      if (lead == 0) usual = part_of_[neighbor];
      lead += part_of_[neighbor] == usual ? 1 : -1;
    }
    return usual;
  }

  [[nodiscard]] Vertex crossings(Vertex vertex, Vertex part) const {
    const VertexSpan around = graph_.neighbors(vertex);
    const auto crosses = [&](Vertex neighbor) {
      return part_of_[neighbor] >= 0 && part_of_[neighbor] != part;
    };
    return part < 0 ? 0 : static_cast<Vertex>(std::count_if(around.begin(), around.end(), crosses));
  }

  /// A vertex that was lifted goes back once the edge that it covered has gone.
  void lower_lifted() {
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (const Vertex vertex : std::exchange(result_.lifted, {})) {
        const Vertex part = usual_part_beside(vertex);
        if (part >= 0 && crossings(vertex, part) == 0) {
          move(vertex, part);
          has_moved = true;
        } else {
          result_.lifted.push_back(vertex);
        }
      }
    }
  }

  /// They spread from the parts beside them. Those that reach none start new ones.
  void adopt_new_vertices() {
    VertexList queue;
    const auto adopt = [&](Vertex vertex, Vertex part) {
      move(vertex, part);
      queue.push_back(vertex);
    };
    const auto spread = [&] {
      for (std::size_t head = 0; head < queue.size();) {
        for (const Vertex neighbor : graph_.neighbors(queue[head++])) {
          if (part_of_[neighbor] == kNowhere) adopt(neighbor, usual_part_beside(neighbor));
        }
      }
      queue.clear();
    };
    for (const Vertex vertex : changes_.touched) {
      if (part_of_[vertex] == kNowhere && usual_part_beside(vertex) >= 0)
        adopt(vertex, usual_part_beside(vertex));
    }
    spread();
    for (const Vertex vertex : changes_.touched) {
      if (part_of_[vertex] != kNowhere) continue;
      result_.parts.emplace_back();
      result_.is_changed.push_back(1);
      adopt(vertex, count_of(result_.parts) - 1);
      spread();
    }
  }

  /// Greedily: first the vertex with the most such edges for its weight. Both ends of each are touched or
  /// new.
  void cover_crossing_edges() {
    const auto gain = [&](Vertex vertex) {
      return 1.0 * crossings(vertex, part_of_[vertex]) / graph_.weights[vertex];
    };
    std::priority_queue<std::pair<double, Vertex>> queue;
    for (const Vertex vertex : changes_.touched) queue.emplace(gain(vertex), vertex);
    while (!queue.empty() && queue.top().first > 0) {
      const auto [expected, vertex] = queue.top();
      queue.pop();
      if (const double actual = gain(vertex); actual < expected) {
        queue.emplace(actual, vertex);
      } else {
        move(vertex, kInMultisector);
        result_.lifted.push_back(vertex);
      }
    }
  }

  /// What has joined a part goes first there, as a vertex of low degree would.
  void relist() {
    const auto drop_moved = [&](VertexList& list) {
      list.erase(
          std::remove_if(list.begin(), list.end(), [&](Vertex vertex) { return is_moved_[vertex] != 0; }),
          list.end());
    };
    drop_moved(result_.multisector);
    std::vector<VertexList> joined(result_.parts.size());
    for (const Vertex vertex : moved_)
      (part_of_[vertex] == kInMultisector ? result_.multisector : joined[part_of_[vertex]]).push_back(vertex);
    for (Vertex part = 0; part < count_of(joined); ++part) {
      if (result_.is_changed[part] == 0) continue;
      VertexList& order = result_.parts[part].order;
      drop_moved(order);
      order.insert(order.begin(), joined[part].begin(), joined[part].end());
    }
  }

  const GraphView& graph_;
  const Changes& changes_;
  Buffer<Vertex> part_of_;
  VertexFlags is_moved_;
  VertexList moved_;
  Membership result_;
};

}  // namespace

Membership assign_members(const KeptOrder& old, const GraphView& graph, const Changes& changes,
                          VertexSpan last) {
  return Assigner(old, graph, changes).run(last);
}

}  // namespace terrace::detail
