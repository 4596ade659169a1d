#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "circuit/spice/cards.hpp"

namespace terrace::spice {

/// Of a netlist and all that it includes.
constexpr std::uint64_t kMostBytes = std::uint64_t{16} << 20U;

/// The keyword of a card that asks for LTspice's opamp.sub where there is no such file.
constexpr const char* kNamesOpampLibrary = ".lib opamp.sub";

/// The cards of a netlist's bytes, with those of .include and .lib in their places. Such files are looked for
/// from `folder`, and refused without one.
Deck whole_deck(std::string bytes, const std::optional<std::filesystem::path>& folder);

}  // namespace terrace::spice
