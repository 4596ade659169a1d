#include "levelnd/separator/thinning.hpp"

#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/separator/corridor.hpp"

namespace terrace::detail {
namespace {

/// Answers ancestor queries on a postordered tree, in one step for each branching on the way up.
class Ancestors {
 public:
  explicit Ancestors(const Buffer<Vertex>& parent) : first_(parent.size()), branching_(parent.size()) {
    std::iota(first_.begin(), first_.end(), 0);
    for (Vertex node = 0; node < count_of(parent); ++node) {
      if (parent[node] != kNoVertex) first_[parent[node]] = std::min(first_[parent[node]], first_[node]);
    }
    for (Vertex node = count_of(parent) - 1; node >= 0; --node) {
      const Vertex above = parent[node];
      branching_[node] = above != kNoVertex && first_[above] == first_[node] ? branching_[above] : above;
    }
  }

  /// The first node of a subtree.
  [[nodiscard]] Vertex first(Vertex node) const { return first_[node]; }

  /// `node` itself if it is an ancestor or a descendant of `other`, and otherwise their lowest common
  /// ancestor. Both must be in one tree.
  [[nodiscard]] Vertex lift_to_path_of(Vertex node, Vertex other) const {
    const auto [earlier, later] = std::minmax({node, other});
    if (first_[later] <= earlier) return node;
    Vertex common = later;
    while (first_[common] > earlier) common = branching_[common];
    return common;
  }

 private:
  Buffer<Vertex> first_;
  Buffer<Vertex> branching_;  ///< The lowest ancestor whose subtree starts earlier.
};

/// The nodes `first` .. `last`, which are whole subtrees.
struct Forest {
  Vertex first;
  Vertex last;
};

class Thinner {
 public:
  Thinner(const GraphView& graph, const Buffer<Vertex>& parent, Buffer<Vertex>& node_of)
      : graph_{graph, graph.weights}, tree_(parent), node_of_(node_of) {
    cut_.side.assign(graph.size, kSeparator);
  }

  /// Thins the separator of `forest`, which is the chain of nodes down to the first branching, and then
  /// recurses. The last subtree below the chain is the black side, and the other subtrees are white.
  void thin(Forest forest, VertexList members, int depth) {
    if (!is_worth_thinning(count_of(members), graph_.size) || depth > kDeepestLevel) return;
    Vertex below = forest.last;
    while (below >= forest.first && tree_.first(below) == forest.first) --below;
    if (below < forest.first) return;
    const std::array<Forest, 2> sides{{{tree_.first(below), below}, {forest.first, tree_.first(below) - 1}}};
    read_cut(members, sides[kBlack]);
    VertexList released = cut_.separator;
    flow_.refine(graph_, cut_, 0);
    const auto stays = [&](Vertex vertex) { return cut_.side[vertex] == kSeparator; };
    released.erase(std::remove_if(released.begin(), released.end(), stays), released.end());
    place(released, sides);

    std::array<VertexList, 2> lists;
    for (const Vertex vertex : std::exchange(members, {})) {
      // A vertex that joins two white subtrees is back in the chain.
      if (node_of_[vertex] > below) cut_.side[vertex] = kSeparator;
      if (!stays(vertex)) lists[cut_.side[vertex]].push_back(vertex);
    }
    for (const Side side : {kBlack, kWhite}) thin(sides[side], std::move(lists[side]), depth + 1);
  }

 private:
  void read_cut(VertexSpan members, Forest black) {
    cut_.separator.clear();
    cut_.size = {};
    for (const Vertex vertex : members) {
      const Vertex node = node_of_[vertex];
      const Side side = cut_.side[vertex] = node > black.last     ? kSeparator
                                            : node >= black.first ? kBlack
                                                                  : kWhite;
      (side == kSeparator ? cut_.size.separator : cut_.size.load[side]) += graph_.weights[vertex];
      if (side == kSeparator) cut_.separator.push_back(vertex);
    }
  }

  /// Each released vertex goes as low in its side as its neighbours allow, breadth first from that side.
  void place(VertexSpan released, const std::array<Forest, 2>& sides) {
    constexpr Vertex kQueued = -2;
    for (const Vertex vertex : released) node_of_[vertex] = kNoVertex;
    VertexList queue;
    const auto enqueue = [&](Vertex vertex) { node_of_[queue.emplace_back(vertex)] = kQueued; };
    for (const Vertex vertex : released) {
      if (lowest_node(vertex) != kNoVertex) enqueue(vertex);
    }
    for (Vertex head = 0; head < count_of(queue); ++head) {
      node_of_[queue[head]] = lowest_node(queue[head]);
      for (const Vertex neighbor : graph_.neighbors(queue[head])) {
        if (node_of_[neighbor] == kNoVertex) enqueue(neighbor);
      }
    }
    for (const Vertex vertex : released) {
      if (node_of_[vertex] == kNoVertex) node_of_[vertex] = sides[cut_.side[vertex]].last;
    }
  }

  /// The lowest node that a released vertex can take; kNoVertex if no neighbour on its side has a node yet.
  [[nodiscard]] Vertex lowest_node(Vertex vertex) const {
    const auto is_placed = [&](Vertex other) {
      return cut_.side[other] != kSeparator && node_of_[other] >= 0;
    };
    Vertex node = kNoVertex;
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      if (is_placed(neighbor) && (node == kNoVertex || node_of_[neighbor] < node)) node = node_of_[neighbor];
    }
    for (const Vertex neighbor : graph_.neighbors(vertex)) {
      if (is_placed(neighbor)) node = tree_.lift_to_path_of(node, node_of_[neighbor]);
    }
    return node;
  }

  CutGraph graph_;
  Ancestors tree_;
  Buffer<Vertex>& node_of_;
  Bisection cut_;  ///< The vertices above the forest at hand count as separator, but are not listed.
  FlowRefiner flow_;
};

}  // namespace

void thin_separators(const GraphView& graph, const Buffer<Vertex>& parent, VertexList movable,
                     Buffer<Vertex>& node_of) {
  Thinner(graph, parent, node_of).thin({0, count_of(parent) - 1}, std::move(movable), 0);
}

}  // namespace terrace::detail
