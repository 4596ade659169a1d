#include "spice/cards.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "files/text.hpp"
#include "portable/reals.hpp"

namespace terrace::spice {
namespace {

std::string_view without_comment(std::string_view line) {
  line = files::trimmed(line.substr(0, std::min(line.find(';'), line.find("//"))));
  for (std::size_t place = 0; place < line.size(); ++place) {
    const bool starts_word = place == 0 || files::is_space(line[place - 1]);
    if (starts_word && (line[place] == '$' || (place == 0 && (line[0] == '*' || line[0] == '#'))))
      return line.substr(0, place);
  }
  return line;
}

/// Parentheses and commas separate words, except a comma between digits, which may be a decimal comma.
void append_words(std::string_view line, std::vector<std::string>& words) {
  std::string spaced;
  bool in_parentheses = false;
  for (std::size_t place = 0; place < line.size(); ++place) {
    const char byte = line[place];
    if (byte == '(' || byte == ')') in_parentheses = byte == '(';
    const bool between_digits = place > 0 && place + 1 < line.size() && files::is_digit(line[place - 1]) &&
                                files::is_digit(line[place + 1]);
    const bool separates = byte == '(' || byte == ')' || (byte == ',' && (in_parentheses || !between_digits));
    spaced += byte == '=' ? std::string(" = ") : std::string(1, separates ? ' ' : byte);
  }
  for (const std::string_view word : files::words_of(spaced)) words.emplace_back(word);
}

}  // namespace

std::vector<Card> cards_of(std::string_view text) {
  std::vector<Card> cards;
  files::Lines lines(text);
  std::int64_t control_line = 0;
  while (const std::optional<std::string_view> raw = lines.next()) {
    const std::string_view line = without_comment(*raw);
    const bool continues = !line.empty() && line.front() == '+' && lines.number() > 1;
    std::vector<std::string> words;
    append_words(line.substr(continues ? 1 : 0), words);
    if (words.empty()) continue;
    const std::string keyword = files::lowercase(words.front());
    if (control_line != 0 || keyword == ".control") {
      if (control_line == 0) control_line = lines.number();
      if (keyword == ".endc") control_line = 0;
    } else if (continues) {
      if (cards.empty() || cards.back().line == 1)
        lines.fail("this continuation line has no statement to continue");
      cards.back().words.insert(cards.back().words.end(), words.begin(), words.end());
    } else if (keyword == ".end") {
      break;
    } else {
      cards.push_back({lines.number(), std::move(words)});
    }
  }
  if (control_line != 0) throw files::InputError(control_line, ".control has no .endc");
  return cards;
}

std::optional<double> spice_number(std::string_view word) {
  // Longer suffixes come first. The last three are the micro sign in UTF-8, as Greek mu, and in Latin-1.
  constexpr std::array<std::pair<std::string_view, double>, 13> kScales{{{"meg", 1e6},
                                                                         {"mil", 25.4e-6},
                                                                         {"t", 1e12},
                                                                         {"g", 1e9},
                                                                         {"k", 1e3},
                                                                         {"m", 1e-3},
                                                                         {"u", 1e-6},
                                                                         {"n", 1e-9},
                                                                         {"p", 1e-12},
                                                                         {"f", 1e-15},
                                                                         {"\xC2\xB5", 1e-6},
                                                                         {"\xCE\xBC", 1e-6},
                                                                         {"\xB5", 1e-6}}};
  if (!word.empty() && word.front() == '+') word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = portable::read_real(word.data(), word.data() + word.size(), value);
  const std::string suffix = files::lowercase(word.substr(end - word.data()));
  const auto is_unit_letter = [](char byte) {
    return (byte >= 'a' && byte <= 'z') || static_cast<unsigned char>(byte) >= 0x80;
  };
  if (error != std::errc() || !std::all_of(suffix.begin(), suffix.end(), is_unit_letter)) return std::nullopt;
  const auto* scale = std::find_if(kScales.begin(), kScales.end(),
                                   [&](const auto& entry) { return suffix.rfind(entry.first, 0) == 0; });
  if (scale != kScales.end()) value *= scale->second;
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace terrace::spice
