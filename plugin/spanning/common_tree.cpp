#include "spanning/common_tree.hpp"

#include <utility>

namespace terrace::spanning {

CommonTree::CommonTree(int vertex_count, const std::vector<Edge>& first, const std::vector<Edge>& second)
    : vertex_count_(vertex_count),
      forests_{Forest(vertex_count), Forest(vertex_count)},
      places_(first.size()),
      reached_from_(first.size()),
      edge_marks_(first.size()),
      vertex_marks_(vertex_count),
      matching_(vertex_count) {
  ends_.reserve(first.size());
  states_.reserve(first.size());
  for (std::size_t edge = 0; edge < first.size(); ++edge) {
    ends_.push_back({first[edge], second[edge]});
    const bool is_loop = first[edge].from == first[edge].to || second[edge].from == second[edge].to;
    states_.push_back(is_loop ? State::Barred : State::Spare);
  }
}

int CommonTree::unpin_last() {
  const int edge = edges_[--pinned_count_];
  states_[edge] = State::Held;
  return edge;
}

void CommonTree::add(int edge) {
  for (const int graph : {0, 1}) {
    // The end that is a root already needs no path turned round.
    auto [one, other] = ends_[edge][graph];
    if (forests_[graph].father(one) != kNone ||
        (forests_[graph].father(other) == kNone && forests_[graph].son(other) == kNone)) {
      std::swap(one, other);
    }
    forests_[graph].link(one, other, edge);
  }
  states_[edge] = State::Held;
  places_[edge] = static_cast<int>(edges_.size());
  edges_.push_back(edge);
  steps_ += vertex_count_;
}

void CommonTree::remove(int edge, State state) {
  for (const int graph : {0, 1}) forests_[graph].unlink(ends_[edge][graph].from, ends_[edge][graph].to);
  states_[edge] = state;
  places_[edges_.back()] = places_[edge];
  edges_[places_[edge]] = edges_.back();
  edges_.pop_back();
  steps_ += vertex_count_;
}

void CommonTree::fill_greedily(std::int64_t most_steps) {
  for (int edge = 0; edge < static_cast<int>(ends_.size()) && steps_ <= most_steps; ++edge) {
    if (joins_trees(0, edge) && joins_trees(1, edge)) add(edge);
  }
}

bool CommonTree::replace(int edge) {
  remove(edge, State::Barred);
  if (grow()) return true;
  add(edge);
  return false;
}

bool CommonTree::grow() {
  const int last = find_exchange_path();
  if (last == kNone) return false;
  // The path alternates spare and held edges, and starts and ends with a spare one.
  for (int spare = last; reached_from_[spare] != kNone; spare = reached_from_[reached_from_[spare]]) {
    remove(reached_from_[spare], State::Spare);
  }
  add(last);
  for (int held = reached_from_[last]; held != kNone; held = reached_from_[reached_from_[held]])
    add(reached_from_[held]);
  return true;
}

/// A shortest path from an edge that fits the first forest to one that fits the second. Being shortest
/// makes all its exchanges valid at once. Returns its last edge.
int CommonTree::find_exchange_path() {
  ++search_;
  queue_.clear();
  steps_ += static_cast<std::int64_t>(ends_.size());
  bool any_fits_second = false;
  for (int edge = 0; edge < static_cast<int>(ends_.size()); ++edge) {
    if (states_[edge] != State::Spare) continue;
    const bool fits_second = joins_trees(1, edge);
    any_fits_second |= fits_second;
    if (!joins_trees(0, edge)) continue;
    reach(edge, kNone);
    if (fits_second) return edge;
  }
  for (std::size_t head = 0; any_fits_second && head < queue_.size(); ++head) {
    const int edge = queue_[head];
    if (states_[edge] == State::Held) {
      reach_cut_in_first(edge);
    } else if (joins_trees(1, edge)) {
      return edge;
    } else {
      reach_cycle_in_second(edge);
    }
  }
  return kNone;
}

void CommonTree::reach(int edge, int from) {
  if (std::exchange(edge_marks_[edge], search_) == search_) return;
  reached_from_[edge] = from;
  queue_.push_back(edge);
}

/// Any held edge on the cycle that `spare` closes could make way for it.
void CommonTree::reach_cycle_in_second(int spare) {
  const Forest& forest = forests_[1];
  const auto [one, other] = ends_[spare][1];
  ++mark_;
  steps_ += vertex_count_;
  for (int vertex = one; vertex != kNone; vertex = forest.father(vertex)) vertex_marks_[vertex] = mark_;
  int meeting = other;
  while (vertex_marks_[meeting] != mark_) meeting = forest.father(meeting);
  for (int vertex : {one, other}) {
    for (; vertex != meeting; vertex = forest.father(vertex)) {
      if (states_[forest.label(vertex)] == State::Held) reach(forest.label(vertex), spare);
    }
  }
}

/// Any spare edge across the cut that `held` leaves could take its place.
void CommonTree::reach_cut_in_first(int held) {
  const Forest& forest = forests_[0];
  const auto [one, other] = ends_[held][0];
  ++mark_;
  steps_ += vertex_count_ + static_cast<std::int64_t>(ends_.size());
  forest.for_each_below(forest.label(one) == held ? one : other,
                        [&](int vertex) { vertex_marks_[vertex] = mark_; });
  for (int edge = 0; edge < static_cast<int>(ends_.size()); ++edge) {
    const auto [from, to] = ends_[edge][0];
    if (states_[edge] == State::Spare && (vertex_marks_[from] == mark_) != (vertex_marks_[to] == mark_))
      reach(edge, held);
  }
}

// Matching each vertex with the edge to its father makes an incidence matrix triangular. So the product of
// the two determinants is that of the edge directions, times the parity of the map between the matchings.
int CommonTree::sign() {
  bool negative = false;
  steps_ += vertex_count_;
  for (int vertex = 0; vertex < vertex_count_; ++vertex) {
    const int edge = forests_[0].label(vertex);
    if (edge == kNone) {
      matching_[vertex] = forests_[1].root(vertex);
      continue;
    }
    const Edge second = ends_[edge][1];
    const bool points_up = forests_[1].label(second.from) == edge;
    matching_[vertex] = points_up ? second.from : second.to;
    negative ^= points_up != (ends_[edge][0].from == vertex);
  }
  for (int vertex = 0; vertex < vertex_count_; ++vertex) {
    for (; matching_[vertex] != vertex; negative = !negative)
      std::swap(matching_[vertex], matching_[matching_[vertex]]);
  }
  return negative ? -1 : 1;
}

}  // namespace terrace::spanning
