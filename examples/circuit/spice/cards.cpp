#include "circuit/spice/cards.hpp"

#include <algorithm>
#include <optional>

#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::is_digit;
using files::is_space;
using files::lowercase;

constexpr std::size_t kNowhere = std::string_view::npos;

/// Just after the brace, quote or parenthesis that closes the one at `start`, or the end.
std::size_t end_of_group(std::string_view text, std::size_t start) {
  const char opener = text[start];
  const char closer = opener == '{' ? '}' : opener == '(' ? ')' : opener;
  int depth = 1;
  for (std::size_t place = start + 1; place < text.size(); ++place) {
    depth += text[place] == closer ? -1 : static_cast<int>(text[place] == opener);
    if (depth == 0) return place + 1;
  }
  return text.size();
}

/// A word such as $N_0001 is a node where one is expected, and otherwise starts a comment.
bool is_dollar_node(std::string_view earlier, std::string_view line, std::size_t place) {
  constexpr std::size_t kLongestStart = 4000;
  std::string_view rest = line.substr(place);
  const std::string_view word = files::take_word(rest);
  if (word.size() == 1 || earlier.size() + place > kLongestStart) return false;
  const std::vector<Word> words = words_in(std::string(earlier) + " " + std::string(line.substr(0, place)));
  if (words.empty()) return false;
  const char letter = lowercase(words[0].text)[0];
  if (letter == 'x' || letter == '.') return word.find_first_of("_0123456789") != kNowhere;
  const std::size_t nodes = letter == 'e' || letter == 'g' || letter == 'n' ? 4 : letter == 'o' ? 3 : 2;
  return words.size() <= nodes;
}

/// `earlier` is the statement that the line continues, if any.
std::string_view without_comment(std::string_view earlier, std::string_view line) {
  line = files::trimmed(line.substr(0, std::min(line.find(';'), line.find("//"))));
  for (std::size_t place = line.find('$'); place != kNowhere; place = line.find('$', place + 1)) {
    if ((place == 0 || is_space(line[place - 1])) && !is_dollar_node(earlier, line, place))
      return line.substr(0, place);
  }
  return line;
}

/// The length of a group in parentheses that belongs to a name, as in Net-(R1-Pad1); otherwise 0.
std::size_t name_group_length(const std::string& word, std::string_view rest) {
  constexpr std::size_t kLongestGroup = 200;
  const std::string_view group = rest.substr(0, end_of_group(rest.substr(0, kLongestGroup), 0));
  const bool is_function = is_among(lowercase(word), " poly sin sine pulse pwl exp sffm am table ac dc ");
  return word.empty() || is_function || group.back() != ')' || group.find_first_of(" \t,=") != kNowhere
             ? 0
             : group.size();
}

/// Turns lines into cards, and passes over the blocks that hold none.
class CardReader {
 public:
  CardReader(std::string_view text, const std::string& file) : lines_(text), file_(file) {}

  Deck read() {
    if (file_.empty()) deck_.title = words_in(without_comment("", lines_.next().value_or("")));
    while (const std::optional<std::string_view> raw = lines_.next_with_content("*#")) {
      const std::string_view line = files::trimmed(*raw);
      if (line.front() == '+') {
        if (deck_.cards.empty()) fail("this continuation line has no statement to continue");
        std::string& text = deck_.cards.back().text;
        text += " " + std::string(without_comment(text, line.substr(1)));
        continue;
      }
      const std::string_view text = without_comment("", line);
      const std::vector<Word> words = words_in(text);
      if (words.empty()) continue;
      const std::string keyword = lowercase(words[0].text);
      if (keyword == ".end") {
        note_what_follows();
        break;
      }
      if (keyword == ".control" || keyword == ".aliases") {
        skip_block(keyword, keyword == ".control" ? ".endc" : ".endaliases");
      } else {
        deck_.cards.push_back({place(), std::string(text), {}, keyword});
      }
    }
    for (Card& card : deck_.cards) card.words = words_in(card.text);
    return std::move(deck_);
  }

 private:
  void note_what_follows() {
    const std::string end = place();
    if (lines_.next_with_content("*#;$\x1A"))
      deck_.notes.push_back(end +
                            ": what follows .end is left out, but ngspice reads on; simulators differ here");
  }

  [[nodiscard]] std::string place() const {
    return "line " + std::to_string(lines_.number()) + (file_.empty() ? "" : " of " + files::quote(file_));
  }
  [[noreturn]] void fail(const std::string& cause) const { throw files::InputError(place() + ": " + cause); }

  void skip_block(const std::string& start, const std::string& end) {
    const std::string first_place = place();
    while (const std::optional<std::string_view> line = lines_.next_with_content("*#")) {
      const std::string text = lowercase(without_comment("", *line));
      const std::vector<Word> words = words_in(text);
      if (words.empty()) continue;
      if (words[0].text == end) return;
      const bool sets_circuit = is_among(words[0].text, " set option options ") &&
                                std::any_of(words.begin(), words.end(), [](const Word& word) {
                                  return is_among(word.text, " temp tnom cshunt rshunt rseries ");
                                });
      const bool sets_value = words[0].text == "let" && words.size() > 1 && words[1].text[0] == '@';
      if (sets_circuit || sets_value || is_among(words[0].text, " alter altermod alterparam "))
        deck_.notes.push_back(place() + ": " + files::quote(text) +
                              " alters a value, but a .control block is not run");
    }
    throw files::InputError(first_place + ": " + start + " has no " + end);
  }

  files::Lines lines_;
  const std::string& file_;
  Deck deck_;
};

/// The places of the equals signs that assign.
std::vector<std::size_t> assigning_signs(std::string_view text) {
  std::vector<std::size_t> signs;
  for (std::size_t place = 0; place < text.size();) {
    if (std::string_view("{('\"").find(text[place]) != kNowhere) {
      place = end_of_group(text, place);
      continue;
    }
    const bool compares =
        text.substr(place + 1, 1) == "=" && std::string_view("=<>!").find(text[place]) != kNowhere;
    if (!compares && text[place] == '=') signs.push_back(place);
    place += compares ? 2 : 1;
  }
  return signs;
}

}  // namespace

void Card::fail(const std::string& cause) const {
  throw files::InputError(place + ": " + files::quote(words[0].text) + " " + cause);
}

Deck cards_of(std::string_view text, const std::string& file) {
  return CardReader(text, file).read();
}

std::vector<Word> words_in(std::string_view text) {
  std::vector<Word> words;
  std::string word;
  const auto end_word = [&](bool has_comma) {
    if (!word.empty()) words.push_back({std::exchange(word, ""), has_comma});
  };
  for (std::size_t place = 0; place < text.size();) {
    const char byte = text[place];
    std::size_t length = byte == '(' && !words.empty() ? name_group_length(word, text.substr(place)) : 0;
    if (byte == '{' || (word.empty() && (byte == '\'' || byte == '"')))
      length = end_of_group(text, place) - place;
    if (length == 0 && !is_space(byte) && std::string_view("(),=").find(byte) == kNowhere) length = 1;
    if (length > 0) {
      word += text.substr(std::exchange(place, place + length), length);
      continue;
    }
    ++place;
    end_word(byte == ',' && !word.empty() && is_digit(word.back()) && place < text.size() &&
             is_digit(text[place]));
    if (byte == '=') words.push_back({"="});
  }
  end_word(false);
  return words;
}

Assignments::Assignments(std::string_view text) {
  std::size_t start = 0;
  const auto end_value = [&](std::size_t end) {
    std::string_view value = files::trimmed(text.substr(start, end - start));
    if (!value.empty() && value.back() == ',') value.remove_suffix(1);
    (pairs.empty() ? head : pairs.back().second) = value;
  };
  for (const std::size_t sign : assigning_signs(text)) {
    std::size_t end = sign;
    while (end > start && is_space(text[end - 1])) --end;
    std::size_t first = end;
    if (first > start && text[first - 1] == ')') {
      while (first > start && text[first] != '(') --first;
    }
    while (first > start && !is_space(text[first - 1]) && text[first - 1] != ',' && text[first - 1] != ':')
      --first;
    end_value(first);
    pairs.emplace_back(lowercase(text.substr(first, end - first)), "");
    start = sign + 1;
  }
  end_value(text.size());
}

}  // namespace terrace::spice
