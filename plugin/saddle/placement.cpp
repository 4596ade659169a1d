// With rows P of A and constraints C eliminated, no pivot has vanished if A[P, P] is definite and B[C, P] has
// full rank. The anchors of floating bodies see to the former, and two facts show the latter without
// factoring B:
//
// 1. A constraint all of whose neighbours are in P brings its whole row, which is independent by assumption.
// 2. A column of B with at most two entries joins two groups of constraints, as an edge joins two trees.
//    The edges of a group leave a single null vector y, so all its members may go but one, its root.
//    A column with one entry joins a group to the ground, which holds nothing back.
//
// The first is all that Stokes elements allow, and is cheap there. The second is de Niet and Wubs's rule for
// F-matrices, with pivoting on y: in mixed Poisson it holds back one pressure for each subdomain, where the
// first would hold two for each separator face.
#include "saddle/placement.hpp"

#include <algorithm>
#include <map>

#include "saddle/couplings.hpp"

namespace terrace::detail {
namespace {

/// An edge frees a root only if it reaches it with this strength. The pivot may be as small as its square,
/// so less would trade digits for fill.
constexpr double kLeastStrength = 0.01;

class Placement {
 public:
  Placement(const GraphView& graph, const Couplings& couplings, const Bodies& bodies,
            const VertexSets& anchors)
      : graph_(graph),
        couplings_(couplings),
        anchors_(anchors),
        ground_(graph.size),
        nodes_(graph.size + Offset{1}) {
    for (Vertex vertex = 0; vertex <= ground_; ++vertex) nodes_[vertex].parent = vertex;
    for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
      for (const Coupling& coupling : couplings.of(vertex)) {
        if (nodes_[coupling.constraint].missing++ == 0) ++nodes_[coupling.constraint].holds;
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
    return std::move(order_);
  }

 private:
  struct Node {
    Vertex parent = 0;
    double ratio = 1;    ///< |y| here over |y| at the parent; under the ground, how much errors grow.
    Offset missing = 0;  ///< At a root: the couplings of its group to vertices that are yet to go.
    int holds = 1;  ///< What it waits for: its turn in the given order, its neighbours, its body's supports.
    bool is_late = false;  ///< It is an anchor, or waits for one.
  };

  /// A group, and how strongly a column acts on its root.
  struct End {
    Vertex root;
    double strength;
  };

  /// Anchors wait only for supports that do not wait for anchors, so that nothing waits in a circle.
  void hold_anchors(const Bodies& bodies) {
    for (const Vertex anchor : anchors_.members()) {
      nodes_[anchor].is_late = true;
      for (const Coupling& coupling : couplings_.of(anchor)) nodes_[coupling.constraint].is_late = true;
    }
    missing_supports_.resize(bodies.count());
    for (Vertex body = 0; body < bodies.count(); ++body) {
      if (anchors_[body].empty()) continue;
      for (const Vertex support : bodies.supports[body]) {
        if (nodes_[support].is_late) continue;
        supported_.emplace(support, body);
        ++missing_supports_[body];
      }
      if (missing_supports_[body] == 0) continue;
      for (const Vertex anchor : anchors_[body]) ++nodes_[anchor].holds;
    }
  }

  End end_of(const Coupling& coupling) {
    End end{coupling.constraint, coupling.strength};
    while (nodes_[end.root].parent != end.root) {
      Node& node = nodes_[end.root];
      node.ratio *= nodes_[node.parent].ratio;
      node.parent = nodes_[node.parent].parent;
      end = {node.parent, end.strength * node.ratio};
    }
    return end;
  }

  void eliminate(Vertex vertex) {
    const Span<const Coupling> column = couplings_.of(vertex);
    if (is_edge(vertex)) join(end_of(column[0]), column.size() == 2 ? end_of(column[1]) : End{ground_, 0});
    for (const Coupling& coupling : column) {
      const Vertex root = end_of(coupling).root;
      if (root != ground_ && --nodes_[root].missing == 0) release(root);
    }
    for (auto [entry, end] = supported_.equal_range(vertex); entry != end; ++entry) {
      if (--missing_supports_[entry->second] > 0) continue;
      for (const Vertex anchor : anchors_[entry->second]) release(anchor);
    }
  }

  /// The entries between blocks say nothing about their rank.
  [[nodiscard]] bool is_edge(Vertex vertex) const {
    const Span<const Coupling> column = couplings_.of(vertex);
    const auto is_one_row = [&](const Coupling& end) { return graph_.weights[end.constraint] == 1; };
    return !column.empty() && column.size() <= 2 && graph_.weights[vertex] == 1 &&
           std::all_of(column.begin(), column.end(), is_one_row);
  }

  /// Frees the root on which the edge acts more strongly, so that y is largest at the root that stays.
  void join(End freed, End kept) {
    if (freed.root == kept.root) return;
    if (freed.root == ground_ || (kept.root != ground_ && kept.strength > freed.strength))
      std::swap(freed, kept);
    if (kept.root == ground_) kept.strength = std::max(kept.strength, 1.0);
    // An anchor may be waiting for the root that stays, which must then not inherit a wait for the anchor.
    if (kept.root != ground_ && nodes_[freed.root].is_late && !nodes_[kept.root].is_late) return;
    // Written so that a value that is not finite frees nothing.
    if (!(freed.strength >= kLeastStrength * std::max(kept.strength, 1.0))) return;
    Node& node = nodes_[freed.root];
    node.parent = kept.root;
    node.ratio = kept.strength / freed.strength;
    nodes_[kept.root].missing += node.missing;
    release(freed.root);
  }

  void release(Vertex vertex) {
    if (--nodes_[vertex].holds == 0) order_.push_back(vertex);
  }

  GraphView graph_;
  const Couplings& couplings_;
  const VertexSets& anchors_;  ///< By body.
  Vertex ground_;
  std::vector<Node> nodes_;                  ///< By vertex, then the ground.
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
