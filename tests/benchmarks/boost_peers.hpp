#pragma once

#include "compare/contenders.hpp"
#include "terrace/spanning.hpp"

namespace terrace::benchmarks {

/// Boost's Sloan takes one connected graph, so it runs on each component; only those calls are timed.
compare::TimedOrder boost_sloan(const Graph& graph);

std::int64_t boost_common_tree_count(int vertex_count, const std::vector<spanning::Edge>& first,
                                     const std::vector<spanning::Edge>& second);

}  // namespace terrace::benchmarks
