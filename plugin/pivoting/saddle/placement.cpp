#include "pivoting/saddle/placement.hpp"

#include <algorithm>
#include <map>

#include "base/support/assertion.hpp"
#include "pivoting/saddle/constraint_groups.hpp"

namespace terrace::detail {
namespace {

class Placement {
 public:
  Placement(const GraphView& graph, const Couplings& couplings, const Bodies& bodies,
            const VertexSets& anchors)
      : graph_(graph), couplings_(couplings), anchors_(anchors), groups_(graph.size), holds_(graph.size, 1) {
    for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
      for (const Coupling& coupling : couplings.of(vertex)) {
        if (groups_.expect(coupling.constraint)) ++holds_[coupling.constraint];
      }
    }
    hold_anchors(bodies);
  }

  VertexList run(VertexSpan order) {
    order_.reserve(order.size());
    for (const Vertex vertex : order) {
      std::size_t next = order_.size();
      release(vertex);
      for (; next < order_.size(); ++next) eliminate(order_[next]);
    }
    TERRACE_ASSERT(count_of(order_) == graph_.size);  // Rows that wait in a cycle would be missing.
    return std::move(order_);
  }

 private:
  /// Anchors wait only for supports that do not wait for anchors, so that no rows wait in a cycle.
  void hold_anchors(const Bodies& bodies) {
    for (const Vertex anchor : anchors_.members()) {
      groups_.mark_late(anchor);
      for (const Coupling& coupling : couplings_.of(anchor)) groups_.mark_late(coupling.constraint);
    }
    missing_supports_.resize(bodies.count());
    for (Vertex body = 0; body < bodies.count(); ++body) {
      if (anchors_[body].empty()) continue;
      for (const Vertex support : bodies.supports[body]) {
        if (groups_.is_late(support)) continue;
        supported_.emplace(support, body);
        ++missing_supports_[body];
      }
      if (missing_supports_[body] == 0) continue;
      for (const Vertex anchor : anchors_[body]) ++holds_[anchor];
    }
  }

  void eliminate(Vertex vertex) {
    for (const Vertex freed : groups_.eliminate(couplings_.of(vertex), has_single_rows(vertex)))
      release(freed);
    for (auto [entry, end] = supported_.equal_range(vertex); entry != end; ++entry) {
      if (--missing_supports_[entry->second] > 0) continue;
      for (const Vertex anchor : anchors_[entry->second]) release(anchor);
    }
  }

  /// Whether the vertex and its constraints are single rows. One value cannot show the rank of a block.
  [[nodiscard]] bool has_single_rows(Vertex vertex) const {
    const Span<const Coupling> column = couplings_.of(vertex);
    const auto is_one_row = [&](const Coupling& end) { return graph_.weights[end.constraint] == 1; };
    return graph_.weights[vertex] == 1 && std::all_of(column.begin(), column.end(), is_one_row);
  }

  void release(Vertex vertex) {
    if (--holds_[vertex] == 0) order_.push_back(vertex);
  }

  GraphView graph_;
  const Couplings& couplings_;
  const VertexSets& anchors_;  ///< By body.
  ConstraintGroups groups_;
  /// How many of these each vertex still waits for: its turn in the given order, its neighbours, and its
  /// body's supports.
  VertexList holds_;
  std::multimap<Vertex, Vertex> supported_;  ///< The bodies whose anchors wait for each support.
  VertexList missing_supports_;              ///< By body.
  VertexList order_;
};

}  // namespace

VertexList hold_back(const GraphView& graph, const ValuedGraph& matrix, VertexSpan tiers, VertexSpan order,
                     const Blocks& blocks) {
  const Bodies bodies(matrix, tiers, order);
  const Anchors anchors = find_anchors(matrix, tiers, bodies, blocks);
  const Couplings couplings(matrix, tiers, anchors);
  return Placement(graph, couplings, bodies, anchors.of_body).run(order);
}

}  // namespace terrace::detail
