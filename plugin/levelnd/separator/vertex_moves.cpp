#include "levelnd/separator/vertex_moves.hpp"

#include <algorithm>

#include "base/portable/bits.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// A pass ends after a number of fruitless moves. Where degrees are high, it ends sooner: once they have read
/// this many arcs for each move allowed. More climbs out of deeper local optima, and takes time.
constexpr double kArcsPerMove = 35;
/// A pass also ends once the cut costs this many times the best one.
constexpr double kCostToGiveUp = 1.5;
/// The resolution of the gains: buckets for the weight of a typical separator vertex.
constexpr float kBucketsPerVertex = 6;
/// The buckets for a unit of weight are a fixed-point number with this many binary places.
constexpr int kScaleBits = 24;

}  // namespace

void MoveRefiner::refine(const CutGraph& graph, Bisection& cut, double patience, int most_passes) {
  const PhaseTimer timer(Phase::Moves);
  if (cut.separator.empty() || cut.cost() == kNoCut) return;
  if (count_of(gains_) <= graph.size) {
    for (auto* scratch : {&gains_, &touched_, &adjacent_}) *scratch = Buffer<Vertex>(graph.size + Offset{1});
  }
  const auto typical_weight =
      static_cast<float>(cut.size.separator) / static_cast<float>(cut.separator.size());
  buckets_per_weight_ =
      static_cast<std::int64_t>(std::min(1.0F, kBucketsPerVertex / typical_weight) * (1 << kScaleBits));
  Side to = cut.size.lighter_side();
  for (int pass = 0; pass < most_passes; ++pass, to = opposite(to)) {
    const double moves = patience * count_of(cut.separator);
    if (!run_pass(graph, cut, to, moves) && pass > 0) break;
  }
}

void MoveRefiner::start_pass(const CutGraph& graph, const Bisection& cut, Side from) {
  entry_count_ = 0;
  heads_.fill(kNoVertex);
  moved_.clear();
  pulled_.clear();
  occupied_ = 0;
  for (const Vertex vertex : cut.separator) {
    Weight gain = graph.weights[vertex];
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      gain -= graph.weights[neighbor] & -static_cast<Weight>(cut.side[neighbor] == from);
    }
    gains_[vertex] = gain;
  }
  push(cut.separator, 0);
}

bool MoveRefiner::run_pass(const CutGraph& graph, Bisection& cut, Side to, double patience) {
  const Side from = opposite(to);
  start_pass(graph, cut, from);
  CutSize best = cut.size;
  double best_cost = best.cost();
  Vertex best_moved = 0;
  Vertex best_pulled = 0;
  double arcs_left = kArcsPerMove * patience;
  while (count_of(moved_) - best_moved < patience && arcs_left > 0) {
    const Vertex vertex = pop(cut);
    if (vertex == kNoVertex) break;
    arcs_left -= static_cast<double>(move_out(graph, cut, vertex, to));
    const double cost = cut.cost();
    if (cost < best_cost) {
      best = cut.size;
      best_cost = cost;
      arcs_left = kArcsPerMove * patience;
      best_moved = count_of(moved_);
      best_pulled = count_of(pulled_);
    } else if (cost > best_cost * kCostToGiveUp) {
      break;
    }
  }

  for (Vertex index = best_moved; index < count_of(moved_); ++index) cut.side[moved_[index]] = kSeparator;
  for (Vertex index = best_pulled; index < count_of(pulled_); ++index) cut.side[pulled_[index]] = from;
  cut.size = best;
  VertexList& separator = cut.separator;
  separator.insert(separator.end(), pulled_.begin(), pulled_.begin() + best_pulled);
  const auto has_left = [&](Vertex vertex) { return cut.side[vertex] != kSeparator; };
  separator.erase(std::remove_if(separator.begin(), separator.end(), has_left), separator.end());
  return best_moved > 0;
}

// Neighbours are filtered into lists without branches: which side one is on cannot be predicted.
Offset MoveRefiner::move_out(const CutGraph& graph, Bisection& cut, Vertex vertex, Side to) {
  const Side from = opposite(to);
  Side* side = cut.side.data();
  Vertex* adjacent = adjacent_.data();
  Vertex* touched = touched_.data();
  cut.move(graph, vertex, to);
  moved_.push_back(vertex);
  Offset arcs = graph.degree(vertex);
  Vertex adjacent_count = 0;
  for (const Vertex neighbor : graph.neighbors(vertex)) {
    adjacent[adjacent_count] = neighbor;
    adjacent_count += static_cast<Vertex>(side[neighbor] == from);
  }
  for (const Vertex pulled : VertexSpan(adjacent, adjacent + adjacent_count)) {
    side[pulled] = kSeparator;
    pulled_.push_back(pulled);
    arcs += graph.degree(pulled);
    const Weight weight = graph.weights[pulled];
    cut.size.separator += weight;
    cut.size.load[from] -= graph.loads[pulled];
    Weight gain = weight;
    Vertex* touched_end = touched;
    for (const Vertex neighbor : graph.neighbors(pulled)) {
      const Side own = side[neighbor];
      gain -= graph.weights[neighbor] & -static_cast<Weight>(own == from);
      *touched_end = neighbor;
      touched_end += own / kSeparator;  // 1 in the separator and 0 on either side, without a branch.
    }
    gains_[*touched_end++ = pulled] = gain - weight;
    push({touched, touched_end}, weight);
  }
  return arcs;
}

/// Adds `rise` to the gains of the vertices, and queues them.
inline void MoveRefiner::push(VertexSpan vertices, Weight rise) {
  constexpr std::int64_t kBucketOfZero = 16;
  if (entry_count_ + vertices.size() > count_of(entries_))
    entries_.resize(2 * (entry_count_ + vertices.size()));
  Entry* entries = entries_.data();
  Weight* gains = gains_.data();
  Vertex count = entry_count_;
  std::uint64_t occupied = occupied_;
  const std::int64_t scale = buckets_per_weight_;
  for (const Vertex vertex : vertices) {
    const std::int64_t place =
        ((kBucketOfZero << kScaleBits) - (gains[vertex] += rise) * scale) >> kScaleBits;
    const auto bucket = std::clamp<std::int64_t>(place, 0, kBuckets - 1);
    entries[count] = {vertex, heads_[bucket]};
    heads_[bucket] = count++;
    occupied |= std::uint64_t{1} << bucket;
  }
  entry_count_ = count;
  occupied_ = occupied;
}

inline Vertex MoveRefiner::pop(const Bisection& cut) {
  while (occupied_ != 0) {
    Vertex& head = heads_[lowest_bit(occupied_)];
    const Entry entry = entries_[head];
    head = entry.next;
    occupied_ &= occupied_ - static_cast<std::uint64_t>(head == kNoVertex);
    if (cut.side[entry.vertex] == kSeparator) return entry.vertex;
  }
  return kNoVertex;
}

}  // namespace terrace::detail
