#pragma once

#include "base/graph/graph_view.hpp"
#include "distributed/graph/ranks.hpp"

namespace terrace::detail {

/// One rank's rows of a graph. Its own vertices are numbered first, and then its ghosts: their neighbours on
/// other ranks. Both kinds, and every row, keep the order of the global numbers. Results are the same on any
/// layout because they depend only on that order, on distances and on sums of integers.
class DistributedGraph {
 public:
  /// A rank that has neighbours of this one's vertices.
  struct Peer {
    int rank;
    Vertex first_ghost;
    Vertex ghost_count;
    Offset first_interface;
    Vertex interface_count;
  };

  /// `rows` hold global numbers, sorted, and all ranks' rows together are symmetric. Collective.
  DistributedGraph(Ranks& ranks, RowLayout layout, LocalGraph rows);

  /// The share of the graph on all ranks' `kept` vertices, which rise, with these `weights`. Collective.
  [[nodiscard]] DistributedGraph induced(VertexSpan kept, Buffer<Weight> weights) const;

  [[nodiscard]] Ranks& ranks() const { return *ranks_; }
  [[nodiscard]] const RowLayout& layout() const { return layout_; }
  [[nodiscard]] Vertex own_count() const { return rows_.size(); }
  /// With the ghosts.
  [[nodiscard]] Vertex local_count() const { return own_count() + count_of(ghosts_); }
  /// Of the own vertices. Its arcs also lead to ghosts.
  [[nodiscard]] GraphView view() const { return rows_.view(); }
  [[nodiscard]] Vertex& target_of(Offset arc) { return rows_.targets[arc]; }

  [[nodiscard]] Vertex global_number(Vertex vertex) const {
    return vertex < own_count() ? first_ + vertex : ghosts_[vertex - own_count()];
  }
  /// kNoVertex if another rank owns it.
  [[nodiscard]] Vertex own_vertex(Vertex number) const {
    return number >= first_ && number - first_ < own_count() ? number - first_ : kNoVertex;
  }

  [[nodiscard]] const std::vector<Peer>& peers() const { return peers_; }
  /// For each peer in turn, the own vertices that are its ghosts.
  [[nodiscard]] const Buffer<Vertex>& interface_vertices() const { return interface_; }

  /// Gives each ghost its owner's value. Collective.
  template <class Values>
  void update_ghosts(Values& values) const {
    Buffer<typename Values::value_type> sent(interface_.size());
    std::transform(interface_.begin(), interface_.end(), sent.begin(),
                   [&](Vertex own) { return values[own]; });
    send_interface(sent.data(), values.data(), sizeof(values[0]));
  }

  /// By local vertex: value_of(own vertex), on whichever rank that is. Collective.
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
  Buffer<Vertex> ghosts_;  ///< Their global numbers.
  Buffer<Vertex> interface_;
  std::vector<Peer> peers_;
};

}  // namespace terrace::detail
