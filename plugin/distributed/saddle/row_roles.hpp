#pragma once

#include "distributed/saddle/distributed_values.hpp"

namespace terrace::detail {

/// The role of a row in a saddle point. The terms are explained in pivoting/saddle/.
enum class Role : std::uint8_t {
  Unknown,
  Anchor,  ///< An unknown that waits for the supports of its body.
  Constraint,
  BroadConstraint,  ///< Touches so many unknowns that it needs no anchor, like a constraint on a mean.
  Multiplier        ///< A dense row that touches only constraints.
};

/// Sets the `roles` by local vertex, with the anchors still as Unknown. Returns null, or the reason why the
/// constraints must be placed on a single rank instead. Collective.
const char* find_roles(const DistributedValues& matrix, Buffer<Role>& roles);

/// Marks as anchors some of the last rows of each body in the order. Returns as find_roles does. Collective.
const char* add_anchors(const DistributedValues& matrix, const Buffer<Vertex>& positions,
                        Buffer<Role>& roles);

}  // namespace terrace::detail
