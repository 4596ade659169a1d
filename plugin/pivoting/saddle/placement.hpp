#pragma once

#include "pivoting/saddle/blocks.hpp"
#include "pivoting/saddle/valued_graph.hpp"

namespace terrace::detail {

/// `order`, with each constraint and each anchor of a floating body held back until its pivot cannot vanish.
VertexList hold_back(const GraphView& graph, const ValuedGraph& matrix, VertexSpan tiers, VertexSpan order,
                     const Blocks& blocks);

}  // namespace terrace::detail
