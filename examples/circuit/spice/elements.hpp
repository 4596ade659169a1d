#pragma once

#include "circuit/spice/builder.hpp"

namespace terrace::spice {

/// Adds the element of a card, other than an instance, with the parts that its fields stand for.
void read_element(const Card& card, const Instance& instance, Builder& builder);

}  // namespace terrace::spice
