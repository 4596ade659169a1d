#include "distributed/top_separators/top_tree_builder.hpp"

#include "levelnd/reduction/hubs.hpp"

namespace terrace::detail {
namespace {

/// Boundaries are summed as integers, this many to a row, so that the order of the terms does not matter.
constexpr double kBoundaryUnits = 4096;

}  // namespace

TopTreeBuilder::TopTreeBuilder(DistributedGraph& graph, Buffer<Vertex> first_nodes)
    : TopTree{{{TopNode::State::Cut}, {TopNode::State::Cut, kLast}, {TopNode::State::Open, kDense}},
              std::move(first_nodes)},
      boundary(graph.own_count(), 0),
      graph_(graph) {
  node_of.resize(graph.local_count());
  graph.update_ghosts(node_of);
  Buffer<Side> sides(node_of.size());
  std::transform(node_of.begin(), node_of.end(), sides.begin(),
                 [](int node) { return node == kRoot ? kBlack : kSeparator; });
  detach(sides);
  measure(kRoot);
}

void TopTreeBuilder::split(const OpenPieces& pieces, Buffer<Side>& sides) {
  const int first_child = count_of(nodes);
  graph_.update_ghosts(sides);
  for (const OpenPiece& piece : pieces) {
    const std::array<int, 3> places{count_of(nodes), count_of(nodes) + 1, piece.node};
    for (const VertexSpan vertices : {VertexSpan(piece.own), piece.unreached, piece.ghosts}) {
      for (const Vertex vertex : vertices) node_of[vertex] = places[sides[vertex]];
    }
    nodes[piece.node].state = TopNode::State::Cut;
    nodes[piece.node].first_child = count_of(nodes);
    nodes.resize(nodes.size() + 2, {TopNode::State::Open, piece.node});
  }
  detach(sides);
  measure(first_child);
}

/// Turns the arcs into the new separators into self-loops. On each side, the weight of a separator vertex is
/// divided equally among its neighbours and added to their `boundary`.
void TopTreeBuilder::detach(const Buffer<Side>& sides) {
  const GraphView view = graph_.view();
  Buffer<std::array<float, 2>> shares(graph_.local_count());
  VertexFlags is_near(graph_.local_count());
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    if (sides[vertex] != kSeparator) continue;
    std::array<Vertex, 3> counts{};
    for (const Vertex neighbor : view.neighbors(vertex)) {
      ++counts[sides[neighbor]];
      is_near[neighbor] = 1;
    }
    for (const Side side : {kBlack, kWhite})
      shares[vertex][side] =
          static_cast<float>(view.weights[vertex]) / static_cast<float>(std::max(counts[side], 1));
  }
  graph_.update_ghosts(shares);
  for (const Vertex vertex : graph_.interface_vertices()) is_near[vertex] = 1;
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    if (is_near[vertex] == 0 || nodes[node_of[vertex]].state == TopNode::State::Cut) continue;
    for (Offset arc = view.offsets[vertex]; arc < view.offsets[vertex + 1]; ++arc) {
      if (sides[view.targets[arc]] != kSeparator) continue;
      boundary[vertex] += shares[view.targets[arc]][sides[vertex]];
      detached_.push_back({arc, std::exchange(graph_.target_of(arc), vertex)});
    }
  }
}

void TopTreeBuilder::measure(int first_node) {
  enum Field { kVertices, kArcs, kWeight, kBoundary, kChains, kFields };
  const GraphView view = graph_.view();
  Counts sums(kFields * (nodes.size() - first_node));
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    if (node_of[vertex] < first_node) continue;
    std::int64_t* own = &sums[kFields * (node_of[vertex] - first_node)];
    own[kVertices] += 1;
    own[kArcs] += view.degree(vertex);
    own[kWeight] += view.weights[vertex];
    own[kChains] += static_cast<int>(is_in_chain(view, vertex));
    own[kBoundary] += static_cast<std::int64_t>(kBoundaryUnits * boundary[vertex]);
  }
  graph_.ranks().sum(sums);
  for (int node = first_node; node < count_of(nodes); ++node) {
    const std::int64_t* own = &sums[kFields * (node - first_node)];
    nodes[node].size = {static_cast<Vertex>(own[kVertices]), own[kArcs],
                        static_cast<double>(own[kBoundary]) / kBoundaryUnits};
    nodes[node].weight = own[kWeight];
    nodes[node].chain_share = static_cast<double>(own[kChains]) / std::max(1, nodes[node].size.vertices);
  }
}

TopTree TopTreeBuilder::close() {
  for (const Arc& arc : detached_) graph_.target_of(arc.place) = arc.target;
  for (const int node : nodes_in(TopNode::State::Open)) nodes[node].state = TopNode::State::Uncut;
  return {std::move(nodes), std::move(node_of)};
}

}  // namespace terrace::detail
