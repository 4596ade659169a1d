#include "levelnd/reduction/supervariables.hpp"

#include <algorithm>

#include "base/graph/invariants.hpp"
#include "base/graph/subgraph.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"
#include "base/support/random.hpp"
#include "levelnd/policy/graph_rules.hpp"

namespace terrace::detail {
namespace {

/// Most graphs have no supervariables, so a sample of the vertices is tested first. The whole pass follows if
/// 1% of them are indistinguishable from a neighbour.
constexpr Vertex kSamples = 400;
constexpr Vertex kEnoughMatches = 4;
/// The test takes up to the square of the degree, so a sampled vertex with a longer row counts as a match.
constexpr Vertex kLongestSampledRow = 100;

/// The two vertices must be adjacent, and their rows sorted and of equal length.
bool are_indistinguishable(const GraphView& graph, Vertex lower, Vertex higher) {
  // The rows must be equal before the place of `lower` in the row of `higher`, and after the place of
  // `higher` in the row of `lower`. Between those places, one row must be the other shifted by one entry.
  const VertexSpan one = graph.neighbors(lower);
  const VertexSpan other = graph.neighbors(higher);
  const auto [own, shifted] = std::mismatch(one.begin(), one.end(), other.begin());
  if (*shifted != lower) return false;
  const auto [rest, other_rest] = std::mismatch(own, one.end(), shifted + 1, other.end());
  return *rest == higher && std::equal(other_rest, other.end(), rest + 1);
}

/// The lowest vertex in the supervariable of `vertex`. `hash_of` hashes a vertex's closed neighbourhood.
template <class HashOf>
Vertex principal_vertex(const GraphView& graph, const VertexFlags& last, Vertex vertex,
                        const HashOf& hash_of) {
  if (last[vertex] != 0) return vertex;
  const std::uint32_t hash = hash_of(vertex);
  for (const Vertex other : graph.neighbors(vertex)) {
    if (other > vertex) break;
    if (graph.degree(other) == graph.degree(vertex) && hash_of(other) == hash && last[other] == 0 &&
        are_indistinguishable(graph, other, vertex))
      return other;
  }
  return vertex;
}

/// Sums are quick, and a false match costs only a comparison that ends early.
std::uint32_t neighborhood_hash(const GraphView& graph, Vertex vertex) {
  auto sum = static_cast<std::uint32_t>(vertex);
  for (const Vertex neighbor : graph.neighbors(vertex)) sum += static_cast<std::uint32_t>(neighbor);
  return sum;
}

bool may_compress(const GraphView& graph, const VertexFlags& last) {
  if (graph.size < 2 * kSamples) return true;
  Random random(0);
  Vertex found = 0;
  for (Vertex sample = 0; sample < kSamples && found < kEnoughMatches; ++sample) {
    const Vertex vertex = random.below(graph.size);
    found += static_cast<Vertex>(graph.degree(vertex) > kLongestSampledRow ||
                                 principal_vertex(graph, last, vertex, [](Vertex) { return 0U; }) != vertex);
  }
  return found >= kEnoughMatches;
}

/// Labels each vertex with its supervariable, and returns the first vertex of each supervariable.
VertexList label_supervariables(const GraphView& graph, const VertexFlags& last, Buffer<Vertex>& label) {
  const Slices slices(graph.size);
  Buffer<std::uint32_t> hashes(graph.size);
  slices.for_each_index([&](Vertex vertex) { hashes[vertex] = neighborhood_hash(graph, vertex); });
  slices.for_each_index([&](Vertex vertex) {
    label[vertex] = principal_vertex(graph, last, vertex, [&](Vertex other) { return hashes[other]; });
  });
  VertexList leaders;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const bool leads = label[vertex] == vertex;
    label[vertex] = leads ? count_of(leaders) : label[label[vertex]];
    if (leads) leaders.push_back(vertex);
  }
  return leaders;
}

}  // namespace

VertexList CompressedGraph::expand(VertexSpan order) const {
  VertexList expanded;
  expanded.reserve(members.members().size());
  for (const Vertex merged : order) {
    for (const Vertex member : members[merged]) expanded.push_back(member);
  }
  return expanded;
}

VertexList CompressedGraph::compress(VertexSpan order) const {
  Buffer<Vertex> supervariable_of(order.size());
  for (Vertex merged = 0; merged < members.count(); ++merged) {
    for (const Vertex member : members[merged]) supervariable_of[member] = merged;
  }
  VertexFlags is_placed(members.count());
  VertexList compressed;
  for (const Vertex vertex : order) {
    if (std::exchange(is_placed[supervariable_of[vertex]], 1) == 0)
      compressed.push_back(supervariable_of[vertex]);
  }
  return compressed;
}

std::optional<CompressedGraph> compress_graph(const GraphView& graph, const VertexFlags& last) {
  TERRACE_ASSERT(has_sorted_rows(graph));
  const PhaseTimer timer(Phase::Reduce);
  if (!may_compress(graph, last)) return std::nullopt;
  Buffer<Vertex> label(graph.size);
  const VertexList leaders = label_supervariables(graph, last, label);
  if (!is_worth_shrinking(graph.size, graph.size - count_of(leaders))) return std::nullopt;

  CompressedGraph quotient{induced_subgraph(graph, leaders, positions_in(leaders, graph.size).data()),
                           VertexSets::from_labels(label, count_of(leaders))};
  std::fill(quotient.graph.weights.begin(), quotient.graph.weights.end(), 0);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    quotient.graph.weights[label[vertex]] += graph.weights[vertex];
  }
  return quotient;
}

}  // namespace terrace::detail
