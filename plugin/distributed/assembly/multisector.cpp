#include "distributed/assembly/multisector.hpp"

#include "distributed/assembly/segments.hpp"
#include "distributed/graph/gather_scatter.hpp"
#include "levelnd/elimination/multisector_order.hpp"

namespace terrace::detail {
namespace {

using Fragment = LocalSegments::Fragment;

/// The segments, put together from all ranks' fragments on a rank that anneals them.
class Segments {
 public:
  explicit Segments(Span<const Fragment> fragments) : merged_(fragments.begin(), fragments.end()) {
    std::sort(merged_.begin(), merged_.end(), [](const Fragment& one, const Fragment& other) {
      return std::pair(one.key, one.turn) < std::pair(other.key, other.turn);
    });
    merged_.erase(
        std::unique(merged_.begin(), merged_.end(),
                    [](const Fragment& one, const Fragment& other) { return one.key == other.key; }),
        merged_.end());
    for (Fragment& segment : merged_) segment.weight = 0;
    for (const Fragment& fragment : fragments) merged_[number_of(fragment.key)].weight += fragment.weight;
  }

  [[nodiscard]] Vertex number_of(LocalSegments::Key key) const {
    const auto is_before = [&](const Fragment& segment) { return segment.key < key; };
    return static_cast<Vertex>(std::partition_point(merged_.begin(), merged_.end(), is_before) -
                               merged_.begin());
  }

  /// The graph whose inner vertices are the segments, and whose outer vertices are the subdomains.
  [[nodiscard]] LabelledSubgraph graph(Buffer<LocalSegments::Arc> arcs) const {
    std::sort(arcs.begin(), arcs.end());
    arcs.erase(std::unique(arcs.begin(), arcs.end()), arcs.end());
    LabelledSubgraphBuilder builder(count_of(merged_), static_cast<Offset>(arcs.size()));
    auto arc = arcs.begin();
    for (const Fragment& segment : merged_) {
      for (; arc != arcs.end() && arc->first == segment.key; ++arc) {
        if (arc->second == segment.key) continue;
        builder.add_arc(arc->second >= LocalSegments::kIsSegment ? number_of(arc->second)
                                                                 : ~static_cast<Vertex>(arc->second));
      }
      builder.end_row(static_cast<Weight>(segment.weight));
    }
    return builder.finish();
  }

  /// Returns the annealed order and its cost. Annealing starts from the order of the dissection, which takes
  /// the top tree's nodes from the last one up to the root. The vertices of Options::last stay last.
  [[nodiscard]] std::pair<VertexList, double> order(const LabelledSubgraph& graph,
                                                    const AnnealingEffort& effort) const {
    VertexList order(merged_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Vertex one, Vertex other) {
      return std::pair(merged_[other].node, merged_[one].turn) <
             std::pair(merged_[one].node, merged_[other].turn);
    });
    const Vertex* const first = order.data();
    const Vertex* const end = first + order.size();
    const Vertex* const aside =
        std::find_if(first, end, [&](Vertex segment) { return merged_[segment].node < TopTree::kRoot; });
    AnnealedTree annealed = anneal_multisector(graph, {first, aside}, {aside, end}, effort);
    order = std::move(annealed.order);
    std::stable_partition(order.begin(), order.end(), [&](Vertex vertex) {
      return vertex >= graph.inner_count || merged_[vertex].node != TopTree::kLast;
    });
    return {std::move(order), annealed.cost.with_path};
  }

 private:
  std::vector<Fragment> merged_;  ///< One merged fragment for each segment, sorted by key.
};

/// Returns each segment's first row, and sets `subdomain_starts`. Subdomains that touch no segment go first.
VertexList assign_rows(const LabelledSubgraph& segments, VertexSpan order, const Counts& subdomain_weights,
                       Counts& subdomain_starts) {
  for (const Vertex subdomain : segments.outer_labels) subdomain_starts[subdomain] = kNoVertex;
  std::int64_t row = 0;
  for (Vertex subdomain = 0; subdomain < count_of(subdomain_starts); ++subdomain) {
    if (subdomain_starts[subdomain] != kNoVertex)
      subdomain_starts[subdomain] = std::exchange(row, row + subdomain_weights[subdomain]);
  }
  VertexList starts(segments.inner_count);
  for (const Vertex vertex : order) {
    if (vertex < segments.inner_count) {
      starts[vertex] = static_cast<Vertex>(std::exchange(row, row + segments.graph.weights[vertex]));
    } else {
      const Vertex subdomain = segments.outer_labels[vertex - segments.inner_count];
      subdomain_starts[subdomain] = std::exchange(row, row + subdomain_weights[subdomain]);
    }
  }
  return starts;
}

/// The result of annealing on one rank. The proposal with the lowest cost is sent to all ranks.
struct Proposal {
  double cost = 0;
  Counts subdomain_starts;
  Buffer<Vertex> fragment_starts;
};

Proposal propose(const Buffer<Fragment>& fragments, Buffer<LocalSegments::Arc> arcs,
                 const Counts& subdomain_weights, const AnnealingEffort& effort) {
  const Segments segments(fragments);
  const LabelledSubgraph all = segments.graph(std::move(arcs));
  const auto [order, cost] = segments.order(all, effort);
  Proposal proposal{cost, Counts(subdomain_weights.size()), {}};
  VertexList next_rows = assign_rows(all, order, subdomain_weights, proposal.subdomain_starts);
  for (const Fragment& fragment : fragments) {
    Vertex& next = next_rows[segments.number_of(fragment.key)];
    proposal.fragment_starts.push_back(std::exchange(next, next + static_cast<Vertex>(fragment.weight)));
  }
  return proposal;
}

template <class Item>
Buckets<Item> send_to_first(Ranks& ranks, int rank_count, const std::vector<Item>& items) {
  return ranks.exchange(Buckets<Item>::of(ranks.count(), [&](const auto& add) {
    for (int rank = 0; rank < rank_count; ++rank) {
      for (const Item& item : items) add(rank, item);
    }
  }));
}

}  // namespace

void order_multisector(const DistributedGraph& graph, const TopTree& tree, AnnealingEffort effort,
                       PieceOrders& orders) {
  Ranks& ranks = graph.ranks();
  const LocalSegments own = find_segments(graph, tree, orders);
  effort.caller = ranks.own();
  effort.caller_count = std::min(ranks.count(), kMostAnnealingRuns);
  const Buckets<Fragment> fragments = send_to_first(ranks, effort.caller_count, own.fragments);
  Buffer<LocalSegments::Arc> arcs = send_to_first(ranks, effort.caller_count, own.arcs).items;
  std::vector<double> costs(effort.caller_count);
  Proposal proposal;
  if (effort.caller < effort.caller_count) {
    proposal = propose(fragments.items, std::move(arcs), orders.subdomain_weights, effort);
    costs[effort.caller] = proposal.cost;
  }
  ranks.all_gather(costs);
  Counts subdomain_starts(orders.subdomain_weights.size());
  Buckets<Vertex> starts{{}, std::vector<Offset>(ranks.count() + 1)};
  if (ranks.own() == std::min_element(costs.begin(), costs.end()) - costs.begin()) {
    subdomain_starts = std::move(proposal.subdomain_starts);
    starts = {std::move(proposal.fragment_starts), fragments.starts};
  }
  starts = ranks.exchange(std::move(starts));
  ranks.all_gather(subdomain_starts);
  for (Vertex fragment = 0; fragment < own.members.count(); ++fragment) {
    Vertex row = starts.items[fragment];
    for (const Vertex member : own.members[fragment])
      orders.places[member] = std::exchange(row, row + graph.view().weights[member]);
  }
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.subdomains[vertex] != kNoVertex)
      orders.places[vertex] += static_cast<Vertex>(subdomain_starts[orders.subdomains[vertex]]);
  }
}

FactorSize measure_multisector(const DistributedGraph& graph, PieceOrders& orders) {
  GatherScatter transfer{{}, {0}, orders.subdomains, {orders.places.data()}};
  for (Vertex vertex = 0; vertex < graph.own_count(); ++vertex) {
    if (orders.subdomains[vertex] == kNoVertex) transfer.groups.add(vertex);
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
  graph.ranks().all_gather(factor);
  return factor[0];
}

}  // namespace terrace::detail
