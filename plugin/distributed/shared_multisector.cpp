#include "distributed/shared_multisector.hpp"

#include "distributed/gather_scatter.hpp"
#include "distributed/shared_segments.hpp"
#include "elimination/multisector_order.hpp"

namespace terrace::detail {
namespace {

using Share = SegmentShares::Share;

/// The segments of all ranks, on rank 0.
class Segments {
 public:
  explicit Segments(Span<const Share> shares) : whole_(shares.begin(), shares.end()) {
    std::sort(whole_.begin(), whole_.end(), [](const Share& one, const Share& other) {
      return std::pair(one.key, one.turn) < std::pair(other.key, other.turn);
    });
    whole_.erase(std::unique(whole_.begin(), whole_.end(),
                             [](const Share& one, const Share& other) { return one.key == other.key; }),
                 whole_.end());
    for (Share& segment : whole_) segment.weight = 0;
    for (const Share& share : shares) whole_[number_of(share.key)].weight += share.weight;
  }

  [[nodiscard]] Vertex number_of(SegmentShares::Key key) const {
    const auto is_before = [&](const Share& segment) { return segment.key < key; };
    return static_cast<Vertex>(std::partition_point(whole_.begin(), whole_.end(), is_before) -
                               whole_.begin());
  }

  /// Its outer vertices are the parts.
  [[nodiscard]] LabelledSubgraph graph(
      std::vector<std::pair<SegmentShares::Key, SegmentShares::Key>> ties) const {
    std::sort(ties.begin(), ties.end());
    ties.erase(std::unique(ties.begin(), ties.end()), ties.end());
    LabelledSubgraphBuilder builder(count_of(whole_), static_cast<Offset>(ties.size()));
    auto tie = ties.begin();
    for (const Share& segment : whole_) {
      for (; tie != ties.end() && tie->first == segment.key; ++tie) {
        if (tie->second == segment.key) continue;
        builder.add_arc(tie->second >= SegmentShares::kIsSegment ? number_of(tie->second)
                                                                 : ~static_cast<Vertex>(tie->second));
      }
      builder.end_row(static_cast<Weight>(segment.weight));
    }
    return builder.finish();
  }

  /// Annealing starts from the order that the dissection left: the nodes from the last up to the root.
  /// Options::last stays last.
  [[nodiscard]] VertexList order(const LabelledSubgraph& graph, const AnnealingEffort& effort) const {
    VertexList order(whole_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Vertex one, Vertex other) {
      return std::pair(whole_[other].node, whole_[one].turn) <
             std::pair(whole_[one].node, whole_[other].turn);
    });
    const Vertex* const first = order.data();
    const Vertex* const end = first + order.size();
    const Vertex* const aside =
        std::find_if(first, end, [&](Vertex segment) { return whole_[segment].node < TopTree::kRoot; });
    order = anneal_multisector(graph, {first, aside}, {aside, end}, effort).order;
    std::stable_partition(order.begin(), order.end(), [&](Vertex vertex) {
      return vertex >= graph.inner_count || whole_[vertex].node != TopTree::kLast;
    });
    return order;
  }

 private:
  std::vector<Share> whole_;  ///< By rising key.
};

/// Returns the first row of each segment. The parts that touch none come first.
VertexList assign_rows(const LabelledSubgraph& segments, VertexSpan order, const Counts& part_weights,
                       Counts& part_starts) {
  for (const Vertex part : segments.outer_labels) part_starts[part] = kNoVertex;
  std::int64_t row = 0;
  for (Vertex part = 0; part < count_of(part_starts); ++part) {
    if (part_starts[part] != kNoVertex) part_starts[part] = std::exchange(row, row + part_weights[part]);
  }
  VertexList starts(segments.inner_count);
  for (const Vertex vertex : order) {
    if (vertex < segments.inner_count) {
      starts[vertex] = static_cast<Vertex>(std::exchange(row, row + segments.graph.weights[vertex]));
    } else {
      const Vertex part = segments.outer_labels[vertex - segments.inner_count];
      part_starts[part] = std::exchange(row, row + part_weights[part]);
    }
  }
  return starts;
}

}  // namespace

void order_multisector(const GraphShare& graph, const TopTree& tree, const AnnealingEffort& effort,
                       PieceOrders& orders) {
  Ranks& ranks = graph.ranks();
  SegmentShares own = find_segments(graph, tree, orders);
  Parcels<Share> shares = ranks.exchange(Parcels<Share>::of(ranks.count(), [&](const auto& post) {
    for (const Share& share : own.shares) post(0, share);
  }));
  ranks.gather(own.ties);
  Counts part_starts(orders.part_weights.size());
  Parcels<Vertex> starts{{}, shares.starts};
  if (ranks.own() == 0) {
    const Segments segments(shares.items);
    const LabelledSubgraph all = segments.graph(std::move(own.ties));
    const VertexList order = segments.order(all, effort);
    VertexList next_rows = assign_rows(all, order, orders.part_weights, part_starts);
    for (const Share& share : shares.items) {
      Vertex& next = next_rows[segments.number_of(share.key)];
      starts.items.push_back(std::exchange(next, next + static_cast<Vertex>(share.weight)));
    }
  }
  starts = ranks.exchange(std::move(starts));
  ranks.share(part_starts);
  for (Vertex share = 0; share < own.members.count(); ++share) {
    Vertex row = starts.items[share];
    for (const Vertex member : own.members[share])
      orders.places[member] = std::exchange(row, row + graph.view().weights[member]);
  }
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.parts[vertex] != kNoVertex)
      orders.places[vertex] += static_cast<Vertex>(part_starts[orders.parts[vertex]]);
  }
}

FactorSize measure_multisector(const GraphShare& graph, PieceOrders& orders) {
  GatherScatter transfer{{}, {0}, orders.parts, {orders.places.data()}};
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.parts[vertex] == kNoVertex) transfer.groups.add(vertex);
  }
  transfer.groups.close();
  std::vector<FactorSize> factor(1);
  transfer.run(graph, [&](GatheredGroup& multisector) {
    const auto place_of = [&](Vertex vertex) {
      return vertex < multisector.inner_count ? multisector.fields[0][vertex] : kNoVertex;
    };
    VertexList order(multisector.graph.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Vertex one, Vertex other) { return place_of(one) < place_of(other); });
    factor[0] = count_multisector(multisector, postordered_tree(multisector.graph.view(), order));
  });
  graph.ranks().share(factor);
  return factor[0];
}

}  // namespace terrace::detail
