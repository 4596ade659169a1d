#include "levelnd/separator/thinning.hpp"

#include "base/graph/subgraph.hpp"
#include "base/graph/vertex_sets.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/separator/vertex_cut.hpp"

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

  [[nodiscard]] Vertex size() const { return last - first + 1; }
};

class Thinner {
 public:
  Thinner(const GraphView& graph, const Buffer<Vertex>& parent, const VertexFlags& is_fixed,
          Buffer<Vertex>& node_of)
      : graph_(graph),
        tree_(parent),
        by_node_(VertexSets::from_labels(node_of, count_of(parent))),
        is_fixed_(is_fixed),
        node_of_(node_of),
        local_(positions_in({}, graph.size)) {}

  /// Thins the separator of `forest`, which is the chain of nodes down to the first branching, and then
  /// recurses. The last subtree below the chain is the black side, and the other subtrees are white.
  /// `arrivals` are the vertices that have been released into the forest from above.
  void thin(Forest forest, const VertexList& arrivals, int depth) {
    if (!is_worth_thinning(forest.size(), by_node_.count()) || depth > kDeepestLevel) return;
    Vertex below = forest.last;
    while (below >= forest.first && tree_.first(below) == forest.first) --below;
    if (below < forest.first) return;
    const Sides sides{{{tree_.first(below), below}, {forest.first, tree_.first(below) - 1}}};
    VertexList separator;
    std::copy_if(by_node_[below].end(), by_node_[forest.last].end(), std::back_inserter(separator),
                 [&](Vertex vertex) { return is_fixed_[vertex] == 0; });
    std::copy_if(arrivals.begin(), arrivals.end(), std::back_inserter(separator),
                 [&](Vertex vertex) { return node_of_[vertex] > below; });
    release(separator, sides);

    std::array<VertexList, 3> passed_on;
    for (const Vertex vertex : arrivals) {
      if (local_[vertex] == kNoVertex) passed_on[side_of(vertex, sides)].push_back(vertex);
    }
    for (const Vertex vertex : separator) {
      local_[vertex] = kNoVertex;
      passed_on[side_of(vertex, sides)].push_back(vertex);
    }
    for_each_task(2, true, [&](int side) { thin(sides[side], passed_on[side], depth + 1); });
  }

 private:
  using Sides = std::array<Forest, 2>;

  [[nodiscard]] Side side_of(Vertex vertex, const Sides& sides) const {
    if (node_of_[vertex] > sides[kBlack].last) return kSeparator;
    return node_of_[vertex] >= sides[kBlack].first ? kBlack : kWhite;
  }

  /// Finds the lightest separator inside `separator`, and moves the other vertices into the sides.
  void release(VertexSpan separator, const Sides& sides) {
    const ThreadShare share(threads_for(sides[kBlack].size() + sides[kWhite].size(), by_node_.count()));
    for (Vertex index = 0; index < count_of(separator); ++index) local_[separator[index]] = index;
    const auto attachments = tabulate(count_of(separator), [&](Vertex index) {
      unsigned bits = kFree;
      for (const Vertex neighbor : graph_.neighbors(separator[index])) bits |= 1U << side_of(neighbor, sides);
      return static_cast<std::uint8_t>(bits);
    });
    const Side larger = sides[kBlack].size() > sides[kWhite].size() ? kBlack : kWhite;
    place(separator,
          minimum_vertex_cuts(induced_subgraph(graph_, separator, local_.data()).view(),
                              attachments.data())[larger],
          sides);
  }

  /// Each released vertex goes as low in its side as its neighbours allow, breadth first from that side.
  void place(VertexSpan separator, const Buffer<Side>& cut, const Sides& sides) {
    constexpr Vertex kQueued = -2;
    const auto is_placed = [&](Vertex vertex) {
      if (local_[vertex] == kNoVertex) return node_of_[vertex] <= sides[kBlack].last;
      return cut[local_[vertex]] != kSeparator && node_of_[vertex] >= 0;
    };
    VertexList released;
    std::copy_if(separator.begin(), separator.end(), std::back_inserter(released),
                 [&](Vertex vertex) { return cut[local_[vertex]] != kSeparator; });
    for (const Vertex vertex : released) node_of_[vertex] = kNoVertex;
    VertexList queue;
    const auto enqueue = [&](Vertex vertex) { node_of_[queue.emplace_back(vertex)] = kQueued; };
    for (const Vertex vertex : released) {
      const VertexSpan around = graph_.neighbors(vertex);
      if (std::any_of(around.begin(), around.end(), is_placed)) enqueue(vertex);
    }
    VertexList nodes;
    for (Vertex head = 0; head < count_of(queue); ++head) {
      nodes.clear();
      for (const Vertex neighbor : graph_.neighbors(queue[head])) {
        if (node_of_[neighbor] == kNoVertex) enqueue(neighbor);
        if (is_placed(neighbor)) nodes.push_back(node_of_[neighbor]);
      }
      Vertex lowest = *std::min_element(nodes.begin(), nodes.end());
      for (const Vertex node : nodes) lowest = tree_.lift_to_path_of(lowest, node);
      node_of_[queue[head]] = lowest;
    }
    for (const Vertex vertex : released) {
      if (node_of_[vertex] == kNoVertex) node_of_[vertex] = sides[cut[local_[vertex]]].last;
    }
  }

  GraphView graph_;
  Ancestors tree_;
  VertexSets by_node_;  ///< The vertices, before any has moved.
  const VertexFlags& is_fixed_;
  Buffer<Vertex>& node_of_;
  Buffer<Vertex> local_;  ///< By vertex: its place in the separator that is being thinned, or kNoVertex.
};

}  // namespace

void thin_separators(const GraphView& graph, const Buffer<Vertex>& parent, const VertexFlags& is_fixed,
                     Buffer<Vertex>& node_of) {
  const PhaseTimer timer(Phase::MaxFlow);
  Thinner(graph, parent, is_fixed, node_of).thin({0, count_of(parent) - 1}, {}, 0);
}

}  // namespace terrace::detail
