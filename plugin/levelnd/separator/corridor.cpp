#include "levelnd/separator/corridor.hpp"

#include <algorithm>

#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"
#include "base/support/profile.hpp"
#include "levelnd/separator/vertex_cut.hpp"

namespace terrace::detail {
namespace {

/// Max flow ignores balance, so each side keeps this share of the whole load out of the corridor.
constexpr double kProtectedShare = 0.39;
/// The corridor may always take this share of a side's own load, however light that side is.
constexpr double kLeastOpenShare = 0.12;

/// The vertices of one side that the corridor takes, in breadth-first order from the separator.
Buffer<Vertex> widening(const CutGraph& graph, const Bisection& cut, Side into, double width) {
  std::int64_t load_left = most_corridor_load(cut.size, into);
  auto weight_left = static_cast<std::int64_t>(width * static_cast<double>(cut.size.separator));
  Buffer<Mark> marks = tabulate(graph.size, [into, sides = cut.side.data()](Vertex vertex) {
    return sides[vertex] == into ? kUnseen : kSeen;
  });
  std::fill(marks.begin() + std::min(graph.first_fixed, graph.size), marks.end(), kSeen);
  Buffer<Vertex> queue(graph.size + Offset{1});
  std::copy(cut.separator.begin(), cut.separator.end(), queue.begin());
  Vertex taken = count_of(cut.separator);
  for (Vertex head = 0, tail = taken; head < tail && taken == tail && weight_left > 0;) {
    tail = scan_level(graph, std::exchange(head, tail), tail, marks.data(), queue.data());
    for (; taken < tail; ++taken) {
      load_left -= graph.loads[queue[taken]];
      weight_left -= graph.weights[queue[taken]];
      if (load_left < 0 || weight_left < 0) break;
    }
  }
  return {queue.begin() + count_of(cut.separator), queue.begin() + taken};
}

/// The size of the cut if the vertices of the corridor went to these sides.
CutSize size_after(const CutGraph& graph, const Bisection& cut, VertexSpan corridor,
                   const Buffer<Side>& sides) {
  std::array<std::int64_t, 3> load{cut.size.load[kBlack], cut.size.load[kWhite], 0};
  std::int64_t weight = 0;
  for (Vertex index = 0; index < count_of(corridor); ++index) {
    const Vertex vertex = corridor[index];
    if (sides[index] == kSeparator) weight += graph.weights[vertex];
    if (sides[index] == cut.side[vertex]) continue;
    load[cut.side[vertex]] -= graph.loads[vertex];
    load[sides[index]] += graph.loads[vertex];
  }
  return {weight, {load[kBlack], load[kWhite]}};
}

std::array<Buffer<Side>, 2> cuts_within(const CutGraph& graph, const Bisection& cut, VertexSpan corridor) {
  const Buffer<Vertex> local = positions_in(corridor, graph.size);
  const LocalGraph network = induced_subgraph(graph, corridor, local.data());
  const auto attachments = tabulate(network.size(), [&, inner = network.view()](Vertex index) {
    const Vertex vertex = corridor[index];
    if (cut.side[vertex] != kSeparator)
      return static_cast<std::uint8_t>(unsigned{inner.degree(index) < graph.degree(vertex)}
                                       << cut.side[vertex]);
    unsigned bits = kFree;
    for (const Vertex neighbor : graph.neighbors(vertex))
      bits |= unsigned{local[neighbor] == kNoVertex} << cut.side[neighbor];
    return static_cast<std::uint8_t>(bits);
  });
  return minimum_vertex_cuts(network.view(), attachments.data());
}

}  // namespace

std::int64_t most_corridor_load(const CutSize& size, Side side) {
  const auto own = static_cast<double>(size.load[side]);
  const auto both = static_cast<double>(size.load[kBlack] + size.load[kWhite]);
  return static_cast<std::int64_t>(std::max(own - kProtectedShare * both, kLeastOpenShare * own));
}

bool refine_by_flow(const CutGraph& graph, Bisection& cut, double width) {
  const PhaseTimer timer(Phase::MaxFlow);
  if (cut.separator.empty() || cut.cost() == kNoCut) return false;
  const bool concurrent = useful_threads() > 1;
  std::array<Buffer<Vertex>, 2> beside;
  for_each_task(2, concurrent,
                [&](int side) { beside[side] = widening(graph, cut, static_cast<Side>(side), width); });
  VertexList corridor = cut.separator;
  for (const Buffer<Vertex>& part : beside) corridor.insert(corridor.end(), part.begin(), part.end());

  const std::array<Buffer<Side>, 2> found = cuts_within(graph, cut, corridor);
  std::array<CutSize, 2> sizes;
  for_each_task(2, concurrent,
                [&](int index) { sizes[index] = size_after(graph, cut, corridor, found[index]); });
  const int best = sizes[1].cost() < sizes[0].cost() ? 1 : 0;
  if (sizes[best].cost() >= cut.cost()) return false;
  cut.size = sizes[best];
  cut.separator = concatenate(count_of(corridor), [&](Vertex first, Vertex end, VertexList& separator) {
    for (Vertex index = first; index < end; ++index) {
      if ((cut.side[corridor[index]] = found[best][index]) == kSeparator)
        separator.push_back(corridor[index]);
    }
  });
  return true;
}

}  // namespace terrace::detail
