// The outline of levelnd. docs/design.md explains its terms.
#include "levelnd/dissection/level_nd.hpp"

#include <cmath>
#include <optional>

#include "base/graph/scratch.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"
#include "base/support/thread_count.hpp"
#include "base/symbolic/singleton_supernodes.hpp"
#include "levelnd/dissection/dissection.hpp"
#include "levelnd/elimination/amd.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/reduction/hubs.hpp"
#include "levelnd/reduction/schur_complement.hpp"
#include "terrace/detail/forecast.hpp"

namespace terrace {
namespace detail {
namespace {

/// A thread that has fewer arcs than this to work on costs more time than it saves.
constexpr Offset kArcsPerThread = 4000;
/// An upper bound on the memory of a call, in bytes for each visit of one pass over its graph.
constexpr double kBytesPerVisit = 64;

/// Our own order of a whole graph, and AMD's order if AMD was run.
struct Candidates {
  CostedOrder own;
  std::optional<AmdOrder> amd;
};

void keep_cheaper(CostedOrder& best, CostedOrder other) {
  if (other.flops < best.flops) best = std::move(other);
}

bool starts_with_amd(const GraphView& graph, const Policy& policy) {
  if (policy.amd_suffices_below == 0) return false;
  const GraphFacts facts{graph.size, graph.arc_count(), chain_share(graph), count_of(find_hubs(graph))};
  const std::optional<double> limit = limit_for_starting_with_amd(facts, graph.total_weight(), policy);
  return limit && !may_break_even({0, *limit}, graph.size, graph.offsets, graph.targets);
}

/// Returns AMD's order, or nothing if that order has so many flops that a dissection is worth its time.
std::optional<VertexList> amd_order_if_cheap(const GraphView& graph, const Policy& policy) {
  const double most_flops = policy.amd_suffices_below * PieceSize{graph.size, graph.arc_count()}.visits();
  const AmdOrder amd = amd_order_of(graph, VertexFlags(graph.size));
  if (amd.estimated_flops > most_flops) return std::nullopt;
  EliminationTree tree = postordered_tree(graph, amd.order);
  const double flops = amd.estimated_flops > 0 ? amd.estimated_flops : count_factor(graph, tree).flops;
  if (flops > most_flops) return std::nullopt;
  trace_plan(0, "AMD's order", graph.size);
  if (!merges_singletons_after_amd({graph.size, graph.arc_count()}, flops, policy))
    return std::move(tree.order);
  return merge_singleton_supernodes(graph, std::move(tree), flops, policy.flops_per_supernode);
}

AmdFacts amd_facts(const GraphView& graph, const ReducedGraph& reduced, double reduced_flops,
                   bool has_greedy_order) {
  AmdFacts facts{graph.total_weight(), reduced.facts().hubs, reduced.eliminated_flops() + reduced_flops,
                 least_flops(graph), has_greedy_order};
  for (const Vertex hub : find_hubs(graph)) {
    if (!is_dense_row(graph.degree(hub), graph.size, true))
      facts.hub_passes += std::pow(graph.degree(hub), 2) / static_cast<double>(graph.arc_count());
  }
  return facts;
}

VertexList order_block(const GraphView& graph, const LastBlock& block, const Policy& policy,
                       const Options& options);

/// The greedy order that competes with the dissection of a network. If most vertices are satellites, they are
/// eliminated first, and the other vertices follow in an order found on their Schur complement.
CostedOrder order_network_greedily(const ReducedGraph& reduced, const VertexList& vertices,
                                   const Policy& policy, const Options& options) {
  const GraphView graph = reduced.graph();
  VertexList centres;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    if (!is_satellite(graph, vertex)) centres.push_back(vertex);
  }
  if (!is_mostly_satellites(reduced.facts(), graph.size - count_of(centres)))
    return order_greedily(reduced, vertices);
  centres = order_block(graph, LastBlock(graph.size, centres), policy, options);
  const Buffer<Vertex> turns = positions_in(centres, graph.size);
  VertexList stage_of;
  for (const Vertex vertex : vertices) stage_of.push_back(turns[vertex] - kNoVertex);
  VertexSets stages = VertexSets::from_labels(stage_of, count_of(centres) + 1);
  translate(stages.members(), vertices);
  return order_greedily(reduced, stages);
}

/// Lets dissections and a greedy order compete on the reduced graph, and expands the winner.
Candidates find_candidates(const GraphView& graph, const VertexFlags& last, const ReducedGraph& reduced,
                           Ancestry above, const Policy& policy, const Options& options) {
  VertexList vertices = reduced.free_vertices();
  above.is_in_network = is_network(reduced.facts());
  above.has_greedy_order = starts_with_greedy_order(count_of(vertices), above, policy.main());
  const VertexList same_vertices = above.has_greedy_order ? vertices : VertexList();
  CostedOrder best;
  std::optional<CostedOrder> greedy;
  run_both(
      above.has_greedy_order, [&] { best = dissect(reduced, std::move(vertices), above, policy, options); },
      [&] {
        if (above.has_greedy_order) greedy = order_network_greedily(reduced, same_vertices, policy, options);
      });
  // So that its flops compare with those of the attempts, which dissect() has recounted.
  if (greedy && policy.attempts.size() > 1) reduced.recount(*greedy);
  if (greedy) keep_cheaper(best, std::move(*greedy));

  const double flops = best.flops;
  Candidates found;
  run_both(
      true, [&] { found.own = reduced.expand(std::move(best), policy.flops_per_supernode); },
      [&] {
        if (asks_amd(amd_facts(graph, reduced, flops, greedy.has_value()), policy.amd))
          found.amd = amd_order_of(graph, last);
      });
  return found;
}

VertexList order_all(const GraphView& graph, const Ancestry& above, const Policy& policy,
                     const Options& options) {
  const VertexFlags none(graph.size);
  const ReducedGraph reduced(graph, none, policy.corners);
  auto [best, amd] = find_candidates(graph, none, reduced, above, policy, options);
  if (amd && !best.is_exact) best = reduced.counted(best.order);
  if (amd && amd->least_flops < best.flops) keep_cheaper(best, reduced.counted(amd->order));
  return std::move(best.order);
}

/// Orders the last block: by dissection if its Schur complement is sparse, and otherwise greedily.
VertexList order_block(const GraphView& graph, const LastBlock& block, const Policy& policy,
                       const Options& options) {
  const VertexSets cliques = schur_cliques(graph, block);
  const std::optional<Graph> schur = schur_graph(graph, block, cliques);
  if (!schur) return order_greedily(graph, block.members, cliques);
  VertexList order = order_all(view_of(*schur), first_ancestry(policy.main()), policy, options);
  translate(order, block.members);
  return order;
}

/// The fill inside the block does not depend on the order of the rest, so the two are ordered separately.
VertexList order_with_block_last(const GraphView& graph, const Policy& policy, const Options& options) {
  const LastBlock block(graph.size, options.last);
  const auto is_free = [&](Vertex vertex) { return block.is_member[vertex] == 0; };
  const auto block_last = [&](VertexList order) {
    std::stable_partition(order.begin(), order.end(), is_free);
    return order;
  };
  const VertexList block_order = order_block(graph, block, policy, options);
  const auto with_our_block = [&](VertexList order) {
    order = block_last(std::move(order));
    std::copy_backward(block_order.begin(), block_order.end(), order.end());
    return order;
  };
  const ReducedGraph reduced(graph, block.is_member, policy.corners);
  auto [own, amd] =
      find_candidates(graph, block.is_member, reduced, first_ancestry(policy.main()), policy, options);
  if (!amd) return with_our_block(std::move(own.order));
  CostedOrder best = reduced.counted(with_our_block(std::move(own.order)));
  for (const VertexList& order : {with_our_block(amd->order), amd->order})
    keep_cheaper(best, reduced.counted(order));
  return block_last(std::move(best.order));
}

}  // namespace

EliminationTree order_inside_boundary(const GraphView& graph, Vertex inner_count, const Ancestry& above,
                                      Policy policy, const Options& options) {
  if (inner_count == graph.size) {
    const VertexList order = order_all(graph, above, policy, options);
    return postordered_tree(graph, order);
  }
  VertexFlags is_boundary(graph.size);
  std::fill(is_boundary.begin() + inner_count, is_boundary.end(), 1);
  policy.amd = {};
  const ReducedGraph reduced(graph, is_boundary, policy.corners);
  CostedOrder own = find_candidates(graph, is_boundary, reduced, above, policy, options).own;
  if (own.parent.empty()) return postordered_tree(graph, own.order);
  return {std::move(own.order), std::move(own.parent)};
}

Permutation level_nd_with(const Graph& graph, const Policy& policy, const Options& options) {
  check_threads(options.threads);
  const GraphView view = view_of(graph);
  const auto bytes =
      static_cast<std::int64_t>(kBytesPerVisit * PieceSize{view.size, view.arc_count()}.visits());
  return with_arena(graph, [&] {
    if (options.last.empty() && starts_with_amd(view, policy)) {
      if (const std::optional<VertexList> order = amd_order_if_cheap(view, policy))
        return permutation_of(*order);
    }
    Permutation permutation;
    run_in_team(team_size(options.threads, view.arc_count() / kArcsPerThread, bytes), [&] {
      const VertexList order = options.last.empty()
                                   ? order_all(view, first_ancestry(policy.main()), policy, options)
                                   : order_with_block_last(view, policy, options);
      permutation = permutation_of(order);
    });
    return permutation;
  });
}

}  // namespace detail

Permutation level_nd(const Graph& graph, const Options& options) {
  return detail::level_nd_with(graph, detail::policy_of(options), options);
}

}  // namespace terrace
