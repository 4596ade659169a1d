#include "distributed/assembly/multisector.hpp"

#include "distributed/assembly/segments.hpp"
#include "distributed/graph/gather_scatter.hpp"
#include "levelnd/elimination/multisector_order.hpp"

namespace terrace::detail {
namespace {

using Share = SegmentShares::Share;

/// The segments of all ranks, on one that anneals them.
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
  [[nodiscard]] LabelledSubgraph graph(Buffer<SegmentShares::Tie> ties) const {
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
  /// Options::last stays last. Also gives the cost that annealing reached.
  [[nodiscard]] std::pair<VertexList, double> order(const LabelledSubgraph& graph,
                                                    const AnnealingEffort& effort) const {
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
    AnnealedTree annealed = anneal_multisector(graph, {first, aside}, {aside, end}, effort);
    order = std::move(annealed.order);
    std::stable_partition(order.begin(), order.end(), [&](Vertex vertex) {
      return vertex >= graph.inner_count || whole_[vertex].node != TopTree::kLast;
    });
    return {std::move(order), annealed.cost.with_path};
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

/// What a rank that anneals would tell the others.
struct Proposal {
  double cost = 0;
  Counts part_starts;
  Buffer<Vertex> share_starts;
};

Proposal propose(const Buffer<Share>& shares, Buffer<SegmentShares::Tie> ties, const Counts& part_weights,
                 const AnnealingEffort& effort) {
  const Segments segments(shares);
  const LabelledSubgraph all = segments.graph(std::move(ties));
  const auto [order, cost] = segments.order(all, effort);
  Proposal proposal{cost, Counts(part_weights.size()), {}};
  VertexList next_rows = assign_rows(all, order, part_weights, proposal.part_starts);
  for (const Share& share : shares) {
    Vertex& next = next_rows[segments.number_of(share.key)];
    proposal.share_starts.push_back(std::exchange(next, next + static_cast<Vertex>(share.weight)));
  }
  return proposal;
}

template <class Item>
Parcels<Item> send_to_first(Ranks& ranks, int rank_count, const std::vector<Item>& items) {
  return ranks.exchange(Parcels<Item>::of(ranks.count(), [&](const auto& post) {
    for (int rank = 0; rank < rank_count; ++rank) {
      for (const Item& item : items) post(rank, item);
    }
  }));
}

}  // namespace

void order_multisector(const GraphShare& graph, const TopTree& tree, AnnealingEffort effort,
                       PieceOrders& orders) {
  Ranks& ranks = graph.ranks();
  const SegmentShares own = find_segments(graph, tree, orders);
  effort.caller = ranks.own();
  effort.caller_count = std::min(ranks.count(), kMostAnnealingRuns);
  const Parcels<Share> shares = send_to_first(ranks, effort.caller_count, own.shares);
  Buffer<SegmentShares::Tie> ties = send_to_first(ranks, effort.caller_count, own.ties).items;
  std::vector<double> costs(effort.caller_count);
  Proposal proposal;
  if (effort.caller < effort.caller_count) {
    proposal = propose(shares.items, std::move(ties), orders.part_weights, effort);
    costs[effort.caller] = proposal.cost;
  }
  ranks.share(costs);
  Counts part_starts(orders.part_weights.size());
  Parcels<Vertex> starts{{}, std::vector<Offset>(ranks.count() + 1)};
  if (ranks.own() == std::min_element(costs.begin(), costs.end()) - costs.begin()) {
    part_starts = std::move(proposal.part_starts);
    starts = {std::move(proposal.share_starts), shares.starts};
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
