#include "levelnd/separator/vertex_moves.hpp"

#include <algorithm>

#include "base/portable/bits.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// A pass ends after a number of fruitless moves that grows with the separator, up to this size. More moves
/// climb out of deeper local optima, and take time.
constexpr Vertex kMostCounted = 400;
/// Where degrees are high, a pass ends sooner: once its fruitless moves have read this many arcs times the
/// number of such moves allowed.
constexpr double kArcsPerMove = 35;
/// A pass also ends once the cut costs this many times the best one.
constexpr double kCostToGiveUp = 1.5;
/// The resolution of the gains: buckets for the weight of a typical separator vertex.
constexpr float kBucketsPerVertex = 6;

}  // namespace

void MoveRefiner::refine(const CutGraph& graph, Bisection& cut, double patience, int most_passes) {
  const PhaseTimer timer(Phase::Moves);
  if (cut.separator.empty() || cut.cost() == kNoCut) return;
  if (count_of(gains_) <= graph.size) {
    for (auto* scratch : {&gains_, &touched_, &adjacent_}) *scratch = Buffer<Vertex>(graph.size + Offset{1});
  }
  const auto typical_weight =
      static_cast<float>(cut.size.separator) / static_cast<float>(cut.separator.size());
  buckets_per_weight_ = std::min(1.0F, kBucketsPerVertex / typical_weight);
  Side to = cut.size.lighter_side();
  for (int pass = 0; pass < most_passes; ++pass, to = opposite(to)) {
    const double moves = patience * std::min(count_of(cut.separator), kMostCounted);
    if (!run_pass(graph, cut, to, static_cast<Vertex>(moves)) && pass > 0) break;
  }
}

void MoveRefiner::start_pass(const CutGraph& graph, const Bisection& cut, Side from) {
  entries_.clear();
  moved_.clear();
  pulled_.clear();
  occupied_ = 0;
  for (const Vertex vertex : cut.separator) {
    Weight gain = graph.weights[vertex];
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      gain -= graph.weights[neighbor] & -static_cast<Weight>(cut.side[neighbor] == from);
    }
    gains_[vertex] = gain;
    push(vertex);
  }
}

bool MoveRefiner::run_pass(const CutGraph& graph, Bisection& cut, Side to, Vertex patience) {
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
    cut.move(graph, pulled, kSeparator);
    pulled_.push_back(pulled);
    arcs += graph.degree(pulled);
    const Weight weight = graph.weights[pulled];
    Weight gain = weight;
    Vertex touched_count = 0;
    for (const Vertex neighbor : graph.neighbors(pulled)) {
      gain -= graph.weights[neighbor] & -static_cast<Weight>(side[neighbor] == from);
      touched[touched_count] = neighbor;
      touched_count += static_cast<Vertex>(side[neighbor] == kSeparator);
    }
    for (const Vertex neighbor : VertexSpan(touched, touched + touched_count)) {
      gains_[neighbor] += weight;
      push(neighbor);
    }
    gains_[pulled] = gain;
    push(pulled);
  }
  return arcs;
}

inline void MoveRefiner::push(Vertex vertex) {
  constexpr float kBucketOfZero = 16;
  const float place = kBucketOfZero - static_cast<float>(gains_[vertex]) * buckets_per_weight_;
  const auto bucket = static_cast<unsigned>(std::min(std::max(place, 0.0F), float{kBuckets - 1}));
  const std::uint64_t bit = std::uint64_t{1} << bucket;
  const Vertex next = heads_[bucket] | -static_cast<Vertex>((occupied_ & bit) == 0);
  heads_[bucket] = count_of(entries_);
  entries_.push_back({vertex, next});
  occupied_ |= bit;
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
