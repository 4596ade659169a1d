// The decisions about a whole graph: how to shrink it, what kind it is, and which orders to try on it.
#pragma once

#include "levelnd/policy/facts.hpp"
#include "levelnd/policy/presets.hpp"

namespace terrace::detail {

/// Whether merging or eliminating `removed` of the `vertices` repays making a smaller copy of the graph.
bool is_worth_shrinking(Vertex vertices, Vertex removed);

/// False for a graph that is too small to have enough corners for is_higher_order_mesh.
bool may_be_higher_order_mesh(Vertex vertices);

/// Whether the graph of the corners can be dissected instead of the whole graph.
bool is_higher_order_mesh(const CornerFacts& graph);

/// Whether to thin the separator of a subtree that has `size` of the graph's `vertices`.
bool is_worth_thinning(Vertex size, Vertex vertices);

bool has_many_hubs(const GraphFacts& graph);

/// Whether the graph is full of trees and chains, or of hubs that are not just the dense border of a mesh.
bool is_network(const GraphFacts& graph);

bool is_mostly_satellites(const GraphFacts& graph, Vertex satellites);

/// Whether a hub has so many neighbours that it would end up in the top separator, and is better set aside.
bool is_dense_row(Vertex degree, Vertex vertices, bool in_network);

/// The flops per visit to expect of a whole graph, if AMD's order of a fifth of it has `sample_flops`.
double extrapolate_flops_per_visit(const PieceSize& sample, double sample_flops);

/// Returns nothing unless AMD should be tried before any dissection, on a graph that stands for `rows` rows.
/// Otherwise returns a limit: AMD is still skipped if the forecast of flops per visit reaches it.
std::optional<double> limit_for_starting_with_amd(const GraphFacts& graph, Weight rows, const Policy& policy);

/// Whether merge_singleton_supernodes saves the solver more time than it takes, on an AMD order with `flops`.
bool merges_singletons_after_amd(const PieceSize& graph, double flops, const Policy& policy);

/// Whether AMD's order might still beat the one that we have made.
bool asks_amd(const AmdFacts& graph, const AmdUse& use);

/// Whether to order the whole graph greedily too, at the same time as it is dissected.
bool starts_with_greedy_order(Vertex vertices, const Ancestry& above, const Strategy& strategy);

/// The strategy, with its leaf size adapted to a graph of this many vertices.
Strategy fitted_to(Vertex vertices, Strategy strategy);

/// The steps for annealing the multisector of a component, if one pass over the component takes `visits`.
double annealing_steps(double visits, const AssemblyEffort& effort);

}  // namespace terrace::detail
