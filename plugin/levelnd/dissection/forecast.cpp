#include "terrace/detail/forecast.hpp"

#include "levelnd/elimination/amd.hpp"
#include "levelnd/policy/facts.hpp"

namespace terrace::detail {

bool sample_has_flops(const Graph& sample, double per_visit) {
  /// The whole has about 3 times the sample's flops per visit in 2D, and 6 to 20 times in 3D.
  constexpr double kGrowth = 8;
  const GraphView graph = view_of(sample);
  const double flops = amd_order_of(graph, VertexFlags(graph.size)).estimated_flops;
  return kGrowth * flops >= per_visit * PieceSize{graph.size, graph.arc_count()}.visits();
}

}  // namespace terrace::detail
