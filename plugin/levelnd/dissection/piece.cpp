#include "levelnd/dissection/piece.hpp"

#include "base/graph/subgraph.hpp"
#include "base/levels/search.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// Loads are whole numbers, scaled to about this sum: fine-grained, and far from overflow.
constexpr double kTotalLoad = 1 << 28;
/// From this size, copying the two sides as separate tasks pays.
constexpr Vertex kConcurrentCopySize = 4000;
/// Shares of the boundary are summed in whole multiples of one over this.
constexpr float kBoundarySteps = 1 << 16;

template <class T>
Buffer<T> gathered(const Buffer<T>& values, VertexSpan members) {
  return tabulate(count_of(members),
                  [=, whole = values.data()](Vertex index) { return whole[members[index]]; });
}

Piece subpiece_of(const Piece& piece, VertexSpan members, const Vertex* local, Vertex leaf_size) {
  Piece subpiece;
  subpiece.vertices.assign(members.begin(), members.end());
  translate(subpiece.vertices, piece.vertices);
  if (subpiece.size() <= leaf_size) return subpiece;
  subpiece.storage = std::make_shared<const LocalGraph>(induced_subgraph(piece.graph, members, local));
  subpiece.graph = subpiece.storage->view();
  subpiece.boundary = gathered(piece.boundary, members);
  return subpiece;
}

/// Lists the black vertices and then the white ones in `members`, and gives each its number within its side
/// in `local`. Returns the two lists.
std::array<VertexSpan, 2> number_sides(const Bisection& cut, Buffer<Vertex>& members, Buffer<Vertex>& local) {
  const Slices slices(count_of(cut.side));
  auto starts = slices.map([&](Vertex first, Vertex end) {
    std::array<Vertex, 2> counts{};
    for (const Side side : Span<const Side>(&cut.side[first], cut.side.data() + end)) {
      counts[kBlack] += static_cast<Vertex>(side == kBlack);
      counts[kWhite] += static_cast<Vertex>(side == kWhite);
    }
    return counts;
  });
  std::array<Vertex, 2> sizes{};
  for (auto& start : starts)
    start = std::exchange(sizes, {sizes[kBlack] + start[kBlack], sizes[kWhite] + start[kWhite]});
  const std::array<Vertex*, 2> lists{members.data(), members.data() + sizes[kBlack]};
  slices.for_each([&, lists](int slice, Vertex first, Vertex end) {
    auto [black, white] = starts[slice];
    for (Vertex vertex = first; vertex < end; ++vertex) {
      const Side side = cut.side[vertex];
      if (side == kSeparator) continue;
      lists[side][local[vertex] = black + ((white - black) & -Vertex{side})] = vertex;
      black += 1 - side;
      white += side;
    }
  });
  for (const Vertex vertex : cut.separator) local[vertex] = kNoVertex;
  return {{{lists[kBlack], lists[kWhite]}, {lists[kWhite], lists[kWhite] + sizes[kWhite]}}};
}

/// Divides the weight of the vertex `outside` equally among its neighbours in a piece. `number_inside` gives
/// a vertex's number in the piece, or kNoVertex.
template <class NumberInside>
void add_to_boundary(const GraphView& graph, Vertex outside, const NumberInside& number_inside,
                     Buffer<float>& boundary) {
  Vertex count = 0;
  for (const Vertex neighbor : graph.neighbors(outside))
    count += static_cast<Vertex>(number_inside(neighbor) != kNoVertex);
  if (count == 0) return;
  const float share = static_cast<float>(graph.weights[outside]) / static_cast<float>(count);
  for (const Vertex neighbor : graph.neighbors(outside)) {
    if (const Vertex inside = number_inside(neighbor); inside != kNoVertex) boundary[inside] += share;
  }
}

/// The side on which each search started, or kSeparator if on neither.
std::vector<Side> sides_of_sources(const Bisection& cut, const std::vector<Distances>& sources) {
  std::vector<Side> sides(sources.size());
  for_each_task(count_of(sources), useful_threads() > 1, [&](int index) {
    const auto source = std::find(sources[index].begin(), sources[index].end(), 0);
    sides[index] = source == sources[index].end() ? kSeparator : cut.side[source - sources[index].begin()];
  });
  return sides;
}

}  // namespace

// Distant sources give straight level sets, so inherited searches serve a side as well as new ones would.
// Sources inside the side are preferred, since their level sets differ most from each other.
std::vector<int> searches_to_inherit(Span<const Side> source_sides, Side side, int count) {
  std::vector<int> chosen;
  for (const bool inside : {true, false}) {
    for (int index = count_of(source_sides) - 1; index >= 0 && count_of(chosen) < count; --index) {
      if ((source_sides[index] == side) == inside) chosen.push_back(index);
    }
  }
  return chosen;
}

LoadScale::LoadScale(double total_weight, double total_boundary, double boundary_share)
    : per_weight_(static_cast<float>((1 - boundary_share) * kTotalLoad / total_weight)),
      per_boundary_(
          static_cast<float>(total_boundary > 0 ? boundary_share * kTotalLoad / total_boundary : 0)) {}

Piece Piece::of(const GraphView& whole, VertexList vertices, VertexSpan around) {
  const PhaseTimer timer(Phase::Copy);
  const Buffer<Vertex> local = positions_in(vertices, whole.size);
  auto storage = std::make_shared<const LocalGraph>(induced_subgraph(whole, vertices, local.data()));
  const GraphView graph = storage->view();
  Piece piece{std::move(vertices), graph, std::move(storage), Buffer<float>(graph.size, 0), {}};
  for (const Vertex outside : around)
    add_to_boundary(
        whole, outside, [&](Vertex vertex) { return local[vertex]; }, piece.boundary);
  return piece;
}

PieceSize Piece::measure() const {
  const std::int64_t steps = sum_over(graph.size, [shares = boundary.data()](Vertex vertex) {
    return static_cast<std::int64_t>(kBoundarySteps * shares[vertex]);
  });
  return {graph.size, graph.arc_count(), static_cast<double>(steps) / kBoundarySteps};
}

Buffer<Weight> Piece::loads(double total_boundary, double boundary_share) const {
  const Weight* weights = graph.weights;
  const auto total =
      static_cast<double>(sum_over(graph.size, [=](Vertex vertex) { return weights[vertex]; }));
  const LoadScale scale(total, total_boundary, boundary_share);
  return tabulate(graph.size, [=, shares = boundary.data()](Vertex vertex) {
    return scale.load_of(weights[vertex], shares[vertex]);
  });
}

std::vector<Piece> Piece::sides(const Bisection& cut, const std::vector<Distances>& sources, int inherited,
                                Vertex leaf_size) const {
  const PhaseTimer timer(Phase::Copy);
  Buffer<Vertex> members(graph.size);
  Buffer<Vertex> local(graph.size);
  const std::array<VertexSpan, 2> lists = number_sides(cut, members, local);
  const std::vector<Side> source_sides = sides_of_sources(cut, sources);
  std::vector<Piece> pieces(2);
  for_each_task(2, graph.size >= kConcurrentCopySize, [&](int side) {
    pieces[side] = subpiece_of(*this, lists[side], local.data(), leaf_size);
    if (pieces[side].is_leaf()) return;
    for (const int index : searches_to_inherit(source_sides, static_cast<Side>(side), inherited))
      pieces[side].searches.push_back(gathered(sources[index], lists[side]));
    const auto number_inside = [&](Vertex vertex) {
      return cut.side[vertex] == side ? local[vertex] : kNoVertex;
    };
    for (const Vertex vertex : cut.separator)
      add_to_boundary(graph, vertex, number_inside, pieces[side].boundary);
  });
  return pieces;
}

std::vector<Piece> Piece::components(Vertex leaf_size) const {
  const PhaseTimer timer(Phase::Copy);
  const VertexSets found = connected_components(graph);
  Buffer<Vertex> local(graph.size);
  std::vector<Piece> pieces;
  Piece packed;
  for (Vertex component = 0; component < found.count(); ++component) {
    const VertexSpan members = found[component];
    if (count_of(members) > leaf_size) {
      for (Vertex index = 0; index < count_of(members); ++index) local[members[index]] = index;
      pieces.push_back(subpiece_of(*this, members, local.data(), leaf_size));
      continue;
    }
    for (const Vertex member : members) packed.vertices.push_back(vertices[member]);
    if (packed.size() >= leaf_size) pieces.push_back(std::exchange(packed, {}));
  }
  if (packed.size() > 0) pieces.push_back(std::move(packed));
  return pieces;
}

}  // namespace terrace::detail
