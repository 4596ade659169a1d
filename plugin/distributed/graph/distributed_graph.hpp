#pragma once

#include "base/graph/graph_view.hpp"
#include "distributed/graph/ranks.hpp"

namespace terrace::detail {

/// One rank's rows of a graph. The rank's own vertices are numbered first, and then the ghosts, which are
/// their neighbours on other ranks. Own vertices, ghosts and each row are sorted by global number. Results
/// are the same on any layout because they depend only on that order, on distances and on sums of integers.
class DistributedGraph {
 public:
  /// Another rank that owns some of this rank's ghosts.
  struct Peer {
    int rank;
    Vertex first_ghost;
    Vertex ghost_count;
    Offset first_interface;
    Vertex interface_count;
  };

  /// `rows` hold global numbers, sorted, and all ranks' rows together are symmetric. Collective.
  DistributedGraph(Ranks& ranks, RowLayout layout, LocalGraph rows);

  /// The subgraph induced by all ranks' `kept` vertices (sorted), with new `weights`. Collective.
  [[nodiscard]] DistributedGraph induced(VertexSpan kept, Buffer<Weight> weights) const;

  [[nodiscard]] Ranks& ranks() const { return *ranks_; }
  [[nodiscard]] const RowLayout& layout() const { return layout_; }
  [[nodiscard]] Vertex own_count() const { return rows_.size(); }
  /// The number of own vertices and ghosts together.
  [[nodiscard]] Vertex local_count() const { return own_count() + count_of(ghosts_); }
  /// The rows of the own vertices. Their arcs may lead to ghosts, which have no rows.
  [[nodiscard]] GraphView view() const { return rows_.view(); }
  [[nodiscard]] Vertex& target_of(Offset arc) { return rows_.targets[arc]; }

  [[nodiscard]] Vertex global_number(Vertex vertex) const {
    return vertex < own_count() ? first_ + vertex : ghosts_[vertex - own_count()];
  }
  /// The own vertex with this global number, or kNoVertex if another rank owns it.
  [[nodiscard]] Vertex own_vertex(Vertex number) const {
    return number >= first_ && number - first_ < own_count() ? number - first_ : kNoVertex;
  }

  [[nodiscard]] const std::vector<Peer>& peers() const { return peers_; }
  /// For each peer in turn, the own vertices that are ghosts on that peer.
  [[nodiscard]] const Buffer<Vertex>& interface_vertices() const { return interface_; }

  /// Gives each ghost its owner's value. Collective.
  template <class Values>
  void update_ghosts(Values& values) const {
    Buffer<typename Values::value_type> sent(interface_.size());
    std::transform(interface_.begin(), interface_.end(), sent.begin(),
                   [&](Vertex own) { return values[own]; });
    send_interface(sent.data(), values.data(), sizeof(values[0]));
  }

  /// Returns value_of(vertex) by local vertex. The value of a ghost is computed by its owner. Collective.
  template <class ValueOf>
  [[nodiscard]] auto with_ghosts(const ValueOf& value_of) const {
    Buffer<decltype(value_of(Vertex{}))> values(local_count());
    for (Vertex vertex = 0; vertex < own_count(); ++vertex) values[vertex] = value_of(vertex);
    update_ghosts(values);
    return values;
  }

 private:
  void number_ghosts();
  void find_peers();
  void send_interface(void* sent, void* values, std::int64_t item_bytes) const;

  Ranks* ranks_;
  RowLayout layout_;
  Vertex first_;
  LocalGraph rows_;
  Buffer<Vertex> ghosts_;  ///< The global number of each ghost.
  Buffer<Vertex> interface_;
  std::vector<Peer> peers_;
};

}  // namespace terrace::detail
