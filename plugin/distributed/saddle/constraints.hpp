#pragma once

#include "distributed/graph/ranks.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// place_constraints for a matrix and an order that are distributed over ranks, with the same result on any
/// layout. For `entries`, see DistributedValues; both triangles must be stored. `old_rows` is this rank's
/// range of the order, as in DistributedOrder, and is changed in place.
///
/// It handles a few large bodies with their constraints, and at most one multiplier on those constraints, and
/// then returns null. For other matrices it leaves the order unchanged, and returns the reason. Collective;
/// exceptions must be handled as for distributed_level_nd.
const char* distributed_place_constraints(Ranks& ranks, const Entries& entries,
                                          std::vector<Vertex>& old_rows);

}  // namespace terrace::detail
