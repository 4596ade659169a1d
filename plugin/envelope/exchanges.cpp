#include "envelope/exchanges.hpp"

#include <algorithm>

#include "base/symbolic/column_cost.hpp"

namespace terrace::detail {

namespace {

/// A move up is abandoned once it would cost this many entries; it seldom recovers from that.
constexpr double kHopelessMoveLoss = 20;

}  // namespace

Exchanger::Exchanger(const GraphView& graph, Skyline& skyline, Vertex reach)
    : graph_(graph),
      skyline_(skyline),
      reach_(reach),
      position_(graph.size),
      opener_(graph.size),
      places_(graph.size),
      handed_(graph.size + Offset{1}, 0) {
  measure();
}

void Exchanger::measure() {
  for (Vertex place = graph_.size - 1; place >= 0; --place) {
    const Vertex vertex = skyline_.order[place];
    position_[vertex] = place;
    places_[place] = {graph_.weights[vertex], 0};
    for_vertex_and_neighbors(graph_, vertex, [&](Vertex row) { opener_[row] = vertex; });
  }
  for (Vertex row = 0; row < graph_.size; ++row)
    places_[position_[opener_[row]]].opened += graph_.weights[row];
  skyline_.profile = 0;
  std::int64_t front = 0;
  for (const Place& place : places_) {
    front += place.opened - place.weight;
    skyline_.profile += supernode_nonzeros(place.weight, front) - place.weight;
  }
}

void Exchanger::mirror() {
  Buffer<Vertex> end(graph_.size, 0);
  for (const Vertex opener : opener_) ++end[position_[opener]];
  std::partial_sum(end.rbegin(), end.rend(), end.rbegin());
  Order mirrored(graph_.size);
  for (const Vertex row : skyline_.order) mirrored[--end[position_[opener_[row]]]] = row;
  skyline_.order.swap(mirrored);
  measure();
}

void Exchanger::move_down() {
  for (Vertex place = graph_.size - 2; place >= 0; --place) {
    if (places_[place].opened > 0) try_down(place);
  }
}

void Exchanger::move_up() {
  for (Vertex place = 1; place < graph_.size; ++place) try_up(place);
}

void Exchanger::try_down(Vertex from) {
  const Vertex vertex = skyline_.order[from];
  next_openers_.clear();
  for_vertex_and_neighbors(graph_, vertex, [&](Vertex row) {
    if (opener_[row] != vertex) return;
    Vertex second = graph_.size;
    for_vertex_and_neighbors(graph_, row, [&](Vertex other) {
      second = std::min(second, other == vertex ? graph_.size : position_[other]);
    });
    next_openers_.emplace_back(row, second);
    handed_[second] += graph_.weights[row];
  });

  const std::int64_t weight = places_[from].weight;
  std::int64_t opened = places_[from].opened;
  std::int64_t gain = 0;
  std::int64_t best_gain = 0;
  Vertex best = from;
  const auto last = static_cast<Vertex>(std::min<Offset>(graph_.size - 1, Offset{from} + reach_));
  for (Vertex place = from + 1; place <= last && opened > 0; ++place) {
    opened -= handed_[place];
    gain += opened * places_[place].weight - places_[place].opened * weight;
    best = gain >= best_gain ? place : best;  // A move that gains nothing often lets another one gain.
    best_gain = std::max(best_gain, gain);
  }
  for (const auto& [row, second] : next_openers_) {
    handed_[second] = 0;
    if (second <= best) hand_over(row, skyline_.order[second]);
  }
  if (best == from) return;
  shift(from, best);
  skyline_.profile -= best_gain;
}

void Exchanger::try_up(Vertex from) {
  const Vertex vertex = skyline_.order[from];
  for_vertex_and_neighbors(graph_, vertex,
                           [&](Vertex row) { handed_[position_[opener_[row]]] += graph_.weights[row]; });

  const std::int64_t weight = places_[from].weight;
  std::int64_t opened = places_[from].opened;
  std::int64_t gain = 0;
  std::int64_t best_gain = 0;
  Vertex best = from;
  const double hopeless = -kHopelessMoveLoss * static_cast<double>(weight * weight);
  for (Vertex place = from - 1; place >= std::max(0, from - reach_) && static_cast<double>(gain) > hopeless;
       --place) {
    gain += (places_[place].opened - handed_[place]) * weight - opened * places_[place].weight;
    opened += handed_[place];
    best = gain >= best_gain ? place : best;
    best_gain = std::max(best_gain, gain);
  }
  for_vertex_and_neighbors(graph_, vertex, [&](Vertex row) {
    const Vertex place = position_[opener_[row]];
    handed_[place] = 0;
    if (place >= best) hand_over(row, vertex);
  });
  if (best == from) return;
  shift(from, best);
  skyline_.profile -= best_gain;
}

inline void Exchanger::hand_over(Vertex row, Vertex opener) {
  places_[position_[opener_[row]]].opened -= graph_.weights[row];
  places_[position_[opener]].opened += graph_.weights[row];
  opener_[row] = opener;
}

void Exchanger::shift(Vertex from, Vertex to) {
  Order& order = skyline_.order;
  const Vertex vertex = order[from];
  const Place moving = places_[from];
  const Vertex step = to > from ? 1 : -1;
  for (Vertex place = from; place != to; place += step) {
    position_[order[place] = order[place + step]] = place;
    places_[place] = places_[place + step];
  }
  position_[order[to] = vertex] = to;
  places_[to] = moving;
}

}  // namespace terrace::detail
