#include "dissection/subtree.hpp"

#include <algorithm>
#include <cmath>

namespace terrace::detail {
namespace {

/// With each level, because a subtree is ever less likely to lie on the longest path.
constexpr double kPathWeightFall = 0.75;

/// Vertices to be ordered together, after subtrees that keep their own order.
struct Stage {
  VertexList vertices;
  std::vector<const Subtree*> earlier;
  VertexSets cliques;
  double earlier_flops = 0;
  double earlier_path = 0;

  void add_earlier(const Subtree& tree) {
    earlier.push_back(&tree);
    cliques.append(tree.last.cliques);
    earlier_flops += tree.flops;
    earlier_path = std::max(earlier_path, tree.path);
  }

  void add_separators(const Subtree& tree, int levels) {
    const int levels_below = tree.separator.empty() ? levels : levels - 1;
    for (const Subtree& child : tree.children) {
      if (levels_below == 0 || child.children.empty()) {
        add_earlier(child);
      } else {
        add_separators(child, levels_below);
      }
    }
    vertices.insert(vertices.end(), tree.separator.begin(), tree.separator.end());
  }

  void add_everything(const Subtree& tree) {
    for (const Subtree& child : tree.children) add_everything(child);
    vertices.insert(vertices.end(), tree.separator.begin(), tree.separator.end());
  }
};

/// Orders the stage, adopts it if it is the cheapest so far, and returns its flops.
double try_stage(Subtree& tree, const Stage& stage, MinimumFill& greedy, double path_weight = 0) {
  Elimination last = greedy.eliminate(stage.vertices, stage.cliques, tree.depth);
  const double flops = stage.earlier_flops + last.flops;
  const double path = stage.earlier_path + last.path;
  if (flops + path_weight * path < tree.flops + path_weight * tree.path) {
    tree.flops = flops;
    tree.path = path;
    tree.earlier = stage.earlier;
    tree.last = std::move(last);
  }
  return flops;
}

double try_without_dissection(Subtree& tree, MinimumFill& greedy) {
  Stage stage;
  stage.add_everything(tree);
  // Ties go by this order, and regular meshes fill least when they fall in a regular pattern.
  if (!tree.children.empty()) std::sort(stage.vertices.begin(), stage.vertices.end());
  return try_stage(tree, stage, greedy);
}

}  // namespace

void Subtree::choose_order(MinimumFill& greedy, const AssemblyEffort& effort) {
  if (children.empty()) {
    if (last.order.empty()) try_without_dissection(*this, greedy);
    return;
  }

  Stage parts;
  for (const Subtree& child : children) {
    parts.add_earlier(child);
    height = std::max(height, child.height);
    greedy_ratio += child.greedy_ratio * child.flops;
  }
  greedy_ratio /= parts.earlier_flops;
  if (separator.empty()) {
    flops = parts.earlier_flops;
    path = parts.earlier_path;
    earlier = std::move(parts.earlier);
    last.cliques = std::move(parts.cliques);
    return;
  }

  ++height;
  parts.vertices = separator;
  try_stage(*this, parts, greedy);
  const int most_levels =
      height >= effort.least_height || depth == 1 ? std::min(height, effort.multisection_levels) : 0;
  const double path_weight = effort.path_weight * std::pow(kPathWeightFall, depth - 1);
  for (int levels = depth <= effort.every_level_count_to ? 2 : std::max(2, most_levels);
       levels <= most_levels; ++levels) {
    Stage stage;
    stage.add_separators(*this, levels);
    try_stage(*this, stage, greedy, path_weight);
  }
  if (greedy_ratio < effort.greedy_while_below) {
    const double dissected = flops;
    greedy_ratio = try_without_dissection(*this, greedy) / dissected;
  }
}

void Subtree::try_undissected(VertexSpan vertices, MinimumFill& greedy) {
  Stage stage;
  stage.vertices.assign(vertices.begin(), vertices.end());
  try_stage(*this, stage, greedy);
}

void Subtree::append_order(VertexList& order) const {
  for (const Subtree* part : earlier) part->append_order(order);
  order.insert(order.end(), last.order.begin(), last.order.end());
}

}  // namespace terrace::detail
