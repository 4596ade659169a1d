#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// One rank's share of the nonzero entries of a matrix. See ValuedGraph.
struct DistributedValues {
  /// `entries` shows the own rows in turn, counted from 0, with their global columns. Collective.
  DistributedValues(Ranks& ranks, Vertex own_rows, const Entries& entries);

  [[nodiscard]] double diagonal(Vertex row) const { return diagonal_entries[row]; }

  /// Calls visit(neighbor, EntryPair::mean) for each neighbour of an own row.
  template <class Visit>
  void for_each_mean(Vertex row, const Visit& visit) const {
    const GraphView view = graph.view();
    for (Offset arc = view.offsets[row]; arc < view.offsets[row + 1]; ++arc)
      visit(view.targets[arc], means[arc]);
  }

  DistributedGraph graph;
  Buffer<double> diagonal_entries;  ///< By local vertex.
  Buffer<double> means;             ///< By arc.
};

}  // namespace terrace::detail
