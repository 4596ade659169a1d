// The outline of levelnd. docs/design.md explains its words.
#include "dissection/level_nd.hpp"

#include <optional>

#include "dissection/dissection.hpp"
#include "dissection/rivals.hpp"
#include "elimination/amd.hpp"
#include "graph/scratch.hpp"
#include "reduction/last_block.hpp"
#include "support/parallel.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace {
namespace detail {
namespace {

/// Another thread costs more than it saves below this many arcs for it.
constexpr Offset kArcsPerThread = 4000;
/// Up to this many rows AMD takes no time worth saving, so it is always asked.
constexpr Vertex kSmallGraph = 5000;

/// An order of a whole graph, and AMD's if that was asked.
struct Finalists {
  CostedOrder own;
  std::optional<AmdOrder> amd;
};

/// Shrinks the graph, lets dissections and a greedy order compete on what is left, and expands the winner.
Finalists find_finalists(const GraphView& graph, const VertexFlags& last, const DissectionEffort& effort,
                         const Options& options) {
  const Kernel kernel(graph, last);
  Finalists found;
  const auto ask_amd_to_beat = [&](double kernel_flops) {
    if (found.amd || effort.amd == AmdUse::Never) return;
    if (effort.amd == AmdUse::AmongHubs && kernel.hubs().empty()) return;
    if (effort.amd == AmdUse::Always || graph.total_weight() <= kSmallGraph ||
        can_amd_win(graph, kernel.eliminated_flops() + kernel_flops))
      found.amd = amd_order_of(graph, last);
  };

  VertexList vertices = kernel.free_vertices();
  const bool has_rival =
      effort.has_greedy_rival && count_of(vertices) > effort.leaf_size && is_network(kernel);
  const VertexList rival_vertices = has_rival ? vertices : VertexList();
  CostedOrder best;
  CostedOrder greedy;
  run_both(
      has_rival, [&] { best = dissect(kernel, std::move(vertices), effort, options, has_rival); },
      [&] {
        if (!has_rival) return;
        greedy = order_greedily(kernel, rival_vertices, effort);
        ask_amd_to_beat(greedy.flops);
      });
  if (has_rival && greedy.flops < best.flops) best = std::move(greedy);

  const double flops = best.flops;
  run_both(
      true, [&] { found.own = kernel.expand(std::move(best), effort.flops_per_supernode); },
      [&] { ask_amd_to_beat(flops); });
  return found;
}

CostedOrder counted(const GraphView& graph, const VertexList& order) {
  EliminationTree tree = postordered_tree(graph, order);
  const double flops = count_factor(graph, tree).flops;
  return {std::move(tree.order), flops};
}

VertexList order_all(const GraphView& graph, const DissectionEffort& effort, const Options& options) {
  auto [best, amd] = find_finalists(graph, VertexFlags(graph.size), effort, options);
  if (amd && !best.is_exact) best = counted(graph, best.order);
  if (amd && amd->least_flops < best.flops) {
    if (CostedOrder other = counted(graph, amd->order); other.flops < best.flops) best = std::move(other);
  }
  return std::move(best.order);
}

/// The Schur complement is dissected in turn where it is sparse, and otherwise ordered greedily.
VertexList order_block(const GraphView& graph, const LastBlock& block, const DissectionEffort& effort,
                       const Options& options) {
  const VertexSets cliques = schur_cliques(graph, block);
  const std::optional<Graph> schur = schur_graph(graph, block, cliques);
  if (!schur) return order_greedily(graph, block.members, cliques);
  VertexList order = order_all(view_of(*schur), effort, options);
  translate(order, block.members);
  return order;
}

/// The fill inside the block does not depend on the order of the rest, so the two are found apart.
VertexList order_with_block_last(const GraphView& graph, const DissectionEffort& effort,
                                 const Options& options) {
  const LastBlock block(graph.size, options.last);
  const auto is_free = [&](Vertex vertex) { return block.is_member[vertex] == 0; };
  const auto block_last = [&](VertexList order) {
    std::stable_partition(order.begin(), order.end(), is_free);
    return order;
  };
  const VertexList block_order = order_block(graph, block, effort, options);
  const auto with_our_block = [&](VertexList order) {
    order = block_last(std::move(order));
    std::copy_backward(block_order.begin(), block_order.end(), order.end());
    return order;
  };
  auto [own, amd] = find_finalists(graph, block.is_member, effort, options);
  if (!amd) return with_our_block(std::move(own.order));
  CostedOrder best = counted(graph, with_our_block(std::move(own.order)));
  for (const VertexList& order : {with_our_block(amd->order), amd->order}) {
    if (CostedOrder other = counted(graph, order); other.flops < best.flops) best = std::move(other);
  }
  return block_last(std::move(best.order));
}

}  // namespace

EliminationTree order_inside_halo(const GraphView& graph, Vertex inner_count, DissectionEffort effort,
                                  const Options& options) {
  if (inner_count == graph.size) {
    const VertexList order = order_all(graph, effort, options);
    return postordered_tree(graph, order);
  }
  VertexFlags is_halo(graph.size);
  std::fill(is_halo.begin() + inner_count, is_halo.end(), 1);
  effort.amd = AmdUse::Never;
  CostedOrder own = find_finalists(graph, is_halo, effort, options).own;
  if (own.parent.empty()) return postordered_tree(graph, own.order);
  return {std::move(own.order), std::move(own.parent)};
}

Permutation level_nd_with(const Graph& graph, const DissectionEffort& effort, const Options& options) {
  const GraphView view = view_of(graph);
  return with_arena(graph, [&] {
    VertexList order;
    run_in_team(team_size(options.threads, view.arc_count() / kArcsPerThread), [&] {
      order = options.last.empty() ? order_all(view, effort, options)
                                   : order_with_block_last(view, effort, options);
    });
    return permutation_of(order);
  });
}

}  // namespace detail

Permutation level_nd(const Graph& graph, const Options& options) {
  return detail::level_nd_with(graph, detail::dissection_effort(options), options);
}

}  // namespace terrace
