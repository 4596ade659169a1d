// With rows P of A and constraints C eliminated, no pivot has vanished exactly if B[C, P] has full rank.
// Two facts show that without factoring B:
//
// 1. A constraint all of whose neighbours are in P brings its whole row, which is independent by assumption.
// 2. A column of B with at most two entries joins two groups of constraints, as an edge joins two trees.
//    The edges of a group leave a single null vector y, so all its members may go but one, its root.
//    A column with one entry joins a group to the ground, which holds nothing back.
//
// The first is all that Stokes elements allow, and is cheap there. The second is de Niet and Wubs's rule for
// F-matrices, with pivoting on y: in mixed Poisson it holds back one pressure for each subdomain, where the
// first would hold two for each separator face.
#include <algorithm>

#include "graph/scratch.hpp"
#include "saddle/couplings.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace::detail {
namespace {

/// An edge frees a root only if it reaches it with this strength. The pivot may be as small as its square,
/// so less would trade digits for fill.
constexpr double kLeastStrength = 0.01;

class Placement {
 public:
  Placement(const GraphView& graph, const Couplings& couplings)
      : graph_(graph), couplings_(couplings), ground_(graph.size), nodes_(graph.size + Offset{1}) {
    for (Vertex vertex = 0; vertex <= ground_; ++vertex) nodes_[vertex].parent = vertex;
    for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
      for (const Coupling& coupling : couplings.of(vertex)) {
        ++nodes_[coupling.constraint].missing;
        nodes_[coupling.constraint].is_held = true;
      }
    }
  }

  VertexList run(VertexSpan order) {
    order_.reserve(order.size());
    for (const Vertex vertex : order) {
      nodes_[vertex].is_due = true;
      if (nodes_[vertex].is_held) continue;
      order_.push_back(vertex);
      for (std::size_t next = order_.size() - 1; next < order_.size(); ++next) eliminate(order_[next]);
    }
    return std::move(order_);
  }

 private:
  struct Node {
    Vertex parent = 0;
    double ratio = 1;    ///< |y| here over |y| at the parent; under the ground, how much errors grow.
    Offset missing = 0;  ///< At a root: the couplings of its group to vertices that are yet to go.
    bool is_held = false;
    bool is_due = false;  ///< Its place in the given order has passed.
  };

  /// A group, and how strongly a column acts on its root.
  struct End {
    Vertex root;
    double strength;
  };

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
    // Written so that a value that is not finite frees nothing.
    if (!(freed.strength >= kLeastStrength * std::max(kept.strength, 1.0))) return;
    Node& node = nodes_[freed.root];
    node.parent = kept.root;
    node.ratio = kept.strength / freed.strength;
    nodes_[kept.root].missing += node.missing;
    release(freed.root);
  }

  void release(Vertex constraint) {
    nodes_[constraint].is_held = false;
    if (nodes_[constraint].is_due) order_.push_back(constraint);
  }

  GraphView graph_;
  const Couplings& couplings_;
  Vertex ground_;
  std::vector<Node> nodes_;  ///< By vertex, then the ground.
  VertexList order_;
};

}  // namespace

Permutation place_constraints(const Graph& graph, const Permutation& order, SaddleValues values) {
  const GraphView view = checked_view(graph, order);
  if (values.entries.empty()) return order;
  const Couplings couplings(std::move(values));
  const VertexList placed = Placement(view, couplings).run(order.old_of_new());
  const EliminationTree tree = postordered_tree(view, placed);
  return permutation_of(tree.order);
}

}  // namespace terrace::detail
