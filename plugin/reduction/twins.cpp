#include "reduction/twins.hpp"

#include <algorithm>

#include "graph/subgraph.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"

namespace terrace::detail {
namespace {

/// Compression must remove this share of the vertices; below it the copy costs more than it saves.
constexpr double kLeastSaving = 0.04;

/// A hash of each closed neighbourhood that ignores the order of the neighbours.
Buffer<std::uint32_t> neighborhood_hashes(const GraphView& graph) {
  Buffer<std::uint32_t> token(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    token[vertex] = static_cast<std::uint32_t>(scramble(static_cast<std::uint64_t>(vertex) + 1));
  }
  Buffer<std::uint32_t> hashes(graph.size);
  Slices(graph.size, team_threads()).for_each([&](int /*slice*/, Vertex first, Vertex last) {
    for (Vertex vertex = first; vertex < last; ++vertex) {
      std::uint32_t sum = token[vertex];
      for (const Vertex neighbor : graph.neighbors(vertex)) sum += token[neighbor];
      hashes[vertex] = sum;
    }
  });
  return hashes;
}

/// Labels each vertex with its class and returns the first vertex of each class.
VertexList label_classes(const GraphView& graph, const VertexFlags& last, Buffer<Vertex>& label) {
  const Buffer<std::uint32_t> hashes = neighborhood_hashes(graph);
  Buffer<Vertex> seen_from(graph.size, kNoVertex);
  VertexList leaders;
  leaders.reserve(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    if (label[vertex] != kNoVertex) continue;
    label[vertex] = count_of(leaders);
    leaders.push_back(vertex);
    const auto is_seen = [&](Vertex other) { return seen_from[other] == vertex; };
    for (const Vertex twin : graph.neighbors(vertex)) {
      if (hashes[twin] != hashes[vertex]) continue;
      if (label[twin] != kNoVertex || graph.degree(twin) != graph.degree(vertex)) continue;
      if (last[vertex] != 0 || last[twin] != 0) continue;
      if (!is_seen(vertex)) {
        seen_from[vertex] = vertex;
        for (const Vertex neighbor : graph.neighbors(vertex)) seen_from[neighbor] = vertex;
      }
      const VertexSpan around = graph.neighbors(twin);
      if (std::all_of(around.begin(), around.end(), is_seen)) label[twin] = label[vertex];
    }
  }
  return leaders;
}

}  // namespace

VertexList TwinQuotient::expand(VertexSpan order) const {
  VertexList expanded;
  expanded.reserve(classes.members().size());
  for (const Vertex merged : order) {
    for (const Vertex member : classes[merged]) expanded.push_back(member);
  }
  return expanded;
}

std::optional<TwinQuotient> compress_twins(const GraphView& graph, const VertexFlags& last) {
  Buffer<Vertex> label(graph.size, kNoVertex);
  const VertexList leaders = label_classes(graph, last, label);
  if (count_of(leaders) >= (1 - kLeastSaving) * graph.size) return std::nullopt;

  TwinQuotient quotient{induced_subgraph(graph, leaders), VertexSets::from_labels(label, count_of(leaders))};
  std::fill(quotient.graph.weights.begin(), quotient.graph.weights.end(), 0);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    quotient.graph.weights[label[vertex]] += graph.weights[vertex];
  }
  return quotient;
}

}  // namespace terrace::detail
