#pragma once

#include <functional>

#include "base/graph/labelled_subgraph.hpp"
#include "base/graph/vertex_sets.hpp"
#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// A group of vertices that has been gathered on one rank. The members are sorted by global number.
struct GatheredGroup : LabelledSubgraph {
  int group = 0;
  std::vector<Buffer<Vertex>> fields;  ///< The values of GatherScatter::fields, by member.
};

/// Gathers each group of vertices on one rank, its root, works on it there, and scatters the results back.
struct GatherScatter {
  /// Arcs to a vertex with this label are left out.
  static constexpr Vertex kAbsent = std::numeric_limits<Vertex>::max();

  VertexSets groups;       ///< Each group's own members, in increasing order. No arc joins two groups.
  std::vector<int> roots;  ///< The rank on which each group is gathered.
  /// A label for each own vertex that lies outside the groups but next to one. In a gathered group, all such
  /// neighbours with the same label become one outer vertex.
  Buffer<Vertex> labels;
  /// Values by own vertex, which are gathered with the members. The work may change them.
  std::vector<Vertex*> fields;
  int threads = 1;

  /// `work` is called on the root of each group, for several at once if there are threads. Collective.
  void run(const DistributedGraph& graph, const std::function<void(GatheredGroup&)>& work);
};

/// Runs several transfers so that all their roots work at the same time. Groups of different transfers may
/// overlap. `work` also gets the index of the transfer. Collective.
void run_together(const DistributedGraph& graph, Span<GatherScatter> transfers,
                  const std::function<void(int, GatheredGroup&)>& work);

}  // namespace terrace::detail
