// The outline of levelnd across ranks. docs/design.md explains its words.
#include "distributed/distributed_nd.hpp"

#include <cmath>

#include "distributed/merged_twins.hpp"
#include "distributed/shape.hpp"
#include "distributed/shared_multisector.hpp"
#include "distributed/top_cuts.hpp"
#include "reduction/last_block.hpp"
#include "support/thread_count.hpp"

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

/// By own vertex: whether rank 0 lists it.
VertexFlags spread_last(const GraphShare& graph, const std::vector<Vertex>& last) {
  Ranks& ranks = graph.ranks();
  if (ranks.own() == 0) check_last(graph.layout().size(), last);
  const Parcels<Vertex> own = ranks.exchange(Parcels<Vertex>::of(ranks.count(), [&](const auto& post) {
    if (ranks.own() > 0) return;
    for (const Vertex number : last) post(graph.layout().owner_of(number), number);
  }));
  VertexFlags is_last(graph.own_count());
  for (const Vertex number : own.items) is_last[graph.own_vertex(number)] = 1;
  return is_last;
}

/// Sends each old row to the owner of its new place.
std::vector<Vertex> deal_rows(const GraphShare& graph, const VertexSets& twins, const Buffer<Vertex>& places,
                              const DistributedMatrix& matrix) {
  struct Move {
    Vertex place;
    Vertex row;
  };
  Ranks& ranks = graph.ranks();
  const Layout rows(ranks, matrix.own_rows);
  const Parcels<Move> moves = ranks.exchange(Parcels<Move>::of(ranks.count(), [&](const auto& post) {
    for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
      const Vertex number = graph.global_number(vertex);
      Vertex place = places[vertex];
      for (const Vertex block : twins.count() > 0 ? twins[vertex] : VertexSpan(&number, &number + 1)) {
        for (Vertex row = 0; row < matrix.block_size; ++row, ++place)
          post(rows.owner_of(place), {place, block * matrix.block_size + row});
      }
    }
  }));
  std::vector<Vertex> old_rows(matrix.own_rows);
  for (const Move& move : moves.items) old_rows[move.place - rows.start(ranks.own())] = move.row;
  return old_rows;
}

Envelope measure_band(const GraphShare& graph, Buffer<Vertex>& places) {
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
  graph.ranks().take_largest({&band.bandwidth, &band.bandwidth + 1});
  band.profile = graph.ranks().sum_of(band.profile);
  return band;
}

DistributedOrder describe_pieces(const TopTree& tree, std::int64_t rows) {
  DistributedOrder order;
  for (const TopNode& node : tree.nodes) {
    if (node.state != TopNode::State::Whole || node.weight == 0) continue;
    ++order.piece_count;
    order.largest_share =
        std::max(order.largest_share, static_cast<double>(node.weight) / static_cast<double>(rows));
  }
  return order;
}

double separator_share(const TopTree& tree) {
  double in_pieces = 0;
  for (const TopNode& node : tree.nodes)
    in_pieces += node.state == TopNode::State::Whole ? static_cast<double>(node.weight) : 0;
  return 1 - in_pieces / static_cast<double>(tree.nodes[TopTree::kRoot].weight);
}

GraphShare read_graph(Ranks& ranks, const DistributedMatrix& matrix) {
  PatternRows rows(ranks, matrix.own_rows, matrix.block_size);
  matrix.read(rows);
  return rows.finish();
}

}  // namespace

DistributedOrder distributed_level_nd(Ranks& ranks, const DistributedMatrix& matrix, const Options& options,
                                      bool measures, const DistributedLimits& limits) {
  const std::int64_t rows = ranks.sum_of(matrix.own_rows);
  if (rows < limits.least_rows) return {"it is small"};
  const Options agreed = options_of_first_rank(ranks, options);
  const Policy policy = policy_of(agreed);
  const Strategy& strategy = policy.main();
  const ScratchScope scope;

  GraphShare graph = read_graph(ranks, matrix);
  const bool fits = ranks.sum_of(graph.view().arc_count()) <= limits.most_gathered_arcs;
  VertexFlags is_last = spread_last(graph, options.last);
  const VertexSets twins = merge_twins(graph, is_last);
  Shape shape = shape_of(graph, is_last);
  if (fits && shape.is_network) return {"it is a network, where distances say little"};

  TopTree tree(graph, std::move(shape.first_nodes));
  const double largest_piece = std::min(kLargestPiece, kLargestPieceShare * graph.layout().size());
  cut_top(graph, tree, {strategy, static_cast<Vertex>(largest_piece), Random(agreed.seed), agreed.threads});
  DistributedOrder order = describe_pieces(tree, rows);
  if (fits && order.largest_share > kMostUncutShare) return {"it is long and thin, or has no separator"};
  if (fits && separator_share(tree) > kMostSeparatorShare) return {"it has no small separators"};

  PieceOrders orders = order_pieces(graph, tree, policy, agreed, measures);
  const double steps = strategy.assembly.annealing * tree.nodes[TopTree::kRoot].size.visits();
  order_multisector(graph, tree, {steps, strategy.assembly.path_weight, Random(agreed.seed)}, measures,
                    orders);
  order.factor = orders.factor;
  if (measures) order.band = measure_band(graph, orders.places);
  order.old_rows = deal_rows(graph, twins, orders.places, matrix);
  return order;
}

}  // namespace terrace::detail
