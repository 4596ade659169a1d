#include "circuit/spice/definitions.hpp"

#include <algorithm>

#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::lowercase;

constexpr std::size_t kDeepest = 64;

Definition* open_subcircuit(Card card, Definition& outer) {
  Assignments parts(card.text);
  const std::vector<Word> words = leading_words(parts);
  if (words.size() < 2) card.fail("lacks a name");
  auto inner = std::make_unique<Definition>();
  inner->outer = &outer;
  inner->header = std::move(card);
  for (auto pin = words.begin() + 2; pin != words.end(); ++pin) inner->pins.push_back(lowercase(pin->text));
  inner->defaults = std::move(parts.pairs);
  return outer.subcircuits.emplace(lowercase(words[1].text), std::move(inner))->second.get();
}

bool are_alike(const Definition& one, const Definition& other) {
  const auto is_same = [](const Card& first, const Card& second) { return first.text == second.text; };
  return is_same(one.header, other.header) &&
         std::equal(one.cards.begin(), one.cards.end(), other.cards.begin(), other.cards.end(), is_same);
}

}  // namespace

const Definition* Definition::find_subcircuit(const std::string& name, const Card& user) const {
  const auto [first, end] = subcircuits.equal_range(name);
  if (first == end) return outer == nullptr ? nullptr : outer->find_subcircuit(name, user);
  const Definition& found = *first->second;
  const Definition& last = *std::prev(end)->second;
  if (&found != &last && !are_alike(found, last))
    user.fail("uses " + files::quote(name) + ", which is defined differently on " + found.header.place +
              " and " + last.header.place);
  return &found;
}

const Card* Definition::find_model(const std::string& name) const {
  const auto found = models.find(name);
  if (found != models.end()) return &found->second;
  return outer == nullptr ? nullptr : outer->find_model(name);
}

void define(std::vector<Card> cards, Definition& top) {
  std::vector<Definition*> open{&top};
  for (Card& card : cards) {
    if (card.keyword == ".subckt") {
      if (open.size() > kDeepest) card.fail("nests more than " + std::to_string(kDeepest) + " definitions");
      open.push_back(open_subcircuit(std::move(card), *open.back()));
    } else if (card.keyword == ".ends") {
      if (open.size() == 1) card.fail("ends no subcircuit");
      open.pop_back();
    } else if (card.keyword == ".model") {
      if (card.words.size() > 1) open.back()->models.emplace(lowercase(card.words[1].text), card);
    } else {
      open.back()->cards.push_back(std::move(card));
    }
  }
  if (open.size() > 1) open.back()->header.fail("has no .ends");
}

std::vector<Word> leading_words(const Assignments& card) {
  std::vector<Word> words = words_in(card.head);
  if (words.size() > 1 &&
      (lowercase(words.back().text) == "params:" || lowercase(words.back().text) == "param:"))
    words.pop_back();
  return words;
}

}  // namespace terrace::spice
