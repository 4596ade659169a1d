#include "circuit/spice/netlist.hpp"

#include <algorithm>

#include "circuit/spice/elements.hpp"
#include "circuit/spice/expression.hpp"
#include "circuit/spice/includes.hpp"
#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::lowercase;
using files::quote;

constexpr std::size_t kDeepestInstance = 64;
/// Of all cards, each counted as often as its subcircuit is used.
constexpr std::size_t kMostExpandedBytes = 2 * kMostBytes;
/// What a card or an instance counts for at least.
constexpr std::size_t kLeastCardBytes = 100;

/// LTspice's op-amp: a gain with one pole, behind 1 ohm. Its inverting input is the first pin.
constexpr const char* kOnePoleOpamp = R"(.subckt opamp minus plus out aol=1e5 gbw=1e7
Gol 0 out plus minus {aol}
Ro out 0 1
Cp out 0 {aol / (2 * pi * gbw)}
.ends)";

std::string node_key(std::string_view name) {
  const std::string key = lowercase(name);
  return key == "gnd" ? "0" : key;
}

bool defines_parameters(const Card& card) {
  return is_among(card.keyword, " .param .params .func ");
}

class Expander {
 public:
  Netlist run(Deck deck) {
    builder_.netlist.notes = std::move(deck.notes);
    define(cards_of(kOnePoleOpamp, "opamp.sub").cards, built_in_);
    Definition top;
    define(std::move(deck.cards), top);
    Parameters parameters(budget_);
    for (const Card& card : top.cards) {
      if (defines_parameters(card)) parameters.read(card);
    }
    for (const Card& card : top.cards) read_directive(card, parameters);
    expand({top, parameters});
    check_title(deck.title);
    for (const std::string& doubt : budget_.doubts) builder_.note(doubt);
    return builder_.finish();
  }

 private:
  void read_directive(const Card& card, Parameters& parameters) {
    if (card.keyword == kNamesOpampLibrary) {
      has_opamp_library_ = true;
    } else if (card.keyword == ".global") {
      for (const Word& word : card.words) builder_.globals.insert(lowercase(word.text));
    } else if (card.keyword[0] == '.' && !defines_parameters(card)) {
      builder_.conditions.read(card, parameters, builder_.netlist.notes);
    }
  }

  void charge(const Card& card, std::size_t bytes) {
    if ((expanded_bytes_ += bytes) > kMostExpandedBytes)
      card.fail("makes the netlist too large, once its subcircuits are expanded");
  }

  void expand(const Instance& instance) {
    for (const Card& card : instance.definition.cards) {
      if (!open_.empty())
        charge(card, kLeastCardBytes + card.text.size() + instance.prefix.size() * card.words.size());
      if (card.keyword[0] == 'x') {
        instantiate(card, instance);
      } else if (card.keyword[0] != '.') {
        read_element(card, instance, builder_);
      } else if (!open_.empty() && !defines_parameters(card) &&
                 !is_among(card.keyword, " .ic .nodeset .backanno .save .probe ")) {
        card.fail("is not supported inside a subcircuit");
      }
    }
  }

  /// Null for the ideal op-amp.
  const Definition* definition_for(const Card& card, const Instance& caller, const Assignments& given,
                                   const std::vector<Word>& words) {
    if (words.size() < 2) card.fail("lacks the name of its subcircuit");
    const std::string name = lowercase(words.back().text);
    const Definition* found = caller.definition.find_subcircuit(name, card);
    if (found == nullptr && name == "opamp" && words.size() == 5 && given.pairs.empty() &&
        !has_opamp_library_)
      return nullptr;
    if (found == nullptr) found = built_in_.find_subcircuit(name, card);
    if (found == nullptr)
      card.fail("is an unsupported element: no .subckt defines " + quote(words.back().text));
    if (words.size() - 2 != found->pins.size())
      card.fail("has " + std::to_string(words.size() - 2) + " nodes, but " + quote(name) + " has " +
                std::to_string(found->pins.size()));
    if (std::count(open_.begin(), open_.end(), found) != 0)
      card.fail("makes " + quote(name) + " contain itself");
    if (open_.size() == kDeepestInstance)
      card.fail("nests more than " + std::to_string(kDeepestInstance) + " subcircuits");
    return found;
  }

  void instantiate(const Card& card, const Instance& caller) {
    const Assignments given(card.text);
    const std::vector<Word> words = leading_words(given);
    const Definition* definition = definition_for(card, caller, given, words);
    const auto node = [&](std::size_t pin) { return builder_.node(words[pin + 1].text, caller, card); };
    if (definition == nullptr) {
      const Port inputs{node(0), node(1)};
      builder_.add({Kind::Nullor,
                    caller.prefix + words[0].text,
                    card.place,
                    {node(2), kGround},
                    inputs,
                    -1,
                    -1,
                    {},
                    {}});
      return;
    }
    charge(card, definition->header.text.size());
    Parameters parameters(&caller.parameters);
    Instance instance{*definition, parameters, caller.prefix + words[0].text + ".", {}, caller.copies};
    for (std::size_t pin = 0; pin < definition->pins.size(); ++pin) {
      if (!instance.pins.emplace(definition->pins[pin], node(pin)).second)
        definition->header.fail("names a pin twice");
    }
    for (const auto& [name, expression] : definition->defaults) parameters.define(name, expression);
    for (const Card& inner : definition->cards) {
      if (defines_parameters(inner)) parameters.read(inner);
    }
    for (const auto& [name, expression] : given.pairs)
      pass_parameter(card, name, expression, caller, instance);
    note_doubts(card, given, caller, instance);
    open_.push_back(definition);
    expand(instance);
    open_.pop_back();
  }

  void note_doubts(const Card& card, const Assignments& given, const Instance& caller,
                   const Instance& instance) {
    for (const auto& [name, expression] : given.pairs) {
      const std::string shadowed =
          instance.parameters.name_that_differs(expression, caller.parameters, words_in(name));
      if (shadowed.empty()) continue;
      builder_.note(card.place + ": " + quote(name) + " reads " + quote(shadowed) +
                    " outside the instance, but ngspice reads the instance's own; simulators differ here");
    }
    for (const auto& [pin, node] : instance.pins) {
      const bool is_global = pin == "gnd" || builder_.globals.count(pin) != 0;
      if (!is_global || lowercase(builder_.netlist.nodes[node].name) == node_key(pin)) continue;
      builder_.note(card.place + ": the pin " + quote(pin) +
                    " is connected as it is written, but ngspice takes the global node of that name; "
                    "simulators differ here");
    }
  }

  /// LTspice's subcircuits need not declare their parameters. An m that is none counts the copies.
  void pass_parameter(const Card& card, const std::string& name, const std::string& expression,
                      const Instance& caller, Instance& instance) {
    const std::vector<Card>& cards = instance.definition.cards;
    const auto mentions = [&](const Card& inner) {
      charge(card, inner.text.size());
      return lowercase(inner.text).find(name) != std::string::npos;
    };
    if (instance.parameters.defines(name) ||
        (name != "m" && std::any_of(cards.begin(), cards.end(), mentions)))
      return instance.parameters.define(name, expression, &caller.parameters);
    if (name != "m") card.fail("sets " + quote(name) + ", which its subcircuit does not have");
    try {
      instance.copies *= evaluate(expression, caller.parameters);
    } catch (const std::runtime_error& error) {
      card.fail(std::string("needs a number for 'm', but ") + error.what());
    }
    if (!(instance.copies > 0)) card.fail("needs an m above 0");
  }

  void check_title(const std::vector<Word>& words) {
    if (words.empty()) return;
    const std::string keyword = lowercase(words[0].text);
    const auto is_node = [&](std::size_t word) { return builder_.netlist.find_node(words[word].text) >= 0; };
    const bool is_element =
        words.size() >= 3 && std::string_view("rlcviefghnxok").find(keyword[0]) != std::string_view::npos &&
        ((words.size() >= 4 && spice_number(words.back().text)) || (is_node(1) && is_node(2)));
    if (is_element || (keyword[0] == '.' && keyword != ".title")) {
      builder_.note("line 1 looks like the " + std::string(is_element ? "element " : "card ") +
                    quote(words[0].text) +
                    ", but SPICE takes the first line as the title, so it is left out");
    }
  }

  Builder builder_;
  EvaluationBudget budget_;
  Definition built_in_;
  bool has_opamp_library_ = false;
  std::vector<const Definition*> open_;
  std::size_t expanded_bytes_ = 0;
};

template <class Items, class Matches>
int index_where(const Items& items, const Matches& matches) {
  const auto found = std::find_if(items.begin(), items.end(), matches);
  return found == items.end() ? -1 : static_cast<int>(found - items.begin());
}

}  // namespace

int Netlist::find_node(std::string_view name) const {
  return index_where(nodes, [key = node_key(name)](const Node& node) { return lowercase(node.name) == key; });
}

int Netlist::find_element(std::string_view name) const {
  return index_where(
      elements, [key = lowercase(name)](const Element& element) { return lowercase(element.name) == key; });
}

Netlist parse_netlist(std::string bytes, const std::optional<std::filesystem::path>& folder) {
  return Expander().run(whole_deck(std::move(bytes), folder));
}

}  // namespace terrace::spice
