#include "circuit/spice/fields.hpp"

#include "circuit/spice/expression.hpp"
#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::quote;

}  // namespace

std::string Fields::peek(std::size_t ahead) const {
  return ahead < left() ? files::lowercase(card_.words[next_ + ahead].text) : "";
}

const std::string& Fields::take(const char* what) {
  if (at_end() || peek() == "=" || is_named()) card_.fail(std::string("lacks ") + what);
  return card_.words[next_++].text;
}

int Fields::take_node() {
  return builder_.node(take("a node"), instance_, card_);
}

Port Fields::take_port() {
  const int plus = take_node();
  return {plus, take_node()};
}

Quantity Fields::take_value(bool is_in_list) {
  const std::string& word = take("its value");
  if (card_.words[next_ - 1].has_comma && !is_in_list)
    card_.fail("has a comma in its value " + quote(word + "," + peek()) + "; use a decimal point");
  const bool is_wrapped = word.size() > 2 && word.front() == '{' && word.back() == '}';
  std::string doubt;
  if (const std::optional<double> number =
          spice_number(is_wrapped ? word.substr(1, word.size() - 2) : word, &doubt)) {
    if (!doubt.empty()) builder_.note(card_.place + ": in " + quote(word) + " " + doubt);
    return {number};
  }
  try {
    return {evaluate(word, instance_.parameters)};
  } catch (const BadExpression& error) {
    card_.fail("has the unsupported value " + quote(word) + ": " + error.what());
  } catch (const NoValue& error) {
    if (files::is_digit(word[0]) || word[0] == '.')
      card_.fail("has the value " + quote(word) +
                 ", which is neither a number with a known suffix, such as 4.7k, nor a parameter");
    return {std::nullopt, error.what()};
  }
}

std::string Fields::take_name() {
  std::string name = peek();
  skip(is_named() ? 2 : 1);
  return name;
}

double Fields::take_number(const std::string& name, bool is_in_list) {
  const Quantity number = take_value(is_in_list);
  if (!number.value) card_.fail("needs a number for " + quote(name) + ", but " + number.why_none);
  return *number.value;
}

void Fields::refuse_next() const {
  card_.fail("has the unsupported field " + quote(card_.words[next_].text));
}

}  // namespace terrace::spice
