#include <array>
#include <stdexcept>
#include <string>

#include "base/graph/scratch.hpp"
#include "base/graph/vertex_sets.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "terrace/separator.hpp"

namespace terrace {
namespace detail {
namespace {

constexpr int kDeepest = 24;
/// A separator grows until no subtree below it has more than this share of the rows there. A lower value
/// balances the sides better, but makes a separator absorb the separators below it.
constexpr double kMostShare = 0.7;

/// Hands the subtrees of an elimination tree to the nodes of a binary one.
class Splitter {
 public:
  Splitter(const GraphView& graph, const EliminationTree& tree, int depth)
      : leaves_(Vertex{1} << depth), parent_(tree.parent), rows_(graph.size), nodes_(graph.size, kNoVertex) {
    VertexList labels(graph.size);
    for (Vertex place = 0; place < graph.size; ++place) {
      rows_[place] += graph.weights[tree.order[place]];
      labels[place] = parent_[place] + 1;
      if (parent_[place] != kNoVertex) rows_[parent_[place]] += rows_[place];
    }
    children_ = VertexSets::from_labels(labels, graph.size + 1);
  }

  /// Returns the node of the binary tree for each position in the elimination tree.
  Buffer<Vertex> run() {
    split({children_[0].begin(), children_[0].end()}, 2 * leaves_ - 2);
    for (Vertex place = count_of(nodes_) - 1; place >= 0; --place) {
      if (nodes_[place] == kNoVertex) nodes_[place] = nodes_[parent_[place]];
    }
    return std::move(nodes_);
  }

 private:
  void split(VertexList roots, Vertex node) {
    if (roots.empty() || node < leaves_) {
      for (const Vertex root : roots) nodes_[root] = node;
      return;
    }
    const auto is_lighter = [&](Vertex one, Vertex other) {
      return std::pair(rows_[one], one) < std::pair(rows_[other], other);
    };
    std::make_heap(roots.begin(), roots.end(), is_lighter);
    double total = 0;
    for (const Vertex root : roots) total += rows_[root];
    while (!roots.empty() && rows_[roots.front()] > kMostShare * total) {
      const Vertex top = roots.front();
      std::pop_heap(roots.begin(), roots.end(), is_lighter);
      roots.pop_back();
      nodes_[top] = node;
      total -= rows_[top];
      for (const Vertex child : children_[top + 1]) {
        total += rows_[child];
        roots.push_back(child);
        std::push_heap(roots.begin(), roots.end(), is_lighter);
      }
    }
    std::sort_heap(roots.begin(), roots.end(), is_lighter);
    std::array<VertexList, 2> sides;
    std::array<Offset, 2> rows{};
    for (auto root = roots.rbegin(); root != roots.rend(); ++root) {
      const int side = static_cast<int>(rows[1] < rows[0]);
      sides[side].push_back(*root);
      rows[side] += rows_[*root];
    }
    for (const int side : {0, 1}) split(std::move(sides[side]), 2 * (node - leaves_) + side);
  }

  Vertex leaves_;
  const Buffer<Vertex>& parent_;
  VertexList rows_;      ///< By position: the number of rows in its subtree.
  VertexSets children_;  ///< Set 0 holds the roots, and set p + 1 the children of position p.
  Buffer<Vertex> nodes_;
};

}  // namespace
}  // namespace detail

BinarySeparatorTree binary_separator_tree(const Graph& graph, const Permutation& permutation, int depth) {
  if (depth < 0 || depth > detail::kDeepest)
    throw std::invalid_argument("depth is " + std::to_string(depth) + "; use 0 to " +
                                std::to_string(detail::kDeepest));
  const detail::GraphView view = detail::checked_view(graph, permutation);
  const detail::EliminationTree tree = postordered_tree(view, permutation.old_of_new());
  const detail::Buffer<Vertex> nodes = detail::Splitter(view, tree, depth).run();
  std::vector<Vertex> sizes((std::size_t{2} << depth) - 1);
  for (const Vertex node : nodes) ++sizes[node];
  detail::VertexSets by_node = detail::VertexSets::from_labels(nodes, detail::count_of(sizes));
  detail::translate(by_node.members(), tree.order);
  return {detail::permutation_of(by_node.members()), std::move(sizes)};
}

}  // namespace terrace
