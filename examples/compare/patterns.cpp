#include "compare/patterns.hpp"

#include <algorithm>
#include <utility>

#include "terrace/metrics.hpp"
#include "terrace/separator.hpp"

namespace terrace::compare {
namespace {

constexpr Vertex kNoVertex = -1;

/// Separators are marked this many levels down, where they part subtrees above this share of the rows.
constexpr int kMarkedLevels = 3;
constexpr Vertex kLargeSubtreeDivisor = 32;

/// By vertex. A node counts if it joins large subtrees and is smaller than they are together.
std::vector<bool> in_top_separators(const Graph& graph, const Permutation& permutation) {
  const Vertex leaf_size = graph.size() / kLargeSubtreeDivisor;
  const SeparatorTree tree = separator_tree(graph, permutation, leaf_size);
  struct Node {
    Vertex own = 0;
    Vertex below = 0;
    int large_children = 0;
    int depth = 0;
  };
  std::vector<Node> nodes(tree.parent.size());
  for (const Vertex node : tree.node_of_vertex) ++nodes[node].own;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (tree.parent[node] == kNoVertex) continue;
    const Vertex size = nodes[node].own + nodes[node].below;
    nodes[tree.parent[node]].below += size;
    nodes[tree.parent[node]].large_children += size > leaf_size ? 1 : 0;
  }
  for (std::size_t node = nodes.size(); node-- > 0;) {
    if (tree.parent[node] != kNoVertex) nodes[node].depth = nodes[tree.parent[node]].depth + 1;
  }
  std::vector<bool> marked(graph.size());
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    const Node& node = nodes[tree.node_of_vertex[vertex]];
    marked[vertex] = node.depth < kMarkedLevels && node.large_children > 1 && node.own < node.below / 2;
  }
  return marked;
}

class Binner {
 public:
  Binner(const Graph& graph, const Permutation& permutation, Vertex most_bins)
      : graph_(graph),
        tree_(factor_pattern(graph, permutation)),
        marked_(in_top_separators(graph, permutation)),
        side_(std::min(graph.size(), most_bins)),
        bin_of_(graph.size()) {
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
      bin_of_[vertex] =
          static_cast<Vertex>(std::int64_t{permutation.new_of_old()[vertex]} * side_ / graph.size());
    }
  }

  [[nodiscard]] BinnedPattern matrix() const {
    BinnedPattern pattern = diagonal();
    for (Vertex row = 0; row < graph_.size(); ++row) {
      for (Offset entry = graph_.offsets()[row]; entry < graph_.offsets()[row + 1]; ++entry) {
        const Vertex column = graph_.neighbors()[entry];
        add(pattern.at(bin_of_[row], bin_of_[column]), 1, marked_[row] || marked_[column]);
      }
    }
    return pattern;
  }

  /// Column counts, taken once for each band of rows; separator rows are a band of their own.
  [[nodiscard]] BinnedPattern factor() const {
    std::vector<std::vector<std::pair<Vertex, Vertex>>> bands(2 * static_cast<std::size_t>(side_));
    for (const auto& [row, from, to] : tree_.paths)
      bands[2 * bin_of_[row] + (marked_[row] ? 1 : 0)].emplace_back(from, to);
    BinnedPattern pattern = diagonal();
    std::vector<Vertex> counts(graph_.size());
    for (Vertex band = 0; band < 2 * side_; ++band) {
      Vertex first = graph_.size();
      Vertex last = 0;
      for (const auto& [from, to] : bands[band]) {
        ++counts[from];
        --counts[to];
        first = std::min(first, from);
        last = std::max(last, to);
      }
      for (Vertex column = first; column <= last; ++column) {
        const Vertex count = std::exchange(counts[column], 0);
        if (count == 0) continue;
        counts[tree_.parent[column]] += count;
        add(pattern.at(band / 2, bin_of_[tree_.vertex_of_node[column]]), count, band % 2 == 1);
      }
    }
    return pattern;
  }

 private:
  static void add(BinnedPattern::Bin& bin, Vertex entries, bool in_separator) {
    bin.entries += entries;
    bin.in_separator |= in_separator;
  }

  [[nodiscard]] BinnedPattern diagonal() const {
    BinnedPattern pattern{side_, std::vector<BinnedPattern::Bin>(static_cast<std::size_t>(side_) * side_)};
    for (Vertex vertex = 0; vertex < graph_.size(); ++vertex)
      add(pattern.at(bin_of_[vertex], bin_of_[vertex]), 1, marked_[vertex]);
    return pattern;
  }

  const Graph& graph_;
  FactorPattern tree_;
  std::vector<bool> marked_;
  Vertex side_;
  std::vector<Vertex> bin_of_;
};

}  // namespace

Patterns binned_patterns(const Graph& graph, const Permutation& permutation, Vertex most_bins) {
  const Binner binner(graph, permutation, most_bins);
  return {binner.matrix(), binner.factor()};
}

}  // namespace terrace::compare
