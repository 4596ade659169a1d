#include "distributed/assembly/segments.hpp"

#include "base/support/random.hpp"

namespace terrace::detail {
namespace {

using Key = LocalSegments::Key;

/// Up to four of the subdomains that a vertex touches, padded with kNoVertex.
using SomeSubdomains = std::array<Vertex, 4>;

bool overlap(const SomeSubdomains& one, const SomeSubdomains& other) {
  return std::any_of(one.begin(), one.end(), [&](Vertex subdomain) {
    return subdomain != kNoVertex && std::find(other.begin(), other.end(), subdomain) != other.end();
  });
}

class SegmentSearch {
 public:
  SegmentSearch(const DistributedGraph& graph, const TopTree& tree, const PieceOrders& orders)
      : graph_(graph),
        tree_(tree),
        orders_(orders),
        last_contact_(orders.subdomain_weights.size(), kNoVertex),
        touched_(graph.with_ghosts([&](Vertex vertex) {
          return is_in_subdomain(vertex) ? SomeSubdomains{} : subdomains_of(vertex);
        })),
        keys_(
            graph.with_ghosts([&](Vertex vertex) { return is_in_subdomain(vertex) ? 0 : key_of(vertex); })) {}

  LocalSegments run() {
    Buffer<std::pair<Key, Vertex>> sorted;
    for (Vertex vertex = 0; vertex < graph_.own_count(); ++vertex) {
      if (!is_in_subdomain(vertex)) sorted.emplace_back(keys_[vertex], vertex);
    }
    std::sort(sorted.begin(), sorted.end());
    LocalSegments found;
    for (auto next = sorted.begin(); next != sorted.end(); found.members.close()) {
      const auto [key, first] = *next;
      LocalSegments::Fragment fragment{key, tree_.node_of[first], orders_.places[first], 0};
      const auto first_arc = static_cast<Offset>(found.arcs.size());
      for_each_subdomain(first, [&](Vertex subdomain) { found.arcs.emplace_back(fragment.key, subdomain); });
      for (; next != sorted.end() && next->first == key; ++next) {
        const Vertex member = next->second;
        found.members.add(member);
        fragment.weight += graph_.view().weights[member];
        fragment.turn = std::min(fragment.turn, orders_.places[member]);
        for_each_disjoint_neighbor(
            member, [&](Vertex other) { found.arcs.emplace_back(fragment.key, keys_[other]); });
      }
      std::sort(found.arcs.begin() + first_arc, found.arcs.end());
      found.arcs.erase(std::unique(found.arcs.begin() + first_arc, found.arcs.end()), found.arcs.end());
      found.fragments.push_back(fragment);
    }
    return found;
  }

 private:
  [[nodiscard]] bool is_in_subdomain(Vertex vertex) const { return orders_.subdomains[vertex] != kNoVertex; }

  /// Visits a subdomain as often as the vertex touches it.
  template <class Visit>
  void for_each_subdomain(Vertex vertex, const Visit& visit) const {
    for (const Vertex neighbor : graph_.view().neighbors(vertex)) {
      if (is_in_subdomain(neighbor)) visit(orders_.subdomains[neighbor]);
    }
  }

  /// Visits the neighbours in the multisector that have no subdomain in common with `vertex`, as far as
  /// `touched_` shows. It errs towards visiting, because overlooking such a neighbour could double the flops.
  template <class Visit>
  void for_each_disjoint_neighbor(Vertex vertex, const Visit& visit) const {
    for (const Vertex neighbor : graph_.view().neighbors(vertex)) {
      if (!is_in_subdomain(neighbor) && !overlap(touched_[vertex], touched_[neighbor])) visit(neighbor);
    }
  }

  [[nodiscard]] SomeSubdomains subdomains_of(Vertex vertex) const {
    SomeSubdomains subdomains{kNoVertex, kNoVertex, kNoVertex, kNoVertex};
    Vertex* end = subdomains.data();
    for_each_subdomain(vertex, [&](Vertex subdomain) {
      if (end != subdomains.data() + subdomains.size() && std::find(subdomains.data(), end, subdomain) == end)
        *end++ = subdomain;
    });
    return subdomains;
  }

  /// Hashes the vertex's node and subdomains. A vertex that touches no subdomain gets a segment to itself.
  /// The key also covers the disjoint neighbours, so vertices that have some are kept apart from the rest.
  Key key_of(Vertex vertex) {
    Key key = scramble(~static_cast<Key>(tree_.node_of[vertex]));
    if (touched_[vertex][0] == kNoVertex) key = scramble(key + graph_.global_number(vertex));
    for_each_subdomain(vertex, [&](Vertex subdomain) {
      if (std::exchange(last_contact_[subdomain], vertex) != vertex)
        key += scramble(static_cast<Key>(subdomain) + 1);
    });
    Key beside = 0;
    for_each_disjoint_neighbor(vertex, [&](Vertex other) { beside += scramble(~key + touched_[other][0]); });
    return scramble(key + beside) | LocalSegments::kIsSegment;
  }

  const DistributedGraph& graph_;
  const TopTree& tree_;
  const PieceOrders& orders_;
  VertexList last_contact_;         ///< By subdomain.
  Buffer<SomeSubdomains> touched_;  ///< By local vertex.
  Buffer<Key> keys_;
};

}  // namespace

LocalSegments find_segments(const DistributedGraph& graph, const TopTree& tree, const PieceOrders& orders) {
  return SegmentSearch(graph, tree, orders).run();
}

}  // namespace terrace::detail
