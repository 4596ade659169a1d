#include "benchmarks/boost_peers.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/sloan_ordering.hpp>
#include <boost/graph/two_graphs_common_spanning_trees.hpp>

#include "base/levels/search.hpp"
#include "benchmarks/benchmarks.hpp"

namespace terrace::benchmarks {

compare::TimedOrder boost_sloan(const Graph& graph) {
  using Properties = boost::property<boost::vertex_color_t, boost::default_color_type,
                                     boost::property<boost::vertex_priority_t, double>>;
  const detail::VertexSets components = connected_components(detail::view_of(graph));
  std::vector<Vertex> order;
  double seconds = 0;
  for (Vertex component = 0; component < components.count(); ++component) {
    std::vector<Vertex> members(components[component].begin(), components[component].end());
    std::sort(members.begin(), members.end());
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, Properties> part(members.size());
    for (std::size_t index = 0; index < members.size(); ++index) {
      for (const Vertex neighbor : testing::neighbors_of(graph, members[index])) {
        if (neighbor > members[index])
          add_edge(index, std::lower_bound(members.begin(), members.end(), neighbor) - members.begin(), part);
      }
    }
    std::vector<std::size_t> places(members.size());
    std::iota(places.begin(), places.end(), 0);
    if (members.size() > 2) {
      seconds += least_seconds([&] {
        sloan_ordering(part, places.begin(), get(boost::vertex_color, part), make_degree_map(part),
                       get(boost::vertex_priority, part));
      });
    }
    for (const std::size_t place : places) order.push_back(members[place]);
  }
  return {Permutation::from_old_of_new(order), seconds};
}

std::int64_t boost_common_tree_count(int vertex_count, const std::vector<spanning::Edge>& first,
                                     const std::vector<spanning::Edge>& second) {
  using Multigraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
  using Trees = std::vector<std::vector<bool>>;
  std::array<Multigraph, 2> graphs{Multigraph(vertex_count), Multigraph(vertex_count)};
  std::array<std::vector<Multigraph::edge_descriptor>, 2> edges;
  for (std::size_t edge = 0; edge < first.size(); ++edge) {
    edges[0].push_back(add_edge(first[edge].from, first[edge].to, graphs[0]).first);
    edges[1].push_back(add_edge(second[edge].from, second[edge].to, graphs[1]).first);
  }
  Trees found;
  two_graphs_common_spanning_trees(graphs[0], edges[0], graphs[1], edges[1],
                                   boost::tree_collector<Trees, std::vector<bool>>(found),
                                   std::vector<bool>(first.size()));
  return static_cast<std::int64_t>(found.size());
}

}  // namespace terrace::benchmarks
