#include "elimination/amd.hpp"

#include <amd.h>

#include <algorithm>
#include <array>
#include <limits>

namespace terrace::detail {
namespace {

/// Calls AMD's kernel, which skips the checks and the A + A^T that a Graph has already been through.
template <class Index, class Kernel>
AmdOrder run_kernel(const GraphView& graph, Offset room, Kernel kernel) {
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
  kernel(size, starts.data(), lists.data(), lengths.data(), static_cast<Index>(room),
         static_cast<Index>(graph.arc_count()), weights.data(), next.data(), order.data(), heads.data(),
         element_counts.data(), degrees.data(), marks.data(), nullptr, info.data());
  // With c entries below each diagonal, AMD reports the sums of c and of c^2.
  const double flops = info[AMD_NMULTSUBS_LU] + 2 * info[AMD_LNZ] + size;
  return {VertexList(order.begin(), order.end()), flops, info[AMD_NDENSE] > 0};
}

}  // namespace

AmdOrder amd_order_of(const GraphView& graph) {
  if (graph.size == 0) return {};
  // The elbow room that AMD's manual advises.
  const Offset room = graph.arc_count() + graph.arc_count() / 5 + 2 * Offset{graph.size};
  if (room < std::numeric_limits<int>::max()) return run_kernel<int>(graph, room, amd_2);
  return run_kernel<SuiteSparse_long>(graph, room, amd_l2);
}

}  // namespace terrace::detail
