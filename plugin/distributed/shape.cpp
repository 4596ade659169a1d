#include "distributed/shape.hpp"

#include <cmath>

#include "distributed/top_tree.hpp"
#include "reduction/hubs.hpp"

namespace terrace::detail {
namespace {

/// A network has more than this share of its arcs on hubs, or of its vertices in trees and chains. Lower
/// values gather more graphs, for less fill.
constexpr double kMostHubShare = 0.02;
constexpr double kMostChainShare = 0.25;

}  // namespace

Shape shape_of(const GraphShare& graph, const VertexFlags& is_last) {
  const GraphView view = graph.view();
  Buffer<Vertex> degrees(graph.local_count());
  for (Vertex vertex = 0; vertex < view.size; ++vertex) degrees[vertex] = view.degree(vertex);
  graph.update_ghosts(degrees);
  const Vertex size = graph.layout().size();
  const std::int64_t arcs = graph.ranks().sum_of(view.arc_count());
  const HubTest test(size, arcs);
  const double dense_degree = std::sqrt(size);
  Shape shape{Buffer<Vertex>(view.size, TopTree::kRoot)};
  std::int64_t hub_arcs = 0;
  std::int64_t in_chains = 0;
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    in_chains += static_cast<int>(degrees[vertex] == 1 || degrees[vertex] == 2);
    if (is_last[vertex] != 0) {
      shape.first_nodes[vertex] = TopTree::kLast;
    } else if (test.is_hub(view.neighbors(vertex), [&](Vertex neighbor) { return degrees[neighbor]; })) {
      if (degrees[vertex] > dense_degree) shape.first_nodes[vertex] = TopTree::kDense;
      if (degrees[vertex] <= dense_degree) hub_arcs += degrees[vertex];
    }
  }
  const double hub_share =
      static_cast<double>(graph.ranks().sum_of(hub_arcs)) / static_cast<double>(arcs + 1);
  const double chain_share = static_cast<double>(graph.ranks().sum_of(in_chains)) / size;
  shape.is_network = hub_share > kMostHubShare || chain_share > kMostChainShare;
  return shape;
}

}  // namespace terrace::detail
