#pragma once

#include <map>
#include <memory>

#include "circuit/spice/cards.hpp"

namespace terrace::spice {

/// The cards of the netlist itself or of a subcircuit. They are not looked into until it is used.
struct Definition {
  const Definition* outer = nullptr;
  Card header;
  std::vector<std::string> pins;  ///< In lower case.
  std::vector<std::pair<std::string, std::string>> defaults;
  std::vector<Card> cards;
  std::map<std::string, Card> models;
  std::multimap<std::string, std::unique_ptr<Definition>> subcircuits;

  /// Here or further out; null if there is none. `user` is blamed if there are two that differ.
  [[nodiscard]] const Definition* find_subcircuit(const std::string& name, const Card& user) const;
  [[nodiscard]] const Card* find_model(const std::string& name) const;
};

/// Sorts the cards into `top` and the subcircuits within it.
void define(std::vector<Card> cards, Definition& top);

/// The words before the parameters of a .subckt card or an instance.
std::vector<Word> leading_words(const Assignments& card);

}  // namespace terrace::spice
