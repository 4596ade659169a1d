#include "distributed/top_separators/thinning.hpp"

#include "distributed/graph/gather_scatter.hpp"
#include "levelnd/separator/corridor.hpp"

namespace terrace::detail {
namespace {

/// Thins one separator. The outer vertices are its two sides, with loads so large that balance plays no part.
void thin(GatheredGroup& separator) {
  constexpr Weight kSideLoad = 1 << 30;
  const Vertex count = separator.inner_count;
  Buffer<Weight> loads(count, 1);
  loads.resize(separator.graph.size(), kSideLoad);
  const CutGraph graph{separator.graph.view(), loads.data(), count};
  Bisection cut = Bisection::from_sides(graph, [&](Vertex vertex) {
    return vertex < count ? kSeparator : static_cast<Side>(separator.outer_labels[vertex - count]);
  });
  refine_by_flow(graph, cut, 0);
  std::copy_n(cut.side.begin(), count, separator.fields[0].begin());
}

/// For each node below a separator of `level`, the side on which it lies. The other nodes get kAbsent.
VertexList sides_of_nodes(const TopTree& tree, const std::vector<int>& level) {
  VertexList sides(tree.nodes.size(), GatherScatter::kAbsent);
  for (const int node : level) {
    for (const Side side : {kBlack, kWhite}) sides[tree.nodes[node].first_child + side] = side;
  }
  for (int node = TopTree::kRoot; node < count_of(sides); ++node)
    sides[node] = std::min(sides[node], sides[tree.nodes[node].parent]);
  return sides;
}

void thin_level(const DistributedGraph& graph, const std::vector<int>& level, int threads, TopTree& tree) {
  Buffer<Vertex> sides(graph.own_count(), kSeparator);
  GatherScatter transfer{tree.members(level, 0, graph.own_count()),
                         assign_to_ranks(tree.visits(level), graph.ranks().count()),
                         tree.node_of,
                         {sides.data()},
                         threads};
  const VertexList side_of_node = sides_of_nodes(tree, level);
  for (Vertex& label : transfer.labels) label = side_of_node[label];
  transfer.run(graph, thin);
  for (const Vertex member : transfer.groups.members()) {
    Vertex& node = tree.node_of[member];
    if (sides[member] != kSeparator) node = tree.nodes[node].first_child + sides[member];
  }
}

}  // namespace

void thin_top_separators(const DistributedGraph& graph, int threads, TopTree& tree) {
  const auto is_whole = [&](int node) { return tree.nodes[node].state == TopNode::State::Uncut; };
  for (std::vector<int> level{TopTree::kRoot};;) {
    level.erase(std::remove_if(level.begin(), level.end(), is_whole), level.end());
    if (level.empty()) break;
    thin_level(graph, level, threads, tree);
    for (const int node : std::exchange(level, {}))
      level.insert(level.end(), {tree.nodes[node].first_child, tree.nodes[node].first_child + 1});
  }
  graph.update_ghosts(tree.node_of);
}

}  // namespace terrace::detail
