// Kinds of graph on which orderings break down, and random mixtures of them.
#pragma once

#include "test_support/graphs.hpp"

namespace terrace::testing {

/// Each vertex is joined to the `width` before it.
Graph band(Vertex size, Vertex width);
/// A square grid in which each vertex is joined to all within `reach` steps in both directions.
Graph wide_stencil(Vertex side, Vertex reach);
/// Blocks with most of their entries, and a few edges between them.
Graph dense_blocks(Vertex count, Vertex size, Random& random);
/// Degrees fall with a power of the rank.
Graph power_law(Vertex size, Random& random);
/// Two random cycles through all vertices.
Graph expander(Vertex size, Random& random);
/// Points in a square, each joined to those near it.
Graph scattered_mesh(Vertex size, double degree, Random& random);

/// Appends `rows` vertices with `length` neighbours each, taken from a random stretch of `window` vertices.
Graph bordered(const Graph& body, Vertex rows, Vertex length, Vertex window, Random& random);
/// Appends `count` copies of `part`, each tied to the body by `ties` edges.
Graph with_pendants(const Graph& body, const Graph& part, Vertex count, Vertex ties, Random& random);

struct Mixture {
  Graph graph;
  std::vector<Vertex> last;
  std::string recipe;
};

/// A body of some kind with up to three additions, perhaps weighted, perhaps with `last`. Up to about
/// `most_rows` vertices.
Mixture random_mixture(std::uint64_t seed, Vertex most_rows);

}  // namespace terrace::testing
