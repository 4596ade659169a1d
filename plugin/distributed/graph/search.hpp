#pragma once

#include "base/levels/search.hpp"
#include "distributed/graph/distributed_graph.hpp"

namespace terrace::detail {

/// Breadth-first search across the ranks, with one round of messages among peers for each level.
class DistributedSearch {
 public:
  explicit DistributedSearch(const DistributedGraph& graph);

  /// Searches from all ranks' `seeds` to at most `deepest` levels. Sets the distances of the own vertices
  /// that are reached, and leaves the other distances unchanged. Collective.
  void run(VertexSpan seeds, Vertex deepest, Distances& distances);

 private:
  void send_ghosts(Vertex first);

  const DistributedGraph& graph_;
  Buffer<Mark> marks_;
  Buffer<Vertex> queue_;
  Vertex head_ = 0;
  Vertex tail_ = 0;
  Buffer<Vertex> peer_of_ghost_;
  Buffer<Vertex> outbox_;  ///< Laid out like the ghosts. Holds indices into each peer's range of ghosts.
  Buffer<Vertex> inbox_;   ///< Laid out like the interface vertices.
  std::vector<Ranks::Message> sends_;
  std::vector<Ranks::Message> receipts_;
};

}  // namespace terrace::detail
