#pragma once

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "compare/contenders.hpp"

namespace terrace::compare {

/// A graph in the index type of another library.
template <class Index>
struct PeerGraph {
  Index size;
  std::vector<Index> offsets{0};
  std::vector<Index> indices;

  PeerGraph(const Graph& graph, bool with_diagonal) : size(graph.size()) {
    if (2 * graph.edge_count() + graph.size() > std::numeric_limits<Index>::max()) {
      throw std::length_error("the matrix has too many entries for this library's indices");
    }
    indices.reserve(2 * graph.edge_count() + graph.size());
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
      const auto first = graph.neighbors().begin() + graph.offsets()[vertex];
      const auto end = graph.neighbors().begin() + graph.offsets()[vertex + 1];
      const auto diagonal = std::lower_bound(first, end, vertex);
      indices.insert(indices.end(), first, diagonal);
      if (with_diagonal) indices.push_back(vertex);
      indices.insert(indices.end(), diagonal, end);
      offsets.push_back(static_cast<Index>(indices.size()));
    }
  }
};

// Each exists only if its library was found.
TimedOrder eigen_amd_order(const Graph& graph);
TimedOrder metis_order(const Graph& graph);
TimedOrder scotch_order(const Graph& graph);
TimedOrder nesdis_order(const Graph& graph);
TimedOrder petsc_order(const Graph& graph, const char* type);

}  // namespace terrace::compare
