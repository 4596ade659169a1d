#pragma once

#include "distributed/graph/ranks.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// place_constraints for a matrix and an order that are spread over ranks, with the same result on any
/// layout. For `entries`, see DistributedValues; both triangles must be stored. `old_rows` has one for each
/// own row.
///
/// It serves a few large bodies with their constraints, and one multiplier for those. For other matrices it
/// leaves the order as it is, and returns why. Collective, on the terms of distributed_level_nd.
const char* distributed_place_constraints(Ranks& ranks, const Entries& entries,
                                          std::vector<Vertex>& old_rows);

}  // namespace terrace::detail
