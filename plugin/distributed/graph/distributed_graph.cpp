#include "distributed/graph/distributed_graph.hpp"

#include "base/graph/invariants.hpp"
#include "base/support/assertion.hpp"
#include "distributed/graph/indexed_set.hpp"

namespace terrace::detail {

DistributedGraph::DistributedGraph(Ranks& ranks, RowLayout layout, LocalGraph rows)
    : ranks_(&ranks), layout_(std::move(layout)), first_(layout_.start(ranks.own())), rows_(std::move(rows)) {
  TERRACE_ASSERT(has_sorted_rows(rows_.view()));
  if (own_count() < layout_.size()) number_ghosts();
  find_peers();
}

DistributedGraph DistributedGraph::induced(VertexSpan kept, Buffer<Weight> weights) const {
  RowLayout layout(*ranks_, count_of(kept));
  Buffer<Vertex> numbers(local_count(), kNoVertex);
  for (Vertex index = 0; index < count_of(kept); ++index)
    numbers[kept[index]] = layout.start(ranks_->own()) + index;
  update_ghosts(numbers);
  LocalGraph rows(count_of(kept), 0);
  rows.targets.clear();
  for (Vertex index = 0; index < count_of(kept); ++index) {
    for (const Vertex neighbor : view().neighbors(kept[index])) {
      if (numbers[neighbor] != kNoVertex) rows.targets.push_back(numbers[neighbor]);
    }
    rows.offsets[index + 1] = static_cast<Offset>(rows.targets.size());
  }
  rows.weights = std::move(weights);
  return {*ranks_, std::move(layout), std::move(rows)};
}

void DistributedGraph::number_ghosts() {
  const Span<Vertex> targets(rows_.targets.data(), rows_.targets.data() + rows_.offsets[own_count()]);
  const auto own = static_cast<std::uint32_t>(own_count());
  const auto is_own = [&](Vertex target) { return static_cast<std::uint32_t>(target - first_) < own; };
  IndexedSet ghosts(layout_.size());
  for (const Vertex target : targets) {
    if (!is_own(target)) ghosts.insert(target);
  }
  ghosts.close(ghosts_);
  for (Vertex& target : targets)
    target = is_own(target) ? target - first_ : own_count() + ghosts.place_of(target);
}

void DistributedGraph::find_peers() {
  Buckets<Vertex> wanted{ghosts_, {}};
  for (int rank = 0; rank <= ranks_->count(); ++rank)
    wanted.starts.push_back(std::lower_bound(ghosts_.begin(), ghosts_.end(), layout_.start(rank)) -
                            ghosts_.begin());
  const std::vector<Offset> starts = wanted.starts;
  Buckets<Vertex> asked = ranks_->exchange(std::move(wanted));
  for (int rank = 0; rank < ranks_->count(); ++rank) {
    const auto count = static_cast<Vertex>(starts[rank + 1] - starts[rank]);
    if (count == 0 && asked[rank].empty()) continue;
    peers_.push_back({rank, own_count() + static_cast<Vertex>(starts[rank]), count, asked.starts[rank],
                      count_of(asked[rank])});
  }
  interface_ = std::move(asked.items);
  for (Vertex& vertex : interface_) vertex -= first_;
}

void DistributedGraph::send_interface(void* sent, void* values, std::int64_t item_bytes) const {
  std::vector<Ranks::Message> sends;
  std::vector<Ranks::Message> receipts;
  for (const Peer& peer : peers_) {
    sends.push_back({peer.rank, static_cast<char*>(sent) + peer.first_interface * item_bytes,
                     peer.interface_count * item_bytes});
    receipts.push_back({peer.rank, static_cast<char*>(values) + peer.first_ghost * item_bytes,
                        peer.ghost_count * item_bytes});
  }
  ranks_->check_for_failure();
  ranks_->transfer(sends, receipts);
}

}  // namespace terrace::detail
