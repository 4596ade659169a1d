#pragma once

#include "distributed/graph/distributed_graph.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// The nonzero entries in one rank's rows of a matrix. It is the distributed counterpart of ValuedGraph.
struct DistributedValues {
  /// `entries` must visit the own rows in order, numbered from 0, with global column numbers. Collective.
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
