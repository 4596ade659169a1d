#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace terrace::spice {

/// A number with SPICE's scale suffix and a unit after it: 4.7nF, 1MEG, 10kOhm, 4k7. Nothing if any of the
/// word is not understood. `doubt` gets a remark if the suffix may not mean what its writer thought.
std::optional<double> spice_number(std::string_view word, std::string* doubt = nullptr);

/// Whether a word is a list's member. The list has a space before and after each.
inline bool is_among(std::string_view word, std::string_view list) {
  return !word.empty() && word.find(' ') == std::string_view::npos &&
         list.find(" " + std::string(word) + " ") != std::string_view::npos;
}

}  // namespace terrace::spice
