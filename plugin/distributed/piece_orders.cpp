#include "distributed/piece_orders.hpp"

#include <cmath>

#include "dissection/level_nd.hpp"
#include "distributed/errand.hpp"
#include "symbolic/parts.hpp"

namespace terrace::detail {
namespace {

/// A piece gets its share of the annealing and the leaves of a graph up to this many times its size.
constexpr double kMostPiecesCounted = 64;
/// A part has at most this share of the vertices. Smaller ones let the annealing of the crown mend more, and
/// leave more to rank 0.
constexpr double kLargestPartShare = 1.0 / 150;

enum Note { kPlaceNote, kPartNote };

struct HaloWeight {
  Vertex number;
  Weight weight;
  bool operator<(const HaloWeight& other) const { return number < other.number; }
};

/// Fills in the notes, and returns the weights of the parts.
VertexList note_parts(Gathering& piece, const EliminationTree& tree, Vertex part_size) {
  const TreeParts parts = cut_into_parts(tree, piece.inner_count, part_size, true);
  VertexList weights(parts.count);
  for (Vertex node = 0; node < count_of(tree.order); ++node) {
    const Vertex vertex = tree.order[node];
    if (vertex >= piece.inner_count) continue;
    const Vertex part = piece.notes[kPartNote][vertex] = parts.of_position[node];
    piece.notes[kPlaceNote][vertex] = part == kNoVertex ? node : weights[part];
    if (part != kNoVertex) weights[part] += piece.graph.weights[vertex];
  }
  return weights;
}

/// Tells the home of each piece the weights of the separator vertices around it, sorted by number.
Buffer<HaloWeight> send_halo_weights(const GraphShare& graph, const TopTree& tree,
                                     const std::vector<int>& pieces, const std::vector<int>& homes) {
  VertexList home_of_node(tree.nodes.size(), kNoVertex);
  for (int piece = 0; piece < count_of(pieces); ++piece) home_of_node[pieces[piece]] = homes[piece];
  const GraphView view = graph.view();
  auto parcels = Parcels<HaloWeight>::of(graph.ranks().count(), [&](const auto& post) {
    VertexList last_told(graph.ranks().count(), kNoVertex);
    for (Vertex vertex = 0; vertex < view.size; ++vertex) {
      if (home_of_node[tree.node_of[vertex]] != kNoVertex) continue;
      for (const Vertex neighbor : view.neighbors(vertex)) {
        const int home = home_of_node[tree.node_of[neighbor]];
        if (home != kNoVertex && std::exchange(last_told[home], vertex) != vertex)
          post(home, {graph.global_number(vertex), view.weights[vertex]});
      }
    }
  });
  return graph.ranks().exchange(std::move(parcels)).items;
}

DissectionEffort effort_for_piece(DissectionEffort effort, const TopNode& node, Vertex whole_size) {
  const double share = std::max(1 / kMostPiecesCounted, 1.0 * node.size.vertices / whole_size);
  effort.above = node.ancestry;
  effort.above.levels_suffice = false;
  effort.assembly.parts = static_cast<Vertex>(std::ceil(share * effort.assembly.parts));
  effort.most_leaves = static_cast<Vertex>(std::ceil(share * effort.most_leaves));
  return effort;
}

/// Numbers the parts of all pieces in one row, and tells every rank their weights.
void number_parts(Ranks& ranks, const VertexSets& pieces, const std::vector<VertexList>& weights,
                  PieceOrders& orders) {
  Counts firsts(weights.size() + 1);
  for (int piece = 0; piece < pieces.count(); ++piece) firsts[piece + 1] = count_of(weights[piece]);
  ranks.sum(firsts);
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  orders.part_weights.resize(firsts.back());
  for (int piece = 0; piece < pieces.count(); ++piece) {
    std::copy(weights[piece].begin(), weights[piece].end(), orders.part_weights.begin() + firsts[piece]);
    for (const Vertex member : pieces[piece]) {
      if (orders.parts[member] != kNoVertex) orders.parts[member] += static_cast<Vertex>(firsts[piece]);
    }
  }
  ranks.sum(orders.part_weights);
}

}  // namespace

PieceOrders order_pieces(const GraphShare& graph, const TopTree& tree, const DissectionEffort& effort,
                         const Options& options, bool counts) {
  Ranks& ranks = graph.ranks();
  const Vertex size = graph.layout().size();
  TopTree::Selection whole = tree.select(TopNode::State::Whole);
  std::vector<double> costs;
  for (const int node : whole.nodes) costs.push_back(tree.nodes[node].size.visits());
  PieceOrders orders{
      Buffer<Vertex>(graph.local_count(), kNoVertex), Buffer<Vertex>(graph.local_count(), 0), {}, {}};
  Errand errand{std::move(whole.own),
                share_out(costs, ranks.count()),
                Buffer<Vertex>(graph.local_count(), 0),
                {orders.places.data(), orders.parts.data()},
                options.threads};
  std::iota(errand.labels.begin(), errand.labels.begin() + graph.own_count(),
            graph.layout().start(ranks.own()));
  const Buffer<HaloWeight> halo = send_halo_weights(graph, tree, whole.nodes, errand.homes);
  std::vector<VertexList> part_weights(costs.size());
  std::vector<FactorSize> factors(costs.size());
  errand.run(graph, [&](Gathering& piece) {
    if (piece.inner_count == 0) return;
    Vertex outer = piece.inner_count;
    for (const Vertex number : piece.outer_labels)
      piece.graph.weights[outer++] =
          std::lower_bound(halo.begin(), halo.end(), HaloWeight{number, 0})->weight;
    const int node = whole.nodes[piece.group];
    Options own = options;
    own.seed = Random(options.seed).branch(node).next();
    const EliminationTree order = order_inside_halo(piece.graph.view(), piece.inner_count,
                                                    effort_for_piece(effort, tree.nodes[node], size), own);
    part_weights[piece.group] = note_parts(piece, order, static_cast<Vertex>(kLargestPartShare * size));
    if (!counts) return;
    factors[piece.group] = count_columns(
        piece.graph.view(), order, weights_below(piece.graph.view(), order), [&](Vertex vertex) {
          return vertex < piece.inner_count && piece.notes[kPartNote][vertex] != kNoVertex;
        });
  });
  number_parts(ranks, errand.groups, part_weights, orders);
  ranks.share(factors);
  for (const FactorSize& factor : factors) add_to(orders.factor, factor);
  return orders;
}

}  // namespace terrace::detail
