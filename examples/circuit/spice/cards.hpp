#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace terrace::spice {

struct Word {
  std::string text;
  bool has_comma =
      false;  ///< Between its last digit and the next word's first, where it may be a decimal comma.
};

/// One statement, with its continuation lines joined and its comments gone.
struct Card {
  std::string place;  ///< As in "line 3" or "line 3 of 'parts.lib'".
  std::string text;
  std::vector<Word> words;  ///< Never empty. An equals sign is a word, and so is all within braces or quotes.
  std::string keyword;      ///< The first word, in lower case.

  /// Throws files::InputError with the place, the first word and the cause.
  [[noreturn]] void fail(const std::string& cause) const;
};

struct Deck {
  std::vector<Word> title;
  std::vector<Card> cards;
  std::vector<std::string> notes;
};

/// The statements up to .end, outside .control blocks. `file` names an included text, which has no title.
Deck cards_of(std::string_view text, const std::string& file = "");

std::vector<Word> words_in(std::string_view text);

/// A text such as "a b params: x = 1 + y, f(t) = {2 * t}": what comes first, and then names with their
/// values.
struct Assignments {
  std::string head;
  std::vector<std::pair<std::string, std::string>> pairs;  ///< The names are in lower case.

  explicit Assignments(std::string_view text);
};

}  // namespace terrace::spice
