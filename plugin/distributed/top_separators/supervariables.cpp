#include "distributed/top_separators/supervariables.hpp"

#include "base/support/profile.hpp"
#include "base/support/random.hpp"
#include "levelnd/policy/graph_rules.hpp"

namespace terrace::detail {
namespace {

/// Hashes each local vertex's flag and closed neighbourhood. A collision of these 64-bit hashes would cost a
/// little fill, but the order would still be valid.
Buffer<std::uint64_t> neighborhood_hashes(const DistributedGraph& graph, const VertexFlags& flags) {
  const GraphView view = graph.view();
  Buffer<std::uint64_t> keys(graph.local_count());
  for (Vertex vertex = 0; vertex < count_of(keys); ++vertex)
    keys[vertex] = scramble(static_cast<std::uint64_t>(graph.global_number(vertex)) + 1);
  Buffer<std::uint64_t> hashes(graph.local_count());
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    std::uint64_t hash = flags[vertex];
    for_vertex_and_neighbors(view, vertex, [&](Vertex member) { hash += keys[member]; });
    hashes[vertex] = hash;
  }
  graph.update_ghosts(hashes);
  return hashes;
}

/// For each own vertex, the lowest global number in its supervariable. The ghosts' entries are left unset.
Buffer<Vertex> principal_vertices(const DistributedGraph& graph, const VertexFlags& flags) {
  const GraphView view = graph.view();
  const Buffer<std::uint64_t> hashes = neighborhood_hashes(graph, flags);
  Buffer<Vertex> firsts(graph.local_count());
  for (Vertex vertex = 0; vertex < view.size; ++vertex) {
    const VertexSpan around = view.neighbors(vertex);
    const Vertex* match = std::find_if(around.begin(), around.end(),
                                       [&](Vertex neighbor) { return hashes[neighbor] == hashes[vertex]; });
    firsts[vertex] =
        std::min(graph.global_number(vertex), graph.global_number(match == around.end() ? vertex : *match));
  }
  return firsts;
}

/// After a hash collision, a vertex may point to one that points to a third. The first then stays unmerged.
void break_chains(const DistributedGraph& graph, Buffer<Vertex>& firsts) {
  graph.update_ghosts(firsts);
  const Buffer<Vertex> before = firsts;
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (before[vertex] == graph.global_number(vertex)) continue;
    const VertexSpan around = graph.view().neighbors(vertex);
    const auto is_first = [&](Vertex neighbor) { return graph.global_number(neighbor) == before[vertex]; };
    if (before[*std::find_if(around.begin(), around.end(), is_first)] != before[vertex])
      firsts[vertex] = graph.global_number(vertex);
  }
  graph.update_ghosts(firsts);
}

VertexList kept_vertices(const DistributedGraph& graph, const Buffer<Vertex>& firsts) {
  VertexList kept;
  kept.reserve(graph.own_count());
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (firsts[vertex] == graph.global_number(vertex)) kept.push_back(vertex);
  }
  return kept;
}

}  // namespace

VertexSets compress_graph(DistributedGraph& graph, VertexFlags& flags) {
  const PhaseTimer timer(Phase::Reduce);
  Ranks& ranks = graph.ranks();
  Buffer<Vertex> firsts = principal_vertices(graph, flags);
  const std::int64_t removed = ranks.sum_of(graph.own_count() - count_of(kept_vertices(graph, firsts)));
  if (!is_worth_shrinking(graph.layout().size(), static_cast<Vertex>(removed))) return {};
  break_chains(graph, firsts);
  const VertexList kept = kept_vertices(graph, firsts);
  const GraphView view = graph.view();
  Buffer<Weight> weights(kept.size());
  VertexSets members;
  for (Vertex index = 0; index < count_of(kept); ++index) {
    const Vertex vertex = kept[index];
    for_vertex_and_neighbors(view, vertex, [&](Vertex member) {
      if (firsts[member] == firsts[vertex]) members.add(graph.global_number(member));
    });
    members.close();
    weights[index] = view.weights[vertex] * count_of(members[index]);
    flags[index] = flags[vertex];
  }
  flags.resize(kept.size());
  graph = graph.induced(kept, std::move(weights));
  trace_plan(0, "supervariables", graph.layout().size());
  return members;
}

}  // namespace terrace::detail
