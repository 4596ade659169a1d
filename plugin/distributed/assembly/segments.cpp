#include "distributed/assembly/segments.hpp"

#include "base/support/random.hpp"

namespace terrace::detail {
namespace {

using Key = SegmentShares::Key;

/// Some of the parts that a vertex touches, and then kNoVertex.
using SomeParts = std::array<Vertex, 4>;

bool overlap(const SomeParts& one, const SomeParts& other) {
  return std::any_of(one.begin(), one.end(), [&](Vertex part) {
    return part != kNoVertex && std::find(other.begin(), other.end(), part) != other.end();
  });
}

class SegmentSearch {
 public:
  SegmentSearch(const GraphShare& graph, const TopTree& tree, const PieceOrders& orders)
      : graph_(graph),
        tree_(tree),
        orders_(orders),
        last_contact_(orders.part_weights.size(), kNoVertex),
        touched_(graph.with_ghosts(
            [&](Vertex vertex) { return is_in_part(vertex) ? SomeParts{} : parts_of(vertex); })),
        keys_(graph.with_ghosts([&](Vertex vertex) { return is_in_part(vertex) ? 0 : key_of(vertex); })) {}

  SegmentShares run() {
    Buffer<std::pair<Key, Vertex>> sorted;
    for (Vertex vertex = 0; vertex < graph_.own_count(); ++vertex) {
      if (!is_in_part(vertex)) sorted.emplace_back(keys_[vertex], vertex);
    }
    std::sort(sorted.begin(), sorted.end());
    SegmentShares found;
    for (auto next = sorted.begin(); next != sorted.end(); found.members.close()) {
      const auto [key, first] = *next;
      SegmentShares::Share share{key, tree_.node_of[first], orders_.places[first], 0};
      const auto first_tie = static_cast<Offset>(found.ties.size());
      for_each_part(first, [&](Vertex part) { found.ties.emplace_back(share.key, part); });
      for (; next != sorted.end() && next->first == key; ++next) {
        const Vertex member = next->second;
        found.members.add(member);
        share.weight += graph_.view().weights[member];
        share.turn = std::min(share.turn, orders_.places[member]);
        for_each_stranger(member,
                          [&](Vertex stranger) { found.ties.emplace_back(share.key, keys_[stranger]); });
      }
      std::sort(found.ties.begin() + first_tie, found.ties.end());
      found.ties.erase(std::unique(found.ties.begin() + first_tie, found.ties.end()), found.ties.end());
      found.shares.push_back(share);
    }
    return found;
  }

 private:
  [[nodiscard]] bool is_in_part(Vertex vertex) const { return orders_.parts[vertex] != kNoVertex; }

  /// Visits a part as often as the vertex touches it.
  template <class Visit>
  void for_each_part(Vertex vertex, const Visit& visit) const {
    for (const Vertex neighbor : graph_.view().neighbors(vertex)) {
      if (is_in_part(neighbor)) visit(orders_.parts[neighbor]);
    }
  }

  /// Its neighbours in the multisector that may touch none of its parts. To overlook one could double the
  /// flops.
  template <class Visit>
  void for_each_stranger(Vertex vertex, const Visit& visit) const {
    for (const Vertex neighbor : graph_.view().neighbors(vertex)) {
      if (!is_in_part(neighbor) && !overlap(touched_[vertex], touched_[neighbor])) visit(neighbor);
    }
  }

  [[nodiscard]] SomeParts parts_of(Vertex vertex) const {
    SomeParts parts{kNoVertex, kNoVertex, kNoVertex, kNoVertex};
    Vertex* end = parts.data();
    for_each_part(vertex, [&](Vertex part) {
      if (end != parts.data() + parts.size() && std::find(parts.data(), end, part) == end) *end++ = part;
    });
    return parts;
  }

  /// A vertex that touches no part stays alone, and one beside strangers apart from those that are not.
  Key key_of(Vertex vertex) {
    Key key = scramble(~static_cast<Key>(tree_.node_of[vertex]));
    if (touched_[vertex][0] == kNoVertex) key = scramble(key + graph_.global_number(vertex));
    for_each_part(vertex, [&](Vertex part) {
      if (std::exchange(last_contact_[part], vertex) != vertex) key += scramble(static_cast<Key>(part) + 1);
    });
    Key beside = 0;
    for_each_stranger(vertex, [&](Vertex stranger) { beside += scramble(~key + touched_[stranger][0]); });
    return scramble(key + beside) | SegmentShares::kIsSegment;
  }

  const GraphShare& graph_;
  const TopTree& tree_;
  const PieceOrders& orders_;
  VertexList last_contact_;    ///< By part.
  Buffer<SomeParts> touched_;  ///< By local vertex.
  Buffer<Key> keys_;
};

}  // namespace

SegmentShares find_segments(const GraphShare& graph, const TopTree& tree, const PieceOrders& orders) {
  return SegmentSearch(graph, tree, orders).run();
}

}  // namespace terrace::detail
