#include "dissection/level_nd.hpp"

#include <optional>

#include "dissection/dissection.hpp"
#include "dissection/kernel.hpp"
#include "elimination/amd.hpp"
#include "elimination/minimum_fill.hpp"
#include "graph/last_block.hpp"
#include "graph/subgraph.hpp"
#include "support/parallel.hpp"
#include "symbolic/elimination_tree.hpp"

namespace terrace {
namespace detail {
namespace {

/// A vertex with this many times the mean degree marks a network, where greedy orders often win.
constexpr double kHubFactor = 8;
/// A greedy order of the whole costs little once the graph has shrunk to this share of its rows.
constexpr double kCheapShare = 0.6;
/// AMD's own count is high by far less than this, so above it the exact count is not needed.
constexpr double kAmdEstimateMargin = 1.1;
/// Another thread costs more than it saves below this many arcs for it.
constexpr Offset kArcsPerThread = 4000;

bool has_hubs(const GraphView& graph) {
  return static_cast<double>(graph.largest_degree()) * graph.size >
         kHubFactor * static_cast<double>(graph.arc_count());
}

bool is_greedy_worth_trying(const GraphView& graph, const GraphView& kernel, const DissectionEffort& effort) {
  return has_hubs(kernel) || (effort.compare_with_amd && kernel.size < kCheapShare * graph.total_weight());
}

CostedOrder counted(const GraphView& graph, const VertexList& order) {
  EliminationTree tree = postordered_tree(graph, order);
  const double flops = count_factor(graph, tree).flops;
  return {std::move(tree.order), flops};
}

struct Candidates {
  CostedOrder dissected;
  AmdOrder amd;
};

/// Dissects `graph` while another thread runs AMD on `free_graph`, its part that is not `last`.
Candidates find_candidates(const GraphView& graph, VertexFlags last, const GraphView& free_graph,
                           const DissectionEffort& effort, const Options& options) {
  Candidates found;
  std::optional<Kernel> kernel;
  std::optional<Dissection> dissection;
  FirstError amd_error;
  const auto run_amd = [&] {
    if (effort.compare_with_amd) found.amd = amd_order_of(free_graph);
  };
  const int threads = team_size(options.threads, graph.arc_count() / kArcsPerThread);
  // AMD best runs at once, on a thread that would wait for the first separator.
  const bool amd_waits = should_spare_memory(graph.arc_count(), threads);
  Milestone top_is_cut([&] {
    if (amd_waits) run_amd();
  });
  run_in_team(threads, [&] {
    if (!amd_waits) start_task(amd_error, run_amd);
    kernel.emplace(graph, std::move(last));
    Piece root = Piece::of(kernel->graph(), kernel->free_vertices(), kernel->halo(), threads);
    const bool try_greedy = is_greedy_worth_trying(graph, root.graph, effort);
    dissection.emplace(*kernel, std::move(root), effort, options, try_greedy, top_is_cut);
    top_is_cut.release();
  });
  amd_error.rethrow();
  CostedOrder inner = dissection->result();
  dissection.reset();
  found.dissected = kernel->expand(std::move(inner));
  return found;
}

VertexList order_all(const GraphView& graph, const DissectionEffort& effort, const Options& options) {
  auto [best, amd] = find_candidates(graph, VertexFlags(graph.size), graph, effort, options);
  if (effort.compare_with_amd &&
      (amd.has_dense_rows || amd.flops_estimate <= kAmdEstimateMargin * best.flops)) {
    if (CostedOrder other = counted(graph, amd.order); other.flops < best.flops) best = std::move(other);
  }
  return std::move(best.order);
}

/// The Schur complement is dissected in turn where it is sparse, and otherwise ordered greedily.
VertexList order_block(const GraphView& graph, const LastBlock& block, const DissectionEffort& effort,
                       const Options& options) {
  const VertexSets cliques = schur_cliques(graph, block);
  if (const std::optional<Graph> schur = schur_graph(graph, block, cliques)) {
    VertexList order = order_all(view_of(*schur), effort, options);
    translate(order, block.members);
    return order;
  }
  const Buffer<Depth> depths(graph.size, 0);
  return MinimumFill(graph, depths.data()).eliminate(block.members, cliques, 0, PivotRule::DampedFill).order;
}

VertexList order_with_block_last(const GraphView& graph, const DissectionEffort& effort,
                                 const Options& options) {
  const LastBlock block(graph.size, options.last);
  const VertexList block_order = order_block(graph, block, effort, options);
  const auto with_block_last = [&](VertexList order) {
    const auto in_block = [&](Vertex vertex) { return block.is_member[vertex] != 0; };
    order.erase(std::remove_if(order.begin(), order.end(), in_block), order.end());
    order.insert(order.end(), block_order.begin(), block_order.end());
    return order;
  };
  auto [dissected, amd] =
      find_candidates(graph, block.is_member, induced_subgraph(graph, block.others).view(), effort, options);
  VertexList best = with_block_last(std::move(dissected.order));
  if (!effort.compare_with_amd) return best;
  translate(amd.order, block.others);
  CostedOrder other = counted(graph, with_block_last(std::move(amd.order)));
  return other.flops < counted(graph, best).flops ? with_block_last(std::move(other.order)) : best;
}

}  // namespace

Permutation level_nd_with(const Graph& graph, const DissectionEffort& effort, const Options& options) {
  const auto order = options.last.empty() ? order_all : order_with_block_last;
  return Permutation::from_old_of_new(order(view_of(graph), effort, options));
}

}  // namespace detail

Permutation level_nd(const Graph& graph, const Options& options) {
  return detail::level_nd_with(graph, detail::dissection_effort(options.preset), options);
}

}  // namespace terrace
