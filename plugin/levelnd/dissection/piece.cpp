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
constexpr Vertex kConcurrentCopySize = 20000;

Piece subpiece_of(const Piece& piece, VertexSpan members, const Vertex* local, Vertex leaf_size,
                  int threads) {
  Piece subpiece;
  subpiece.vertices.resize(members.size());
  for (Vertex index = 0; index < subpiece.size(); ++index)
    subpiece.vertices[index] = piece.vertices[members[index]];
  if (subpiece.size() <= leaf_size) return subpiece;
  subpiece.storage =
      std::make_shared<const LocalGraph>(induced_subgraph(piece.graph, members, local, threads));
  subpiece.graph = subpiece.storage->view();
  subpiece.boundary.resize(members.size());
  for (Vertex index = 0; index < subpiece.size(); ++index)
    subpiece.boundary[index] = piece.boundary[members[index]];
  return subpiece;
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
  std::vector<Side> sides;
  for (const Distances& distances : sources) {
    const auto source = std::find(distances.begin(), distances.end(), 0);
    sides.push_back(source == distances.end() ? kSeparator : cut.side[source - distances.begin()]);
  }
  return sides;
}

void inherit_searches(Piece& subpiece, VertexSpan members, const std::vector<Distances>& sources,
                      const std::vector<int>& chosen) {
  for (const int index : chosen) {
    const Vertex* whole = sources[index].data();
    Distances& own = subpiece.searches.emplace_back(members.size());
    std::transform(members.begin(), members.end(), own.begin(), [=](Vertex vertex) { return whole[vertex]; });
  }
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

Piece Piece::of(const GraphView& whole, VertexList vertices, VertexSpan around, int threads) {
  const PhaseTimer timer(Phase::Copy);
  const Buffer<Vertex> local = positions_in(vertices, whole.size);
  auto storage = std::make_shared<const LocalGraph>(induced_subgraph(whole, vertices, local.data(), threads));
  const GraphView graph = storage->view();
  Piece piece{std::move(vertices), graph, std::move(storage), Buffer<float>(graph.size, 0), {}};
  for (const Vertex outside : around)
    add_to_boundary(
        whole, outside, [&](Vertex vertex) { return local[vertex]; }, piece.boundary);
  return piece;
}

Buffer<Weight> Piece::loads(double boundary_share) const {
  const LoadScale scale(graph.total_weight(), std::accumulate(boundary.begin(), boundary.end(), 0.0),
                        boundary_share);
  Buffer<Weight> loads(graph.size);
  for (Vertex vertex = 0, count = graph.size; vertex < count; ++vertex)
    loads[vertex] = scale.load_of(graph.weights[vertex], boundary[vertex]);
  return loads;
}

std::vector<Piece> Piece::sides(const Bisection& cut, const std::vector<Distances>& sources, int inherited,
                                Vertex leaf_size, int threads) const {
  const PhaseTimer timer(Phase::Copy);
  // Black fills `members` from the front and white from the back, without a branch.
  Buffer<Vertex> members(graph.size + Offset{1});
  Buffer<Vertex> local(graph.size);
  Vertex black = 0;
  Vertex white = 0;
  for (Vertex vertex = 0, count = graph.size; vertex < count; ++vertex) {
    const Side side = cut.side[vertex];
    members[black] = members[count - white] = vertex;
    local[vertex] = side == kBlack ? black : white;
    black += static_cast<Vertex>(side == kBlack);
    white += static_cast<Vertex>(side == kWhite);
  }
  for (const Vertex vertex : cut.separator) local[vertex] = kNoVertex;
  Vertex* const end = members.data() + members.size();
  std::reverse(end - white, end);
  const std::array<VertexSpan, 2> lists{VertexSpan(members.data(), members.data() + black),
                                        VertexSpan(end - white, end)};

  const std::vector<Side> source_sides = sides_of_sources(cut, sources);
  std::vector<Piece> pieces(2);
  for_each_task(2, graph.size >= kConcurrentCopySize, [&](int side) {
    pieces[side] = subpiece_of(*this, lists[side], local.data(), leaf_size, (threads + 1) / 2);
    if (pieces[side].is_leaf()) return;
    inherit_searches(pieces[side], lists[side], sources,
                     searches_to_inherit(source_sides, static_cast<Side>(side), inherited));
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
      pieces.push_back(subpiece_of(*this, members, local.data(), leaf_size, 1));
      continue;
    }
    for (const Vertex member : members) packed.vertices.push_back(vertices[member]);
    if (packed.size() >= leaf_size) pieces.push_back(std::exchange(packed, {}));
  }
  if (packed.size() > 0) pieces.push_back(std::move(packed));
  return pieces;
}

}  // namespace terrace::detail
