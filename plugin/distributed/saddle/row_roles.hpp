#pragma once

#include "distributed/saddle/distributed_values.hpp"

namespace terrace::detail {

/// What a row of a saddle point is. The words are those of saddle/.
enum class Role : std::uint8_t {
  Unknown,
  Anchor,  ///< An unknown that waits for the supports of its body.
  Constraint,
  BroadConstraint,  ///< It touches so many unknowns that it needs no anchor, as that for a mean value does.
  Multiplier        ///< It touches only constraints, and is broad.
};

/// Sets the `roles`, by local vertex, without the anchors. Returns why one rank must decide instead, or null.
/// Collective.
const char* find_roles(const DistributedValues& matrix, Buffer<Role>& roles);

/// Adds the anchors, near the end of each body's `positions`, on the same terms.
const char* add_anchors(const DistributedValues& matrix, const Buffer<Vertex>& positions,
                        Buffer<Role>& roles);

}  // namespace terrace::detail
