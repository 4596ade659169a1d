#include "circuit/spice/includes.hpp"

#include <algorithm>

#include "circuit/spice/numbers.hpp"
#include "files/bytes.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

namespace fs = std::filesystem;
using files::lowercase;
using files::quote;

constexpr std::size_t kDeepestInclude = 32;
constexpr int kMostFiles = 1000;

/// The file and the section that a card names.
struct Target {
  std::string file;
  std::string section;

  explicit Target(const Card& card) {
    std::string_view rest = card.text;
    files::take_word(rest);
    rest = files::trimmed(rest);
    std::size_t end = rest.size();
    if (!rest.empty() && (rest[0] == '"' || rest[0] == '\'')) {
      end = std::min(rest.find(rest[0], 1), rest.size());
      file = rest.substr(1, end - 1);
    } else {
      // An unquoted path may have spaces, but a section has no dot.
      const std::size_t space = rest.find_last_of(" \t");
      if (card.keyword == ".lib" && space != std::string_view::npos &&
          rest.find('.', space) == std::string_view::npos)
        end = space;
      file = files::trimmed(rest.substr(0, end));
    }
    section = lowercase(files::trimmed(rest.substr(std::min(end + 1, rest.size()))));
    std::replace(file.begin(), file.end(), '\\', '/');
  }
};

/// The cards of a section, or for none those outside all sections.
std::vector<Card> cards_in_section(std::vector<Card> cards, const std::string& section, bool& is_found) {
  std::vector<Card> kept;
  auto outside = cards.begin();
  const auto keep = [&](auto first, auto end) { std::move(first, end, std::back_inserter(kept)); };
  for (auto card = cards.begin(), start = cards.end(); card != cards.end(); ++card) {
    const bool names_section = card->keyword == ".lib" && card->words.size() == 2 &&
                               card->words[1].text.find('.') == std::string::npos;
    if (names_section) start = card;
    if (card->keyword != ".endl") continue;
    if (start == cards.end()) card->fail("ends no section");
    if (section.empty()) keep(outside, start);
    if (lowercase(start->words[1].text) == section && !std::exchange(is_found, true)) keep(start + 1, card);
    outside = card + 1;
    start = cards.end();
  }
  if (section.empty()) keep(outside, cards.end());
  return kept;
}

class Includer {
 public:
  Includer(Deck& deck, std::uint64_t bytes_left) : deck_(deck), bytes_left_(bytes_left) {}

  void add(std::vector<Card> cards, const std::optional<fs::path>& folder, bool is_library) {
    int open_subcircuits = 0;
    for (Card& card : cards) {
      open_subcircuits +=
          static_cast<int>(card.keyword == ".subckt") - static_cast<int>(card.keyword == ".ends");
      if (is_among(card.keyword, " .include .inc .incl .lib ")) {
        include(card, folder);
      } else if (is_library && open_subcircuits == 0 && card.keyword[0] != '.') {
        card.fail("is an element in a library, which simulators treat differently; use .include");
      } else {
        deck_.cards.push_back(std::move(card));
      }
    }
  }

 private:
  void include(const Card& card, const std::optional<fs::path>& folder) {
    const Target target(card);
    if (!folder) card.fail("cannot be followed: this netlist is in no folder");
    std::error_code error;
    const fs::path path = fs::canonical(*folder / target.file, error);
    const bool is_library = card.keyword == ".lib" && target.section.empty();
    if (error || !fs::is_regular_file(path, error)) return miss(card, target, is_library);
    const std::string key = path.string() + "\n" + target.section;
    if (std::find(open_.begin(), open_.end(), key) != open_.end())
      card.fail("makes " + quote(target.file) + " include itself");
    if (open_.size() == kDeepestInclude)
      card.fail("nests more than " + std::to_string(kDeepestInclude) + " files");
    if (++file_count_ > kMostFiles)
      card.fail("makes more than " + std::to_string(kMostFiles) + " included files");
    Deck part = cards_of(read(card, target, path), path.filename().string());
    deck_.notes.insert(deck_.notes.end(), part.notes.begin(), part.notes.end());
    bool is_found = target.section.empty();
    part.cards = cards_in_section(std::move(part.cards), target.section, is_found);
    if (!is_found) card.fail("finds no section " + quote(target.section) + " in " + quote(target.file));
    open_.push_back(key);
    add(std::move(part.cards), path.parent_path(), is_library);
    open_.pop_back();
  }

  /// Schematic editors name their own libraries, whether or not anything in them is used.
  void miss(const Card& card, const Target& target, bool is_library) {
    if (lowercase(fs::path(target.file).filename().string()) == "opamp.sub") {
      deck_.cards.push_back({card.place, "", card.words, kNamesOpampLibrary});
    } else if (is_library) {
      deck_.notes.push_back(card.place + ": the library " + quote(target.file) +
                            " is not there, and is left out");
    } else {
      card.fail("finds no file " + quote(target.file));
    }
  }

  std::string read(const Card& card, const Target& target, const fs::path& path) try {
    std::string bytes = files::read_bytes(path.string(), kMostBytes);
    if (bytes.size() > bytes_left_) throw files::InputError("with it, the netlist has more than 16 MiB");
    bytes_left_ -= bytes.size();
    return files::decoded(std::move(bytes));
  } catch (const files::InputError& error) {
    card.fail("cannot read " + quote(target.file) + ": " + error.what());
  }

  Deck& deck_;
  std::uint64_t bytes_left_;
  int file_count_ = 0;
  std::vector<std::string> open_;
};

}  // namespace

Deck whole_deck(std::string bytes, const std::optional<fs::path>& folder) {
  const std::uint64_t bytes_left = kMostBytes - std::min<std::uint64_t>(bytes.size(), kMostBytes);
  Deck deck = cards_of(files::decoded(std::move(bytes)));
  bool is_found = true;
  Includer(deck, bytes_left)
      .add(cards_in_section(std::exchange(deck.cards, {}), "", is_found), folder, false);
  return deck;
}

}  // namespace terrace::spice
