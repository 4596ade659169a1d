#pragma once

#include <string>
#include <vector>

#include "base/support/random.hpp"
#include "terrace/ordering.hpp"

namespace terrace::testing {

using detail::Random;
using Edges = std::vector<std::pair<Vertex, Vertex>>;

Edges edges_of(const Graph& graph);
std::vector<Vertex> neighbors_of(const Graph& graph, Vertex vertex);

Graph path(Vertex size);
Graph star(Vertex size);
Graph clique(Vertex size);
/// The 5- or 7-point stencil; with `diagonals`, the 9- or 27-point one.
Graph grid(Vertex width, Vertex height, Vertex depth = 1, bool diagonals = false);
Graph random_graph(Vertex size, Offset edges, Random& random);
/// A random tree with `extra_edges` more.
Graph random_connected(Vertex size, Offset extra_edges, Random& random);
/// Meshes, networks, hubs, twins and loose parts, by turns, of about `size` vertices.
Graph assorted(int kind, Vertex size, Random& random);

Graph side_by_side(const Graph& one, const Graph& other);
Graph copies(const Graph& graph, Vertex count);
/// Each vertex becomes as many coupled rows as it weighs.
Graph expanded(const Graph& graph);
Graph with_random_weights(Graph graph, Weight heaviest, Random& random);
Permutation random_permutation(Vertex size, Random& random);
Graph relabelled(const Graph& graph, const Permutation& order);
Graph shuffled(const Graph& graph, Random& random);

Options with_preset(Preset preset);
const std::vector<Preset>& all_presets();

/// The files of a folder of the optional matrix collection; none if it is absent.
std::vector<std::string> collection_files(const std::string& folder);

}  // namespace terrace::testing
