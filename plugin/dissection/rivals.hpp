// Dissection loses to a greedy order on graphs without small separators worth having: networks, trees, bands.
// These tests, all made from counts, say when such a rival is worth its time.
#pragma once

#include "dissection/effort.hpp"
#include "reduction/kernel.hpp"
#include "separator/bisection.hpp"

namespace terrace::detail {

/// Whether the kernel has hubs other than a border on a mesh, or is what little remained of a graph full of
/// trees and chains.
bool is_network(const Kernel& kernel);

/// Whether a cut is hardly wider than one vertex's neighbourhood, as in a band or a strip. Working along such
/// a piece carries one separator, where dissection carries two.
bool is_thin(const GraphView& graph, const Bisection& cut);

/// Whether a piece is thin, or the graph's first cut is so large that it gains little.
bool may_greedy_win(const GraphView& graph, const Bisection& cut, bool is_first_cut);

/// Whether an order with these flops leaves so little fill that no dissection can gain much.
bool is_nearly_fill_free(const GraphView& graph, const Bisection& cut, double flops);

/// Whether AMD could beat an order with these flops, in reasonable time.
bool can_amd_win(const GraphView& graph, double flops);

}  // namespace terrace::detail
