#pragma once

#include <vector>

#include "terrace/graph.hpp"
#include "terrace/ordering.hpp"

namespace terrace {

/// A partition (B, S, W) of the vertices in which no edge joins B to W. Each list is sorted.
struct Separator {
  std::vector<Vertex> black;
  std::vector<Vertex> separator;
  std::vector<Vertex> white;
};

/// Finds a light separator between sides of similar weight. It is minimal: each of its vertices
/// has a neighbour on both sides. A graph that has none, such as a clique, comes back all black.
/// The vertices of Options::last must follow both sides, so they join the separator of the rest.
Separator find_separator(const Graph& graph, const Options& options = {});

/// Sets of vertices in which every edge joins a node to itself or to one of its ancestors.
struct SeparatorTree {
  std::vector<Vertex> parent;          ///< By node: a later node, or -1 for a root.
  std::vector<Vertex> node_of_vertex;  ///< By original vertex.
};

/// The separator tree that an order really has, whichever method made each part of it. Subtrees of at
/// most `leaf_size` vertices become leaves.
SeparatorTree separator_tree(const Graph& graph, const Permutation& permutation, Vertex leaf_size = 64);

/// A complete binary tree of separators, as parallel solvers want it. Nodes are counted level by level from
/// the leaves, left to right, so the root is the last, and with p leaves the parent of node k is p + k / 2.
struct BinarySeparatorTree {
  Permutation permutation;    ///< It holds the nodes in that order, and fills just as the given one.
  std::vector<Vertex> sizes;  ///< By node, in vertices. Any may be 0.
};

/// The top `depth` levels of separators of an order, over 2^depth leaves. The depth is from 0 to 24.
BinarySeparatorTree binary_separator_tree(const Graph& graph, const Permutation& permutation, int depth);

}  // namespace terrace
