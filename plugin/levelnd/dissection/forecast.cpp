#include "terrace/detail/forecast.hpp"

#include "levelnd/elimination/amd.hpp"
#include "levelnd/policy/graph_rules.hpp"

namespace terrace::detail {

bool sample_has_flops(const Graph& sample, double per_visit) {
  const GraphView graph = view_of(sample);
  const double flops = amd_order_of(graph, VertexFlags(graph.size)).estimated_flops;
  return extrapolate_flops_per_visit({graph.size, graph.arc_count()}, flops) >= per_visit;
}

}  // namespace terrace::detail
