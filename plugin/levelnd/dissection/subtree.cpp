#include "levelnd/dissection/subtree.hpp"

#include <algorithm>
#include <cmath>

#include "base/support/assertion.hpp"
#include "levelnd/elimination/multisector.hpp"
#include "levelnd/policy/graph_rules.hpp"

namespace terrace::detail {
namespace {

/// The path weight falls by this factor a level, as deeper subtrees lie less often on the longest path.
constexpr double kPathWeightFall = 0.75;

/// One way to order a subtree: vertices to be ordered in stages, after subtrees that keep their own order.
struct Candidate {
  VertexSets stages;
  std::vector<const Subtree*> earlier;
  VertexSets cliques;
  double earlier_flops = 0;
  double earlier_path = 0;
  bool is_exact = true;

  void add_earlier(const Subtree& tree) {
    earlier.push_back(&tree);
    cliques.append(tree.last.cliques);
    is_exact &= tree.is_exact;
    earlier_flops += tree.flops;
    earlier_path = std::max(earlier_path, tree.path);
  }

  /// Adds each separator as a stage after its two sides, down to the subtrees that satisfy `keeps_order`.
  template <class KeepsOrder>
  void add_dissected(const Subtree& tree, const KeepsOrder& keeps_order) {
    for (const Subtree& child : tree.children)
      keeps_order(child) ? add_earlier(child) : add_dissected(child, keeps_order);
    if (!tree.separator.empty()) stages.add_set(tree.separator);
  }

  void add_dissected(const Subtree& tree) {
    add_dissected(tree, [](const Subtree& below) { return below.has_order(); });
  }

  /// Appends the top `levels` levels of separators to `top`, and adds all below them to this candidate.
  void add_below(const Subtree& tree, int levels, VertexList& top) {
    const int levels_below = tree.separator.empty() ? levels : levels - 1;
    for (const Subtree& child : tree.children) {
      if (levels_below > 0 && !child.children.empty()) {
        add_below(child, levels_below, top);
      } else {
        child.has_order() ? add_earlier(child) : add_dissected(child);
      }
    }
    top.insert(top.end(), tree.separator.begin(), tree.separator.end());
  }
};

void list_vertices(const Subtree& tree, VertexList& vertices) {
  for (const Subtree& child : tree.children) list_vertices(child, vertices);
  vertices.insert(vertices.end(), tree.separator.begin(), tree.separator.end());
}

/// Carries out the candidate, adopts it if it is the cheapest so far, and returns its flops.
double try_candidate(Subtree& tree, Candidate candidate, MinimumFill& greedy, double path_weight = 0) {
  Elimination last;
  if (candidate.stages.count() == 0) {
    last.cliques = std::move(candidate.cliques);
  } else {
    last = greedy.eliminate(candidate.stages, candidate.cliques, tree.depth);
  }
  const double flops = candidate.earlier_flops + last.flops;
  const double path = candidate.earlier_path + last.path;
  if (flops + path_weight * path < tree.flops + path_weight * tree.path) {
    tree.flops = flops;
    tree.path = path;
    tree.is_exact = candidate.is_exact;
    tree.earlier = std::move(candidate.earlier);
    tree.last = std::move(last);
  }
  return flops;
}

Candidate dissected(const Subtree& tree) {
  Candidate candidate;
  candidate.add_dissected(tree);
  return candidate;
}

Candidate multisection(const Subtree& tree, int levels) {
  Candidate candidate;
  VertexList top;
  candidate.add_below(tree, levels, top);
  candidate.stages.add_set(top);
  return candidate;
}

int height_of(const Subtree& tree, int most) {
  int height = 0;
  const int own = tree.separator.empty() ? 0 : 1;
  for (auto child = tree.children.begin(); child != tree.children.end() && height < most; ++child)
    height = std::max(height, own + height_of(*child, most - own));
  return height;
}

/// Tries a greedy order of the whole subtree, and returns its flops over those of the best order before it.
double try_without_dissection(Subtree& tree, MinimumFill& greedy) {
  VertexList vertices;
  list_vertices(tree, vertices);
  // Minimum fill breaks ties by this order, and regular meshes fill least when ties are broken regularly.
  std::sort(vertices.begin(), vertices.end());
  const double dissected_flops = tree.flops;
  Candidate undissected;
  undissected.stages.add_set(vertices);
  return try_candidate(tree, std::move(undissected), greedy) / dissected_flops;
}

void append_order(const Subtree& tree, VertexList& order) {
  for (const Subtree* below : tree.earlier) append_order(*below, order);
  order.insert(order.end(), tree.last.order.begin(), tree.last.order.end());
}

double greedy_ratio_below(const Subtree& tree) {
  double greedy = 0;
  double dissected = 0;
  for (const Subtree& child : tree.children) {
    greedy += child.greedy_ratio * child.flops;
    dissected += child.flops;
  }
  return greedy / dissected;
}

}  // namespace

void Subtree::choose_order(MinimumFill& greedy, const AssemblyEffort& effort) {
  if (children.empty() && has_order()) return;
  try_candidate(*this, dissected(*this), greedy);
  if (children.empty() || effort.multisection_levels == 0) return;
  greedy_ratio = greedy_ratio_below(*this);
  if (separator.empty()) return;
  const double path_weight = effort.path_weight * std::pow(kPathWeightFall, depth - 1);
  for (int levels = 2, most = height_of(*this, effort.multisection_levels); levels <= most; ++levels)
    try_candidate(*this, multisection(*this, levels), greedy, path_weight);
  if (greedy_ratio < effort.most_greedy_ratio) greedy_ratio = try_without_dissection(*this, greedy);
}

void Subtree::order_component(MinimumFill& greedy, const AssemblyEffort& effort, Vertex subdomain_size,
                              Random random) {
  const bool anneals = !children.empty() && !separator.empty() && effort.annealing > 0;
  if (!anneals || effort.multisection_levels > 0) choose_order(greedy, effort);
  if (!anneals) return;
  Candidate candidate;
  candidate.add_dissected(*this, [&](const Subtree& below) {
    return below.has_order() && (below.size <= subdomain_size || below.earlier.empty());
  });
  const GraphView& graph = greedy.context().graph;
  const double visits = PieceSize{graph.size, graph.arc_count()}.visits() * size / graph.size;
  const std::optional<MergeCost> estimate =
      reorder_separators(greedy.context(), candidate.stages, candidate.cliques, depth,
                         {annealing_steps(visits, effort), effort.path_weight, random});
  if (!estimate || effort.counts_exactly || has_order()) {
    try_candidate(*this, std::move(candidate), greedy, effort.path_weight);
    return;
  }
  flops = candidate.earlier_flops + estimate->flops;
  is_exact = false;
  earlier = std::move(candidate.earlier);
  last.order = std::move(candidate.stages.members());
}

void Subtree::try_greedily(VertexSets stages, MinimumFill& greedy) {
  Candidate candidate;
  candidate.stages = std::move(stages);
  try_candidate(*this, std::move(candidate), greedy);
}

CostedOrder Subtree::order() const {
  TERRACE_ASSERT(has_order());
  CostedOrder result{{}, flops, is_exact};
  result.order.reserve(size);
  append_order(*this, result.order);
  return result;
}

}  // namespace terrace::detail
