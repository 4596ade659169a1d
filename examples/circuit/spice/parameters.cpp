#include "circuit/spice/parameters.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/spice/expression.hpp"
#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {

void Parameters::define(const std::string& name, const std::string& expression, Parameters* scope) {
  if (name.find('(') == std::string::npos) {
    values_[name] = {expression, scope == nullptr ? this : scope, std::nullopt};
  } else if (std::vector<Word> words = words_in(name); !words.empty()) {
    const std::string function = words[0].text;
    functions_[function] = {std::move(words), expression};
  }
}

void Parameters::read(const Card& card) {
  const std::string_view text =
      std::string_view(card.text).substr(card.text.find(card.words[0].text) + card.keyword.size());
  const Assignments given(text);
  for (const auto& [name, expression] : given.pairs) define(name, expression);
  if (given.head.empty()) return;
  // The equals sign may be left out.
  const std::size_t end =
      card.keyword == ".func" ? given.head.find(')') + 1 : given.head.find_first_of(" \t");
  if (end == 0 || end >= given.head.size()) return;
  define(files::lowercase(given.head.substr(0, end)), given.head.substr(end));
}

double Parameters::value_of(const std::string& name) {
  const auto found = values_.find(name);
  if (found == values_.end()) {
    if (outer_ != nullptr) return outer_->value_of(name);
    if (is_among(name, " time hertz freq frequency ")) throw BadExpression("it depends on " + name);
    if (name == "pi") return std::acos(-1.0);
    throw NoValue("no .param defines " + files::quote(name));
  }
  Definition& definition = found->second;
  if (definition.value) return *definition.value;
  if (definition.is_open) throw NoValue(files::quote(name) + " is defined by itself");
  definition.is_open = true;
  try {
    definition.value = evaluate(definition.expression, *definition.scope);
  } catch (const std::runtime_error&) {
    definition.is_open = false;
    throw;
  }
  return *definition.value;
}

const Parameters* Parameters::owner_of(const std::string& name) const {
  const Parameters* scope = this;
  while (scope != nullptr && !scope->defines(name)) scope = scope->outer_;
  return scope;
}

std::string Parameters::name_that_differs(const std::string& expression, Parameters& other,
                                          const std::vector<Word>& ignored) {
  const auto value_in = [](Parameters& scope, const std::string& name) -> std::optional<double> {
    try {
      return scope.value_of(name);
    } catch (const std::runtime_error&) {
      return std::nullopt;
    }
  };
  for (const std::string& name : names_in(expression)) {
    const auto is_it = [&](const Word& word) { return word.text == name; };
    if (owner_of(name) != other.owner_of(name) && std::none_of(ignored.begin(), ignored.end(), is_it) &&
        value_in(*this, name) != value_in(other, name))
      return name;
  }
  return "";
}

double Parameters::call(const std::string& name, const std::vector<double>& arguments) {
  for (Parameters* scope = this; scope != nullptr; scope = scope->outer_) {
    const auto found = scope->functions_.find(name);
    if (found == scope->functions_.end() || found->second.words.size() != arguments.size() + 1) continue;
    Parameters inside(scope);
    inside.caller_ = caller_ == nullptr ? this : caller_;
    const std::string shadowed =
        inside.caller_->name_that_differs(found->second.expression, *scope, found->second.words);
    if (!shadowed.empty()) {
      budget_.doubts.insert(
          "the function " + files::quote(name) + " reads " + files::quote(shadowed) +
          " where it is defined, but ngspice reads the subcircuit's; simulators differ here");
    }
    for (std::size_t index = 0; index < arguments.size(); ++index)
      inside.set(found->second.words[index + 1].text, arguments[index]);
    return evaluate(found->second.expression, inside);
  }
  return call_built_in(name, arguments);
}

}  // namespace terrace::spice
