#include "circuit/spice/numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "files/text.hpp"
#include "portable/reals.hpp"

namespace terrace::spice {
namespace {

struct Scale {
  std::string_view suffix;
  double factor;
};

/// Longer suffixes come first. The micro sign follows in UTF-8, as Greek mu, each of those encoded twice, and
/// in Latin-1, Shift JIS and GBK.
constexpr std::array<Scale, 19> kScales{{{"meg", 1e6},
                                         {"mil", 25.4e-6},
                                         {"t", 1e12},
                                         {"g", 1e9},
                                         {"k", 1e3},
                                         {"m", 1e-3},
                                         {"u", 1e-6},
                                         {"n", 1e-9},
                                         {"p", 1e-12},
                                         {"f", 1e-15},
                                         {"a", 1e-18},
                                         {"r", 1},
                                         {"\xC2\xB5", 1e-6},
                                         {"\xCE\xBC", 1e-6},
                                         {"\xC3\x82\xC2\xB5", 1e-6},
                                         {"\xC3\x8E\xC2\xBC", 1e-6},
                                         {"\xB5", 1e-6},
                                         {"\x83\xCA", 1e-6},
                                         {"\xA6\xCC", 1e-6}}};

/// Those that no scale starts, and ampere. The last two are Greek omega and the ohm sign.
constexpr std::string_view kUnits =
    " o ohm ohms h hy henry henrys henries hz hertz v vac vdc volt volts v/v v/a amp amps a/v a/a s sec "
    "siemens w "
    "\xCE\xA9 \xE2\x84\xA6 ";

bool is_letter(char byte) {
  return byte >= 'a' && byte <= 'z';
}

/// Takes the digits after the scale in 4k7, and returns what they add.
double take_fraction(std::string_view& rest) {
  const auto length =
      static_cast<std::size_t>(std::find_if_not(rest.begin(), rest.end(), files::is_digit) - rest.begin());
  const std::string digits = "0." + std::string(rest.substr(0, length));
  rest.remove_prefix(length);
  return files::to_real(digits).value_or(0);
}

const char* doubt_about(std::string_view written, std::string_view suffix) {
  if (suffix == "f" || suffix.rfind("farad", 0) == 0) return "the f is femto, as in SPICE, not farad";
  if (suffix.front() == 'a') return "the a is atto, 1e-18, which older simulators ignore";
  const bool is_ohms = suffix.size() > 1 && (suffix[1] == 'o' || files::is_digit(suffix[1]));
  return written.front() == 'M' && is_ohms ? "the M is milli, as in SPICE; mega is MEG" : "";
}

}  // namespace

std::optional<double> spice_number(std::string_view word, std::string* doubt) {
  if (!word.empty() && word.front() == '+') word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = portable::read_real(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  const std::string_view digits = word.substr(0, end - word.data());
  const std::string suffix = files::lowercase(word.substr(digits.size()));
  if (suffix.empty() || is_among(suffix, kUnits)) return value;
  const auto* scale = std::find_if(kScales.begin(), kScales.end(),
                                   [&](const Scale& one) { return suffix.rfind(one.suffix, 0) == 0; });
  // SPICE would read these two words as other scales.
  if (scale == kScales.end() || suffix.rfind("micro", 0) == 0 || suffix.rfind("milli", 0) == 0)
    return std::nullopt;
  std::string_view rest = std::string_view(suffix).substr(scale->suffix.size());
  if (digits.find_first_of(".eE") == std::string_view::npos)
    value += std::copysign(take_fraction(rest), value);
  if (!is_among(rest, kUnits) && !std::all_of(rest.begin(), rest.end(), is_letter)) return std::nullopt;
  if (doubt != nullptr) *doubt = doubt_about(word.substr(digits.size()), suffix);
  value *= scale->factor;
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace terrace::spice
