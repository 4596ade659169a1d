#include "levelnd/elimination/amd.hpp"

#include <amd.h>
#include <camd.h>

#include <algorithm>
#include <array>
#include <limits>

#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// AMD's own count is high by far less than this ratio, unless it has set dense rows aside.
constexpr double kEstimateMargin = 1.1;
/// Vertices are expanded into rows up to about this mean weight, which is enough for PETSc's inodes. The
/// memory grows with the square of the weight.
constexpr double kMostMeanWeight = 5;

template <class Index>
VertexList narrowed(const Buffer<Index>& order) {
  VertexList result(order.size());
  std::transform(order.begin(), order.end(), result.begin(),
                 [](Index index) { return static_cast<Vertex>(index); });
  return result;
}

/// Calls AMD's inner routine, which skips the checks and the A + A^T that a Graph has already been through.
template <class Index, class Routine>
AmdOrder run_amd(const GraphView& graph, Offset room, Routine routine) {
  const Vertex size = graph.size;
  Buffer<Index> lists(room);
  std::copy_n(graph.targets, graph.arc_count(), lists.begin());
  std::array<Buffer<Index>, 9> arrays;
  for (Buffer<Index>& array : arrays) array.resize(size);
  auto& [starts, lengths, weights, next, order, heads, element_counts, degrees, marks] = arrays;
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    starts[vertex] = static_cast<Index>(graph.offsets[vertex]);
    lengths[vertex] = graph.degree(vertex);
  }
  std::array<double, AMD_INFO> info{};
  routine(size, starts.data(), lists.data(), lengths.data(), static_cast<Index>(room),
          static_cast<Index>(graph.arc_count()), weights.data(), next.data(), order.data(), heads.data(),
          element_counts.data(), degrees.data(), marks.data(), nullptr, info.data());
  // With c entries below each diagonal, AMD reports the sums of c and of c^2.
  const double flops = info[AMD_NMULTSUBS_LU] + 2 * info[AMD_LNZ] + size;
  return {narrowed(order), info[AMD_NDENSE] > 0 ? 0 : flops / kEstimateMargin, flops};
}

AmdOrder run_camd(const GraphView& graph, const VertexFlags& last) {
  using Index = SuiteSparse_long;
  const Buffer<Index> offsets(graph.offsets, graph.offsets + graph.size + 1);
  Buffer<Index> targets(graph.arc_count() + 1);
  std::copy_n(graph.targets, graph.arc_count(), targets.begin());
  const Buffer<Index> stages(last.begin(), last.end());
  Buffer<Index> order(graph.size);
  if (camd_l_order(graph.size, offsets.data(), targets.data(), order.data(), nullptr, nullptr,
                   stages.data()) < 0)
    throw std::bad_alloc();  // The input is valid, so nothing else can fail.
  AmdOrder result{narrowed(order)};
  // CAMD puts dense rows after everything, whatever their stage.
  std::stable_partition(result.order.begin(), result.order.end(),
                        [&](Vertex vertex) { return last[vertex] == 0; });
  return result;
}

AmdOrder order_unweighted(const GraphView& graph, const VertexFlags& last) {
  if (graph.size > 1 && std::count(last.begin(), last.end(), 1) > 0) return run_camd(graph, last);
  // The elbow room that AMD's manual advises.
  const Offset room = graph.arc_count() + graph.arc_count() / 5 + 2 * Offset{graph.size};
  if (room < std::numeric_limits<int>::max()) return run_amd<int>(graph, room, amd_2);
  return run_amd<SuiteSparse_long>(graph, room, amd_l2);
}

bool can_expand(const GraphView& graph) {
  double arcs = 0;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex)
    for_vertex_and_neighbors(
        graph, vertex, [&](Vertex other) { arcs += 1.0 * graph.weights[vertex] * graph.weights[other]; });
  return arcs <= kMostMeanWeight * kMostMeanWeight * static_cast<double>(graph.arc_count() + graph.size);
}

/// Expands each vertex of weight w into w rows, with sorted lists if `graph` has them. `owners` gets the
/// vertex of each row.
LocalGraph expanded(const GraphView& graph, VertexList& owners) {
  Buffer<Vertex> first(graph.size);
  std::exclusive_scan(graph.weights, graph.weights + graph.size, first.begin(), 0);
  LocalGraph rows(graph.total_weight(), 0);
  rows.targets.clear();
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    VertexList around(graph.neighbors(vertex).begin(), graph.neighbors(vertex).end());
    around.insert(std::lower_bound(around.begin(), around.end(), vertex), vertex);
    for (Vertex row = first[vertex]; row < first[vertex] + graph.weights[vertex]; ++row) {
      for (const Vertex other : around) {
        for (Vertex column = first[other]; column < first[other] + graph.weights[other]; ++column) {
          if (column != row) rows.targets.push_back(column);
        }
      }
      rows.offsets[row + 1] = static_cast<Offset>(rows.targets.size());
      rows.weights[row] = 1;
      owners.push_back(vertex);
    }
  }
  return rows;
}

}  // namespace

// Each vertex is placed where AMD puts its first row, since its other rows can follow without more fill.
AmdOrder amd_order_of(const GraphView& graph, const VertexFlags& last) {
  const PhaseTimer timer(Phase::Amd);
  if (graph.size == 0) return {};
  if (graph.total_weight() == graph.size) return order_unweighted(graph, last);
  if (!can_expand(graph)) {
    AmdOrder result = order_unweighted(graph, last);
    result.estimated_flops = 0;  // It has left the weights out.
    return result;
  }
  VertexList owners;
  const LocalGraph rows = expanded(graph, owners);
  VertexFlags last_rows;
  for (const Vertex owner : owners) last_rows.push_back(last[owner]);
  AmdOrder result;
  VertexFlags is_placed(graph.size);
  for (const Vertex row : order_unweighted(rows.view(), last_rows).order) {
    if (std::exchange(is_placed[owners[row]], 1) == 0) result.order.push_back(owners[row]);
  }
  return result;
}

}  // namespace terrace::detail
