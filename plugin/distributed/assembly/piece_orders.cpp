#include "distributed/assembly/piece_orders.hpp"

#include <cmath>

#include "base/support/random.hpp"
#include "base/symbolic/subdomains.hpp"
#include "distributed/graph/gather_scatter.hpp"
#include "levelnd/dissection/level_nd.hpp"
#include "levelnd/policy/distributed_rules.hpp"

namespace terrace::detail {
namespace {

/// The pieces are sent in this many batches, because the packed rows set the peak of a rank's memory use.
constexpr int kBatches = 2;

enum Field { kPlaceField, kSubdomainField };

struct BoundaryWeight {
  Vertex number;
  Weight weight;
  bool operator<(const BoundaryWeight& other) const { return number < other.number; }
};

/// Sets the subdomain and the place of each vertex of the piece. Returns the weights of the subdomains.
VertexList label_subdomains(GatheredGroup& piece, const EliminationTree& tree, Vertex subdomain_size) {
  const TreeSubdomains subdomains = cut_into_subdomains(tree, piece.inner_count, subdomain_size, true);
  VertexList weights(subdomains.count);
  for (Vertex node = 0; node < count_of(tree.order); ++node) {
    const Vertex vertex = tree.order[node];
    if (vertex >= piece.inner_count) continue;
    const Vertex subdomain = piece.fields[kSubdomainField][vertex] = subdomains.of_position[node];
    piece.fields[kPlaceField][vertex] = subdomain == kNoVertex ? node : weights[subdomain];
    if (subdomain != kNoVertex) weights[subdomain] += piece.graph.weights[vertex];
  }
  return weights;
}

/// Sends the weights of each piece's boundary to its root. Returns those received, sorted by global number.
Buffer<BoundaryWeight> send_boundary_weights(const DistributedGraph& graph, const TopTree& tree,
                                             const std::vector<int>& pieces, const std::vector<int>& roots) {
  VertexList root_of_node(tree.nodes.size(), kNoVertex);
  for (int piece = 0; piece < count_of(pieces); ++piece) root_of_node[pieces[piece]] = roots[piece];
  const GraphView view = graph.view();
  auto buckets = Buckets<BoundaryWeight>::of(graph.ranks().count(), [&](const auto& add) {
    VertexList last_told(graph.ranks().count(), kNoVertex);
    for (Vertex vertex = 0; vertex < view.size; ++vertex) {
      if (root_of_node[tree.node_of[vertex]] != kNoVertex) continue;
      for (const Vertex neighbor : view.neighbors(vertex)) {
        const int root = root_of_node[tree.node_of[neighbor]];
        if (root != kNoVertex && std::exchange(last_told[root], vertex) != vertex)
          add(root, {graph.global_number(vertex), view.weights[vertex]});
      }
    }
  });
  return graph.ranks().exchange(std::move(buckets)).items;
}

/// Deals the pieces to the batches in turn. Each boundary vertex is labelled with its global number.
std::vector<GatherScatter> batches_of(const DistributedGraph& graph, const VertexSets& pieces,
                                      const std::vector<int>& roots, int threads, PieceOrders& orders) {
  std::vector<GatherScatter> batches(
      kBatches,
      {{}, {}, Buffer<Vertex>(graph.own_count()), {orders.places.data(), orders.subdomains.data()}, threads});
  for (GatherScatter& batch : batches)
    std::iota(batch.labels.begin(), batch.labels.end(), graph.layout().start(graph.ranks().own()));
  for (int piece = 0; piece < pieces.count(); ++piece) {
    batches[piece % kBatches].groups.add_set(pieces[piece]);
    batches[piece % kBatches].roots.push_back(roots[piece]);
  }
  return batches;
}

/// Numbers the subdomains of all pieces consecutively, and tells every rank their weights.
void number_subdomains(Ranks& ranks, const VertexSets& pieces, const std::vector<VertexList>& weights,
                       PieceOrders& orders) {
  Counts firsts(weights.size() + 1);
  for (int piece = 0; piece < pieces.count(); ++piece) firsts[piece + 1] = count_of(weights[piece]);
  ranks.sum(firsts);
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  orders.subdomain_weights.resize(firsts.back());
  for (int piece = 0; piece < pieces.count(); ++piece) {
    std::copy(weights[piece].begin(), weights[piece].end(), orders.subdomain_weights.begin() + firsts[piece]);
    for (const Vertex member : pieces[piece]) {
      if (orders.subdomains[member] != kNoVertex)
        orders.subdomains[member] += static_cast<Vertex>(firsts[piece]);
    }
  }
  ranks.sum(orders.subdomain_weights);
}

}  // namespace

PieceOrders order_pieces(const DistributedGraph& graph, const TopTree& tree, const Policy& policy,
                         const Options& options, Vertex subdomain_size, bool counts) {
  Ranks& ranks = graph.ranks();
  const Vertex size = graph.layout().size();
  const std::vector<int> whole = tree.nodes_in(TopNode::State::Uncut);
  const std::vector<double> costs = tree.visits(whole);
  const std::vector<int> roots = assign_to_ranks(costs, ranks.count());
  const VertexSets members = tree.members(whole, 0, graph.own_count());
  const Buffer<BoundaryWeight> boundary = send_boundary_weights(graph, tree, whole, roots);
  PieceOrders orders{
      Buffer<Vertex>(graph.own_count(), kNoVertex), Buffer<Vertex>(graph.own_count(), 0), {}, {}};
  std::vector<GatherScatter> batches = batches_of(graph, members, roots, options.threads, orders);
  std::vector<VertexList> subdomain_weights(costs.size());
  std::vector<FactorSize> factors(costs.size());
  run_together(graph, batches, [&](int batch, GatheredGroup& piece) {
    const int index = piece.group * kBatches + batch;
    if (piece.inner_count == 0) return;
    Vertex outer = piece.inner_count;
    for (const Vertex number : piece.outer_labels)
      piece.graph.weights[outer++] =
          std::lower_bound(boundary.begin(), boundary.end(), BoundaryWeight{number, 0})->weight;
    const int node = whole[index];
    Options own = options;
    own.seed = Random(options.seed).branch(node).next();
    const EliminationTree order =
        order_inside_boundary(piece.graph.view(), piece.inner_count, tree.nodes[node].ancestry,
                              policy_for_share(1.0 * piece.inner_count / size, policy), own);
    subdomain_weights[index] = label_subdomains(piece, order, subdomain_size);
    if (!counts) return;
    factors[index] = count_columns(
        piece.graph.view(), order, weights_below(piece.graph.view(), order), [&](Vertex vertex) {
          return vertex < piece.inner_count && piece.fields[kSubdomainField][vertex] != kNoVertex;
        });
  });
  number_subdomains(ranks, members, subdomain_weights, orders);
  orders.places.resize(graph.local_count());
  orders.subdomains.resize(graph.local_count());
  graph.update_ghosts(orders.subdomains);
  ranks.all_gather(factors);
  for (const FactorSize& factor : factors) add_to(orders.factor, factor);
  return orders;
}

}  // namespace terrace::detail
