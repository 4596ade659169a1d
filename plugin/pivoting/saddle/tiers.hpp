#pragma once

#include "pivoting/saddle/valued_graph.hpp"

namespace terrace::detail {

constexpr Vertex kNoTier = -1;

/// For each row, how many times its own size the elimination of other rows adds to its diagonal entry, as far
/// as its neighbours show. This weakness is infinite for a zero diagonal entry.
std::vector<double> weakness_of(const ValuedGraph& matrix);

/// The tier of each row. Tier 0 is the block A of a saddle point: the rows whose weakness is at most
/// `most_weakness`. The others are constraints, and their tier is their distance from A in the graph. So
/// pressures are in tier 1, and a multiplier for their mean is in tier 2. Rows beyond `last_tier` get
/// kNoTier, and keep their places.
VertexList find_tiers(const ValuedGraph& matrix, const std::vector<double>& weakness, double most_weakness,
                      Vertex last_tier);

}  // namespace terrace::detail
