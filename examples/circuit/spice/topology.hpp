#pragma once

#include "circuit/spice/netlist.hpp"

namespace terrace::spice {

/// Throws files::InputError for a floating node or a loop of voltage sources, the usual reasons why a
/// circuit has no solution. Returns notes on nodes that look like typing errors.
std::vector<std::string> check_topology(const Netlist& netlist);

}  // namespace terrace::spice
