#include "spice/netlist.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "files/text.hpp"
#include "spice/cards.hpp"

namespace terrace::spice {
namespace {

using files::InputError;
using files::lowercase;
using files::quote;

/// The first letters of the elements, in the order of Kind.
constexpr std::string_view kLetters = "rlcviefghn";

/// Dot cards that leave the small-signal circuit as it is.
bool is_harmless(const std::string& keyword) {
  static const std::set<std::string> harmless{
      ".ac",     ".backanno", ".dc",    ".disto",   ".four",  ".global", ".ic",
      ".meas",   ".measure",  ".model", ".nodeset", ".noise", ".op",     ".opt",
      ".option", ".options",  ".plot",  ".print",   ".probe", ".pz",     ".save",
      ".sens",   ".step",     ".temp",  ".tf",      ".title", ".tran",   ".width"};
  return harmless.count(keyword) != 0;
}

std::string node_key(std::string_view name) {
  const std::string key = lowercase(name);
  return key == "gnd" ? "0" : key;
}

class Parser {
 public:
  Netlist parse(const std::vector<Card>& cards) {
    for (const Card& card : cards) {
      if (card.line > 1 && lowercase(card.words[0]) == ".param") read_parameters(card);
    }
    for (const Card& card : cards) {
      card_ = &card;
      next_ = 1;
      if (card.line == 1) {
        check_title();
      } else if (card.words[0][0] == '.') {
        check_dot_card();
      } else {
        read_element();
      }
    }
    if (netlist_.elements.empty())
      throw InputError("the netlist has no elements (its first line is the title)");
    for (const auto& [index, name] : sensed_) resolve_sensed_source(netlist_.elements[index], name);
    return std::move(netlist_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(card_->line, quote(card_->words[0]) + " " + cause);
  }
  [[nodiscard]] bool at_end() const { return next_ >= card_->words.size(); }
  [[nodiscard]] std::string peek(std::size_t ahead = 0) const {
    return next_ + ahead < card_->words.size() ? lowercase(card_->words[next_ + ahead]) : "";
  }

  const std::string& take(const char* what) {
    if (at_end() || peek() == "=" || peek(1) == "=") fail(std::string("lacks ") + what);
    return card_->words[next_++];
  }

  void read_parameters(const Card& card) {
    const std::vector<std::string>& words = card.words;
    for (std::size_t place = 2; place + 1 < words.size(); ++place) {
      if (words[place] != "=") continue;
      // More words before the next name would make it an expression, which has no value here.
      const bool is_alone =
          place + 2 == words.size() || (place + 3 < words.size() && words[place + 3] == "=");
      parameters_[lowercase(words[place - 1])] = is_alone ? spice_number(words[place + 1]) : std::nullopt;
    }
  }

  void check_title() {
    const std::vector<std::string>& words = card_->words;
    if (words.size() >= 4 && kLetters.find(lowercase(words[0])[0]) != std::string_view::npos &&
        spice_number(words.back())) {
      netlist_.notes.push_back("line 1 looks like the element " + quote(words[0]) +
                               ", but SPICE takes the first line as the title, so it is left out");
    }
  }

  void check_dot_card() const {
    const std::string keyword = lowercase(card_->words[0]);
    if (keyword != ".param" && !is_harmless(keyword))
      fail("is not supported: it may change the circuit, so write its elements out");
  }

  int take_node() {
    const std::string& name = take("a node");
    const auto [place, is_new] = nodes_.emplace(node_key(name), static_cast<int>(netlist_.nodes.size()));
    if (is_new) netlist_.nodes.push_back({name, card_->line});
    return place->second;
  }

  Port take_port() {
    const int plus = take_node();
    return {plus, take_node()};
  }

  /// A missing value, or a parameter that has none, leaves the element purely symbolic.
  std::optional<double> take_value() {
    if (peek(1) == "=" && peek() == lowercase(card_->words[0].substr(0, 1))) next_ += 2;  // R1 a b r=1k
    if (at_end()) return std::nullopt;
    const std::string& word = take("its value");
    const std::string inner = lowercase(word.size() > 2 && word.front() == '{' && word.back() == '}'
                                            ? word.substr(1, word.size() - 2)
                                            : word);
    if (const std::optional<double> number = spice_number(inner)) {
      if (inner.back() == 'f' && files::is_digit(inner[inner.size() - 2])) {
        netlist_.notes.push_back("line " + std::to_string(card_->line) + ": in " + quote(word) +
                                 " the f is femto, as in SPICE, not farad");
      }
      return number;
    }
    if (word.find(',') != std::string::npos)
      fail("has a comma in its value " + quote(word) + "; use a decimal point");
    const bool is_name =
        inner.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") == std::string::npos &&
        !files::is_digit(inner[0]);
    if (!is_name)
      fail("has the value " + quote(word) + ", which is neither a number such as 4.7k nor a parameter");
    const auto parameter = parameters_.find(inner);
    return parameter == parameters_.end() ? std::nullopt : parameter->second;
  }

  /// X1 in+ in- out opamp, or O1 in+ in- out.
  void read_three_terminal_opamp(Element& element, bool is_subcircuit) {
    if (is_subcircuit && (card_->words.size() != 5 || lowercase(card_->words[4]) != "opamp")) {
      fail(
          "is an unsupported element: the only subcircuit known is the ideal op-amp, Xname in+ in- out "
          "opamp");
    }
    element.kind = Kind::Nullor;
    element.control = take_port();
    element.port.plus = take_node();
    if (is_subcircuit) ++next_;
  }

  void read_two_port(Element& element) {
    element.port = take_port();
    if (element.kind == Kind::VoltageSource || element.kind == Kind::CurrentSource) {
      next_ = card_->words.size();  // A transfer function does not depend on what a source gives.
      return;
    }
    static const std::set<std::string> nonlinear{"poly", "value", "table", "laplace", "vol", "cur"};
    if (element.kind >= Kind::VoltageGain && nonlinear.count(peek()) != 0 &&
        (peek(1) == "=" || card_->words.size() != 6 || peek() == "poly")) {
      fail("is an unsupported element: controlled sources must have a plain gain");
    }
    if (element.kind == Kind::VoltageGain && peek() == "opamp") {
      element.kind = Kind::Nullor;
      ++next_;
    }
    if (element.kind == Kind::CurrentGain || element.kind == Kind::Transresistance) {
      sensed_.emplace_back(netlist_.elements.size(), take("the voltage source whose current it senses"));
    } else if (element.kind >= Kind::VoltageGain) {
      element.control = take_port();
    }
    if (element.kind != Kind::Nullor) element.value = take_value();
  }

  void read_element() {
    Element element;
    element.name = card_->words[0];
    element.line = card_->line;
    const char letter = lowercase(element.name)[0];
    if (letter == 'x' || letter == 'o') {
      read_three_terminal_opamp(element, letter == 'x');
    } else if (kLetters.find(letter) != std::string_view::npos) {
      element.kind = static_cast<Kind>(kLetters.find(letter));
      read_two_port(element);
    } else {
      fail("is an unsupported element; supported are R, L, C, V, I, E, F, G, H and ideal op-amps");
    }
    if (peek() == "ic" && peek(1) == "=") next_ += 3;  // Initial conditions only matter to a transient.
    if (!at_end()) fail("has the unsupported field " + quote(card_->words[next_]));
    const auto [earlier, is_new] =
        elements_.emplace(lowercase(element.name), static_cast<int>(netlist_.elements.size()));
    if (!is_new)
      fail("is defined twice, first on line " + std::to_string(netlist_.elements[earlier->second].line));
    netlist_.elements.push_back(std::move(element));
  }

  void resolve_sensed_source(Element& element, const std::string& name) {
    const auto found = elements_.find(lowercase(name));
    const Kind kind = found == elements_.end() ? Kind::Resistor : netlist_.elements[found->second].kind;
    if (kind != Kind::VoltageSource && kind != Kind::VoltageGain && kind != Kind::Transresistance) {
      throw InputError(element.line, quote(element.name) + " senses the current of " + quote(name) +
                                         ", which is no voltage source in the netlist");
    }
    element.control_source = found->second;
  }

  Netlist netlist_;
  const Card* card_ = nullptr;
  std::size_t next_ = 0;
  std::map<std::string, int> nodes_{{"0", kGround}};
  std::map<std::string, int> elements_;
  std::map<std::string, std::optional<double>> parameters_;
  std::vector<std::pair<std::size_t, std::string>> sensed_;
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

Netlist parse_netlist(std::string bytes) {
  return Parser().parse(cards_of(files::decoded(std::move(bytes))));
}

}  // namespace terrace::spice
