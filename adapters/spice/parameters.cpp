#include "spice/parameters.hpp"

#include <cmath>

#include "files/text.hpp"
#include "spice/expression.hpp"
#include "spice/numbers.hpp"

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
  } catch (const NoValue&) {
    definition.is_open = false;
    throw;
  }
  return *definition.value;
}

double Parameters::call(const std::string& name, const std::vector<double>& arguments) {
  for (Parameters* scope = this; scope != nullptr; scope = scope->outer_) {
    const auto found = scope->functions_.find(name);
    if (found == scope->functions_.end() || found->second.words.size() != arguments.size() + 1) continue;
    Parameters inside(scope);
    for (std::size_t index = 0; index < arguments.size(); ++index)
      inside.set(found->second.words[index + 1].text, arguments[index]);
    return evaluate(found->second.expression, inside);
  }
  return call_built_in(name, arguments);
}

}  // namespace terrace::spice
