// The outline of levelnd across ranks. docs/design.md explains its terms.
#include "distributed/distributed_nd.hpp"

#include <cmath>

#include "base/graph/last_block.hpp"
#include "base/support/assertion.hpp"
#include "base/support/profile.hpp"
#include "base/support/thread_count.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "distributed/assembly/multisector.hpp"
#include "distributed/top_separators/corners.hpp"
#include "distributed/top_separators/dense_rows.hpp"
#include "distributed/top_separators/supervariables.hpp"
#include "distributed/top_separators/top_cuts.hpp"
#include "levelnd/policy/graph_rules.hpp"

namespace terrace::detail {
namespace {

Options options_of_first_rank(Ranks& ranks, const Options& own) {
  Counts fields{static_cast<int>(own.preset), static_cast<std::int64_t>(own.seed),
                static_cast<int>(own.exact_endpoints), own.factorizations, static_cast<int>(own.solver)};
  if (ranks.own() > 0) std::fill(fields.begin(), fields.end(), 0);
  ranks.sum(fields);
  return {static_cast<Preset>(fields[0]),
          team_size(own.threads, std::numeric_limits<int>::max()),
          static_cast<std::uint64_t>(fields[1]),
          fields[2] != 0,
          {},
          fields[3],
          static_cast<SolverKind>(fields[4])};
}

/// Returns, by own vertex, whether the vertex is in rank 0's list `last`.
VertexFlags spread_last(const DistributedGraph& graph, const std::vector<Vertex>& last) {
  Ranks& ranks = graph.ranks();
  if (ranks.own() == 0) check_last(graph.layout().size(), last);
  const Buckets<Vertex> own = ranks.exchange(Buckets<Vertex>::of(ranks.count(), [&](const auto& add) {
    if (ranks.own() > 0) return;
    for (const Vertex number : last) add(graph.layout().owner_of(number), number);
  }));
  VertexFlags is_last(graph.own_count());
  for (const Vertex number : own.items) is_last[graph.own_vertex(number)] = 1;
  return is_last;
}

/// Sends each old row to the owner of its new place.
std::vector<Vertex> redistribute_rows(const DistributedGraph& graph, const VertexSets& supervariables,
                                      const Buffer<Vertex>& places, const DistributedMatrix& matrix) {
  return redistribute(graph.ranks(), RowLayout(graph.ranks(), matrix.own_rows), [&](const auto& set) {
    for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
      const Vertex number = graph.global_number(vertex);
      Vertex place = places[vertex];
      for (const Vertex block :
           supervariables.count() > 0 ? supervariables[vertex] : VertexSpan(&number, &number + 1)) {
        for (Vertex row = 0; row < matrix.block_size; ++row) set(place++, block * matrix.block_size + row);
      }
    }
  });
}

Envelope measure_envelope(const DistributedGraph& graph, Buffer<Vertex>& places) {
  graph.update_ghosts(places);
  const GraphView view = graph.view();
  Envelope band;
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    Vertex first = places[vertex];
    for (const Vertex neighbor : view.neighbors(vertex)) first = std::min(first, places[neighbor]);
    const std::int64_t reach = places[vertex] - first;
    const std::int64_t weight = view.weights[vertex];
    band.bandwidth = std::max(band.bandwidth, reach + weight - 1);
    band.profile += weight * reach + weight * (weight - 1) / 2;
  }
  band.bandwidth = graph.ranks().largest_of(band.bandwidth);
  band.profile = graph.ranks().sum_of(band.profile);
  return band;
}

/// Counts the uncut pieces. If the graph `fits` on one rank and the top separators are poor, returns a reason
/// to gather instead. With `is_corners` the separators' weight is ignored, as they are yet to be thinned.
DistributedOrder describe_pieces(const TopTree& tree, bool fits, bool is_corners) {
  DistributedOrder order;
  double in_pieces = 0;
  for (const TopNode& node : tree.nodes) {
    if (node.state != TopNode::State::Uncut || node.weight == 0) continue;
    const double share =
        static_cast<double>(node.weight) / static_cast<double>(tree.nodes[TopTree::kRoot].weight);
    ++order.piece_count;
    order.largest_share = std::max(order.largest_share, share);
    in_pieces += share;
  }
  const char* reason = fits ? reason_to_gather(order.largest_share, is_corners ? 0 : 1 - in_pieces) : nullptr;
  return reason == nullptr ? order : DistributedOrder{reason};
}

struct Top {
  DistributedOrder order;  ///< The count and largest share of the pieces, or a reason to gather.
  TopTree tree = {};
  bool is_from_corners = false;
};

/// Finds the top separators. For a higher-order mesh they are found on the graph of its corners.
Top dissect_top(DistributedGraph& whole, const VertexFlags& is_last, const Policy& policy,
                const Options& options, double rows, bool fits, bool gathers_small_cuts) {
  std::optional<DistributedCorners> corners;
  if (policy.corners != CornerUse::Never) corners = find_distributed_corners(whole, is_last);
  DistributedGraph& graph = corners ? corners->graph : whole;
  DenseRows dense_rows = find_dense_rows(graph, corners ? corners->is_last : is_last);
  if (fits && dense_rows.is_network) return {{"it is a network, where distances say little"}};
  const Vertex size = graph.layout().size();
  if (corners) trace_plan(0, "corners", size);
  SizeLimits size_limits = size_limits_for(rows, size, policy.main());
  if (!gathers_small_cuts) size_limits.largest_gathered_cut = 0;
  TopTree tree = find_top_separators(
      graph, std::move(dense_rows.first_nodes),
      {fitted_to(size, policy.main()), size_limits, Random(options.seed), options.threads});
  DistributedOrder order = describe_pieces(tree, fits, corners.has_value());
  if (corners && order.reason_to_gather == nullptr) corners->expand(whole, options.threads, tree);
  return {std::move(order), std::move(tree), corners.has_value()};
}

DistributedGraph read_graph(Ranks& ranks, const DistributedMatrix& matrix) {
  PatternRows rows(ranks, matrix.own_rows, matrix.block_size);
  matrix.read(rows);
  return rows.finish();
}

}  // namespace

DistributedOrder distributed_level_nd(Ranks& ranks, const DistributedMatrix& matrix, const Options& options,
                                      bool wants_metrics, const DistributedLimits& limits) {
  const std::int64_t rows = ranks.sum_of(matrix.own_rows);
  if (rows < limits.least_rows) return {"it has too few rows to be cut across the ranks"};
  const Options agreed = options_of_first_rank(ranks, options);
  Policy policy = policy_of(agreed);
  const ScratchScope scope;

  DistributedGraph graph = read_graph(ranks, matrix);
  const bool fits = ranks.sum_of(graph.view().arc_count()) <= limits.most_gathered_arcs;
  VertexFlags is_last = spread_last(graph, options.last);
  const VertexSets supervariables = compress_graph(graph, is_last);
  auto [order, tree, is_from_corners] =
      dissect_top(graph, is_last, policy, agreed, static_cast<double>(rows), fits, limits.gathers_small_cuts);
  if (order.reason_to_gather != nullptr) return order;
  TERRACE_ASSERT(tree.separates(graph.view()));
  if (is_from_corners) policy.corners = CornerUse::Always;

  PieceOrders orders = order_pieces(
      graph, tree, policy, agreed,
      size_limits_for(static_cast<double>(rows), graph.layout().size(), policy.main()).largest_subdomain,
      wants_metrics);
  const AssemblyEffort& assembly = policy.main().assembly;
  const double steps = distributed_annealing_steps(tree.nodes[TopTree::kRoot].size.visits(), assembly);
  order_multisector(graph, tree, {steps, assembly.path_weight, Random(agreed.seed)}, orders);
  if (wants_metrics) {
    add_to(order.factor = orders.factor, measure_multisector(graph, orders));
    order.band = measure_envelope(graph, orders.places);
  }
  order.old_rows = redistribute_rows(graph, supervariables, orders.places, matrix);
  return std::move(order);
}

}  // namespace terrace::detail
