#include "distributed/top_separators/top_tree.hpp"

#include "distributed/graph/ranks.hpp"

namespace terrace::detail {

VertexSets TopTree::members(const std::vector<int>& chosen, Vertex first, Vertex end) const {
  VertexList set_of_node(nodes.size(), kNoVertex);
  for (int set = 0; set < count_of(chosen); ++set) set_of_node[chosen[set]] = set;
  auto sorted = Buckets<Vertex>::of(count_of(chosen), [&](const auto& add) {
    for (Vertex vertex = first; vertex < end; ++vertex) {
      if (const Vertex set = set_of_node[node_of[vertex]]; set != kNoVertex) add(set, vertex);
    }
  });
  return {VertexList(sorted.items.begin(), sorted.items.end()),
          {sorted.starts.begin() + 1, sorted.starts.end()}};
}

std::vector<int> TopTree::nodes_in(TopNode::State state) const {
  std::vector<int> found;
  for (int node = 0; node < count_of(nodes); ++node) {
    if (nodes[node].state == state) found.push_back(node);
  }
  return found;
}

std::vector<double> TopTree::visits(const std::vector<int>& chosen) const {
  std::vector<double> found(chosen.size());
  std::transform(chosen.begin(), chosen.end(), found.begin(),
                 [&](int node) { return nodes[node].size.visits(); });
  return found;
}

int TopTree::lift_to_path_of(int node, int other) const {
  int common = node;
  for (int above_other = other; common != above_other;) {
    int& later = common > above_other ? common : above_other;
    later = nodes[later].parent;
  }
  return common == other ? node : common;
}

bool TopTree::separates(const GraphView& rows) const {
  for (Vertex vertex = 0; vertex < rows.size; ++vertex) {
    for (const Vertex neighbor : rows.neighbors(vertex)) {
      if (lift_to_path_of(node_of[vertex], node_of[neighbor]) != node_of[vertex]) return false;
    }
  }
  return true;
}

}  // namespace terrace::detail
