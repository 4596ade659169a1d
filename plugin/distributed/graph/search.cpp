#include "distributed/graph/search.hpp"

namespace terrace::detail {
namespace {

/// The levels between two checks whether all ranks are done. More would save reductions but add idle rounds.
constexpr Vertex kLevelsPerCheck = 16;
constexpr std::int64_t kVertexBytes = sizeof(Vertex);

}  // namespace

DistributedSearch::DistributedSearch(const DistributedGraph& graph)
    : graph_(graph),
      marks_(graph.local_count()),
      queue_(graph.local_count() + Offset{1}),
      outbox_(graph.local_count() - graph.own_count()),
      inbox_(graph.interface_vertices().size()) {
  for (const DistributedGraph::Peer& peer : graph.peers()) {
    peer_of_ghost_.insert(peer_of_ghost_.end(), peer.ghost_count, count_of(sends_));
    sends_.push_back({peer.rank, outbox_.data() + (peer.first_ghost - graph.own_count()), 0});
    receipts_.push_back({peer.rank, inbox_.data() + peer.first_interface, 0});
  }
}

void DistributedSearch::run(VertexSpan seeds, Vertex deepest, Distances& distances) {
  std::fill(marks_.begin(), marks_.end(), kUnseen);
  head_ = tail_ = 0;
  for (const Vertex seed : seeds) {
    marks_[queue_[tail_++] = seed] = kSeen;
    distances[seed] = 0;
  }
  for (Vertex level = 0; level < deepest; ++level) {
    if (level % kLevelsPerCheck == 0 && graph_.ranks().sum_of(tail_ - head_) == 0) break;
    const Vertex first = std::exchange(head_, tail_);
    tail_ = scan_level(graph_.view(), first, tail_, marks_.data(), queue_.data());
    if (graph_.ranks().count() > 1) send_ghosts(head_);
    for (Vertex place = head_; place < tail_; ++place) distances[queue_[place]] = level + 1;
  }
}

/// Removes the ghosts from the queue, from position `first` on, and sends them to their owners. Appends the
/// unseen own vertices that the peers have reached.
void DistributedSearch::send_ghosts(Vertex first) {
  const std::vector<DistributedGraph::Peer>& peers = graph_.peers();
  for (Vertex peer = 0; peer < count_of(peers); ++peer) {
    sends_[peer].bytes = 0;
    receipts_[peer].bytes = peers[peer].interface_count * kVertexBytes;
  }
  const Vertex own_count = graph_.own_count();
  for (const Vertex vertex : VertexSpan(&queue_[first], &queue_[std::exchange(tail_, first)])) {
    if (vertex < own_count) {
      queue_[tail_++] = vertex;
      continue;
    }
    const Vertex peer = peer_of_ghost_[vertex - own_count];
    Ranks::Message& send = sends_[peer];
    static_cast<Vertex*>(send.data)[send.bytes / kVertexBytes] = vertex - peers[peer].first_ghost;
    send.bytes += kVertexBytes;
  }
  graph_.ranks().transfer(sends_, receipts_);
  for (Vertex peer = 0; peer < count_of(peers); ++peer) {
    const Vertex* vertices = graph_.interface_vertices().data() + peers[peer].first_interface;
    const Vertex* places = inbox_.data() + peers[peer].first_interface;
    for (const Vertex place : VertexSpan(places, places + receipts_[peer].bytes / kVertexBytes)) {
      queue_[tail_] = vertices[place];
      tail_ += std::exchange(marks_[vertices[place]], kSeen);
    }
  }
}

}  // namespace terrace::detail
