#include "levelnd/reordering/membership.hpp"

#include <queue>

namespace terrace::detail {
namespace {

constexpr Vertex kInMultisector = -1;
constexpr Vertex kNowhere = -2;

class Assigner {
 public:
  Assigner(const RepairableOrder& old, const GraphView& graph, const Changes& changes)
      : graph_(graph), changes_(changes), subdomain_of_(graph.size, kNowhere), is_moved_(graph.size) {
    result_.is_changed.resize(old.subdomains.size());
    for (const RepairableOrder::Subdomain& subdomain : old.subdomains) {
      const Vertex index = count_of(result_.subdomains);
      result_.subdomains.push_back(
          {carried_over(subdomain.order, index), subdomain.factor, subdomain.change_count});
      for (Vertex left = count_of(result_.subdomains[index].order); left < count_of(subdomain.order); ++left)
        count_change(index);
    }
    result_.multisector = carried_over(old.multisector, kInMultisector);
    result_.lifted = carried_over(old.lifted, kInMultisector);
  }

  Membership run(VertexSpan last) {
    lower_lifted();
    for (const Vertex vertex : last) {
      if (subdomain_of_[vertex] != kInMultisector) move(vertex, kInMultisector);
    }
    adopt_new_vertices();
    cover_crossing_edges();
    for (const Vertex vertex : changes_.touched) {
      count_change(subdomain_of_[vertex]);
      // A subdomain's columns also hold the rows of the multisector beside it.
      if (subdomain_of_[vertex] != kInMultisector || !changes_.has_new_weights) continue;
      for (const Vertex neighbor : graph_.neighbors(vertex)) count_change(subdomain_of_[neighbor]);
    }
    relist();
    return std::move(result_);
  }

 private:
  VertexList carried_over(const VertexList& old_vertices, Vertex subdomain) {
    VertexList vertices;
    vertices.reserve(old_vertices.size());
    for (const Vertex old : old_vertices) {
      if (const Vertex vertex = changes_.vertex_of_old[old]; vertex != kNoVertex)
        subdomain_of_[vertices.emplace_back(vertex)] = subdomain;
    }
    return vertices;
  }

  void count_change(Vertex subdomain) {
    if (subdomain < 0) return;
    result_.is_changed[subdomain] = 1;
    ++result_.subdomains[subdomain].change_count;
  }

  void move(Vertex vertex, Vertex to) {
    count_change(std::exchange(subdomain_of_[vertex], to));
    count_change(to);
    if (std::exchange(is_moved_[vertex], 1) == 0) moved_.push_back(vertex);
  }

  /// A majority vote among the neighbours that lie in subdomains: returns the subdomain that holds more than
  /// half of them, or any of their subdomains if none does. kNowhere if there is no such neighbour.
  [[nodiscard]] Vertex usual_subdomain_beside(Vertex vertex) const {
    Vertex usual = kNowhere;
    Vertex lead = 0;
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      if (subdomain_of_[neighbor] < 0) continue;
      if (lead == 0) usual = subdomain_of_[neighbor];
      lead += subdomain_of_[neighbor] == usual ? 1 : -1;
    }
    return usual;
  }

  [[nodiscard]] Vertex crossings(Vertex vertex, Vertex subdomain) const {
    const VertexSpan around = graph_.neighbors(vertex);
    const auto crosses = [&](Vertex neighbor) {
      return subdomain_of_[neighbor] >= 0 && subdomain_of_[neighbor] != subdomain;
    };
    return subdomain < 0 ? 0 : static_cast<Vertex>(std::count_if(around.begin(), around.end(), crosses));
  }

  /// A vertex that was lifted into the multisector returns to a subdomain once it touches only that one.
  void lower_lifted() {
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (const Vertex vertex : std::exchange(result_.lifted, {})) {
        const Vertex subdomain = usual_subdomain_beside(vertex);
        if (subdomain >= 0 && crossings(vertex, subdomain) == 0) {
          move(vertex, subdomain);
          has_moved = true;
        } else {
          result_.lifted.push_back(vertex);
        }
      }
    }
  }

  /// New vertices join adjacent subdomains, breadth first. Those that reach no subdomain start new ones.
  void adopt_new_vertices() {
    VertexList queue;
    const auto adopt = [&](Vertex vertex, Vertex subdomain) {
      move(vertex, subdomain);
      queue.push_back(vertex);
    };
    const auto spread = [&] {
      for (std::size_t head = 0; head < queue.size();) {
        for (const Vertex neighbor : graph_.neighbors(queue[head++])) {
          if (subdomain_of_[neighbor] == kNowhere) adopt(neighbor, usual_subdomain_beside(neighbor));
        }
      }
      queue.clear();
    };
    for (const Vertex vertex : changes_.touched) {
      if (subdomain_of_[vertex] == kNowhere && usual_subdomain_beside(vertex) >= 0)
        adopt(vertex, usual_subdomain_beside(vertex));
    }
    spread();
    for (const Vertex vertex : changes_.touched) {
      if (subdomain_of_[vertex] != kNowhere) continue;
      result_.subdomains.emplace_back();
      result_.is_changed.push_back(1);
      adopt(vertex, count_of(result_.subdomains) - 1);
      spread();
    }
  }

  /// Lifts vertices into the multisector until no edge joins two subdomains, starting with the vertex that
  /// has the most such edges for its weight. Both ends of every such edge are in Changes::touched.
  void cover_crossing_edges() {
    const auto gain = [&](Vertex vertex) {
      return 1.0 * crossings(vertex, subdomain_of_[vertex]) / graph_.weights[vertex];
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

  /// Rebuilds the vertex lists. A vertex that has joined a subdomain goes first in it, as if of low degree.
  void relist() {
    const auto drop_moved = [&](VertexList& list) {
      list.erase(
          std::remove_if(list.begin(), list.end(), [&](Vertex vertex) { return is_moved_[vertex] != 0; }),
          list.end());
    };
    drop_moved(result_.multisector);
    std::vector<VertexList> joined(result_.subdomains.size());
    for (const Vertex vertex : moved_)
      (subdomain_of_[vertex] == kInMultisector ? result_.multisector : joined[subdomain_of_[vertex]])
          .push_back(vertex);
    for (Vertex subdomain = 0; subdomain < count_of(joined); ++subdomain) {
      if (result_.is_changed[subdomain] == 0) continue;
      VertexList& order = result_.subdomains[subdomain].order;
      drop_moved(order);
      order.insert(order.begin(), joined[subdomain].begin(), joined[subdomain].end());
    }
  }

  const GraphView& graph_;
  const Changes& changes_;
  Buffer<Vertex> subdomain_of_;
  VertexFlags is_moved_;
  VertexList moved_;
  Membership result_;
};

}  // namespace

Membership assign_members(const RepairableOrder& old, const GraphView& graph, const Changes& changes,
                          VertexSpan last) {
  return Assigner(old, graph, changes).run(last);
}

}  // namespace terrace::detail
