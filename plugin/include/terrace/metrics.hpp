#pragma once

#include <cstdint>

#include "terrace/graph.hpp"
#include "terrace/permutation.hpp"

namespace terrace {

/// The size of the Cholesky factor L, assuming no cancellation.
struct FactorSize {
  std::int64_t nonzeros = 0;  ///< With the diagonal.
  double flops = 0;           ///< The sum of the squared column counts.
};

/// How far the rows of the permuted matrix reach from the diagonal.
struct Envelope {
  std::int64_t bandwidth = 0;  ///< The largest |i - j| of an entry.
  std::int64_t profile = 0;    ///< The sum over rows of the distance from first entry to diagonal.
  double rms_wavefront = 0;    ///< Root mean square of the rows active at each step, pivot included.
};

/// Both are exact, take near-linear time and count a vertex of weight w as w rows. They throw
/// std::invalid_argument if the sizes differ.
FactorSize factor_size(const Graph& graph, const Permutation& permutation);
Envelope envelope(const Graph& graph, const Permutation& permutation);

/// The pattern of L in the space of that of A: each row is a union of paths in the elimination tree.
struct FactorPattern {
  struct Path {
    Vertex row;   ///< A vertex.
    Vertex from;  ///< The row has an entry in this node of the tree and in its ancestors below `to`.
    Vertex to;
  };
  std::vector<Vertex> vertex_of_node;  ///< Nodes are numbered in postorder.
  std::vector<Vertex> parent;          ///< By node; -1 for a root.
  std::vector<Path> paths;             ///< Those of one row are disjoint.
};

FactorPattern factor_pattern(const Graph& graph, const Permutation& permutation);

}  // namespace terrace
