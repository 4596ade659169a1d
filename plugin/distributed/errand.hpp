#pragma once

#include <functional>

#include "distributed/graph_share.hpp"
#include "graph/labelled_subgraph.hpp"
#include "graph/vertex_sets.hpp"

namespace terrace::detail {

/// A group of vertices that has come together on one rank, in their global order.
struct Gathering : LabelledSubgraph {
  int group = 0;
  std::vector<Buffer<Vertex>> notes;  ///< As Errand::notes, by member.
};

/// Takes groups of vertices to one rank each, has them worked on there, and brings the results back.
struct Errand {
  VertexSets groups;       ///< The own members of each, in increasing order. No arc joins two groups.
  std::vector<int> homes;  ///< By group.
  /// By local vertex; needed for the own ones that are next to a group. Those with one label count as one.
  Buffer<Vertex> labels;
  /// Values by own vertex, which travel with the members. The work may change them, and they come back.
  std::vector<Vertex*> notes;
  int threads = 1;

  /// `work` is called on the home of each group, for several at once if there are threads. Collective.
  void run(const GraphShare& graph, const std::function<void(Gathering&)>& work);
};

}  // namespace terrace::detail
