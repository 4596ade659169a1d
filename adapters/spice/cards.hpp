#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace terrace::spice {

/// One statement, with its continuation lines joined and its comments gone.
struct Card {
  std::int64_t line = 0;
  std::vector<std::string> words;  ///< Never empty. An equals sign is a word of its own.
};

/// The statements up to .end, outside .control blocks. The first line, the title, is among them.
std::vector<Card> cards_of(std::string_view text);

/// A number with SPICE's scale suffix and any unit after it: 4.7nF, 1MEG, 10kOhm.
std::optional<double> spice_number(std::string_view word);

}  // namespace terrace::spice
