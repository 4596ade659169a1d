#include "levelnd/separator/corridor.hpp"

#include <algorithm>

#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Max flow ignores balance, so each side keeps this share of the whole load out of the corridor.
constexpr double kProtectedShare = 0.39;
/// The corridor may always take this share of a side's own load, however light that side is.
constexpr double kLeastOpenShare = 0.12;

}  // namespace

std::int64_t most_corridor_load(const CutSize& size, Side side) {
  const auto own = static_cast<double>(size.load[side]);
  const auto both = static_cast<double>(size.load[kBlack] + size.load[kWhite]);
  return static_cast<std::int64_t>(std::max(own - kProtectedShare * both, kLeastOpenShare * own));
}

bool FlowRefiner::refine(const CutGraph& graph, Bisection& cut, double width) {
  const PhaseTimer timer(Phase::MaxFlow);
  if (cut.separator.empty() || cut.cost() == kNoCut) return false;
  if (count_of(local_) < graph.size) local_.resize(graph.size, kNoVertex);
  corridor_ = cut.separator;
  for (Vertex index = 0; index < count_of(corridor_); ++index) local_[corridor_[index]] = index;
  widen(graph, cut, kBlack, width);
  widen(graph, cut, kWhite, width);
  build_network(graph, cut);
  for (const Vertex vertex : corridor_) local_[vertex] = kNoVertex;

  solver_.solve(network_.view(), attachments_.data());
  bool improved = false;
  for (const Side terminal : {kBlack, kWhite}) {
    solver_.cut_nearest(terminal, sides_);
    improved |= adopt_if_cheaper(graph, cut, sides_);
  }
  return improved;
}

void FlowRefiner::widen(const CutGraph& graph, const Bisection& cut, Side into, double width) {
  std::int64_t load_left = most_corridor_load(cut.size, into);
  auto weight_left = static_cast<std::int64_t>(width * static_cast<double>(cut.size.separator));
  const auto spread = [&](Vertex vertex) {
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      if (((cut.side[neighbor] ^ into) | (local_[neighbor] ^ kNoVertex)) != 0) continue;
      if (neighbor >= graph.first_fixed) continue;
      load_left -= graph.loads[neighbor];
      weight_left -= graph.weights[neighbor];
      if (load_left < 0 || weight_left < 0) return false;
      local_[neighbor] = count_of(corridor_);
      corridor_.push_back(neighbor);
    }
    return true;
  };
  Vertex head = count_of(corridor_);
  if (!std::all_of(cut.separator.begin(), cut.separator.end(), spread)) return;
  while (head < count_of(corridor_) && spread(corridor_[head])) ++head;
}

void FlowRefiner::build_network(const CutGraph& graph, const Bisection& cut) {
  static_assert(kToSource == 1U << kBlack && kToSink == 1U << kWhite);
  Offset arcs = 0;
  for (const Vertex vertex : corridor_) arcs += graph.degree(vertex);
  network_ = LocalGraph(count_of(corridor_), arcs);
  attachments_.resize(corridor_.size());
  Vertex* targets = network_.targets.data();
  arcs = 0;
  for (Vertex index = 0; index < count_of(corridor_); ++index) {
    unsigned attachment = kFree;
    for (const Vertex neighbor : graph.neighbors(corridor_[index])) {
      const Vertex target = targets[arcs] = local_[neighbor];
      arcs += static_cast<Offset>(target != kNoVertex);
      attachment |= static_cast<unsigned>(target == kNoVertex) << cut.side[neighbor];
    }
    network_.offsets[index + 1] = arcs;
    network_.weights[index] = graph.weights[corridor_[index]];
    attachments_[index] = static_cast<std::uint8_t>(attachment);
  }
}

bool FlowRefiner::adopt_if_cheaper(const CutGraph& graph, Bisection& cut, const Buffer<Side>& sides) const {
  std::array<std::int64_t, 3> load{cut.size.load[kBlack], cut.size.load[kWhite], 0};
  std::int64_t weight = 0;
  for (Vertex index = 0; index < count_of(corridor_); ++index) {
    const Vertex vertex = corridor_[index];
    load[cut.side[vertex]] -= graph.loads[vertex];
    load[sides[index]] += graph.loads[vertex];
    weight += sides[index] == kSeparator ? graph.weights[vertex] : 0;
  }
  const CutSize size{weight, {load[kBlack], load[kWhite]}};
  if (size.cost() >= cut.cost()) return false;
  cut.size = size;
  cut.separator.clear();
  for (Vertex index = 0; index < count_of(corridor_); ++index) {
    cut.side[corridor_[index]] = sides[index];
    if (sides[index] == kSeparator) cut.separator.push_back(corridor_[index]);
  }
  return true;
}

}  // namespace terrace::detail
