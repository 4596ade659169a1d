#include "circuit/spice/expression.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "circuit/spice/numbers.hpp"
#include "files/text.hpp"

namespace terrace::spice {
namespace {

using files::quote;

/// Of parentheses, parameters and calls together, which bounds the stack; and of the text that is evaluated.
constexpr int kDeepestExpression = 500;
constexpr std::int64_t kMostCharacters = 30'000'000;

struct Operator {
  std::string_view sign;
  int rank;  ///< A higher one binds sooner.
  double (*apply)(double, double);
};

constexpr int kPowerRank = 6;
constexpr double truth(bool holds) {
  return holds ? 1 : 0;
}

/// Longer signs come first.
constexpr std::array<Operator, 14> kOperators{{
    {"**", kPowerRank, [](double left, double right) { return std::pow(left, right); }},
    {"^", kPowerRank, [](double left, double right) { return std::pow(left, right); }},
    {"*", 5, [](double left, double right) { return left * right; }},
    {"/", 5, [](double left, double right) { return left / right; }},
    {"+", 4, [](double left, double right) { return left + right; }},
    {"-", 4, [](double left, double right) { return left - right; }},
    {"<=", 3, [](double left, double right) { return truth(left <= right); }},
    {">=", 3, [](double left, double right) { return truth(left >= right); }},
    {"==", 3, [](double left, double right) { return truth(left == right); }},
    {"!=", 3, [](double left, double right) { return truth(left != right); }},
    {"<", 3, [](double left, double right) { return truth(left < right); }},
    {">", 3, [](double left, double right) { return truth(left > right); }},
    {"&&", 2, [](double left, double right) { return truth(left != 0 && right != 0); }},
    {"||", 1, [](double left, double right) { return truth(left != 0 || right != 0); }},
}};

bool is_name_byte(char byte) {
  return (byte >= 'a' && byte <= 'z') || files::is_digit(byte) || byte == '_' ||
         static_cast<unsigned char>(byte) >= 0x80;
}

class Evaluator {
 public:
  Evaluator(std::string_view text, Parameters& parameters)
      : text_(files::lowercase(text)), rest_(text_), parameters_(parameters) {}

  double run() {
    const double value = conditional();
    if (!files::trimmed(rest_).empty()) fail();
    return value;
  }

 private:
  /// Counts one level for as long as it lives.
  struct Level {
    explicit Level(EvaluationBudget& shared) : budget(shared) {
      if (++budget.depth > kDeepestExpression)
        throw BadExpression("it nests more than " + std::to_string(kDeepestExpression) + " levels");
    }
    ~Level() { --budget.depth; }
    EvaluationBudget& budget;
  };

  [[noreturn]] void fail() const {
    throw NoValue(quote(text_) + " cannot be read " +
                  (rest_.empty() ? "to its end" : "from " + quote(rest_) + " on"));
  }

  bool take(std::string_view sign) {
    rest_ = files::trimmed(rest_);
    if (rest_.substr(0, sign.size()) != sign) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }

  void expect(std::string_view sign) {
    if (!take(sign)) fail();
  }

  double conditional() {
    const double condition = binary(1);
    if (!take("?")) return condition;
    const Level level(parameters_.budget());
    const double if_so = conditional();
    expect(":");
    const double if_not = conditional();
    return condition != 0 ? if_so : if_not;
  }

  double binary(int least_rank, bool follows_minus = false) {
    double value = operand();
    for (;;) {
      rest_ = files::trimmed(rest_);
      const auto* found = std::find_if(kOperators.begin(), kOperators.end(), [&](const Operator& one) {
        return rest_.substr(0, one.sign.size()) == one.sign;
      });
      if (found == kOperators.end() || found->rank < least_rank) return value;
      rest_.remove_prefix(found->sign.size());
      const double right = binary(found->rank + 1);
      if (found->rank == kPowerRank && (follows_minus || (value < 0 && std::fmod(right, 2) != 0))) {
        parameters_.budget().doubts.insert(
            "a power has a minus before it or a negative base, and is read as in mathematics; simulators "
            "differ here");
      }
      value = found->apply(value, right);
    }
  }

  double operand() {
    const Level level(parameters_.budget());
    if (take("-")) return -binary(kPowerRank, true);
    if (take("+")) return binary(kPowerRank);
    if (take("!")) return truth(operand() == 0);
    for (const std::string_view pair : {"()", "{}", "''", "\"\""}) {
      if (!take(pair.substr(0, 1))) continue;
      const double value = conditional();
      expect(pair.substr(1));
      return value;
    }
    return !rest_.empty() && (files::is_digit(rest_[0]) || rest_[0] == '.') ? number() : named();
  }

  double number() {
    std::size_t end = 1;
    const auto is_exponent_sign = [&] {
      return (rest_[end] == '+' || rest_[end] == '-') && rest_[end - 1] == 'e' &&
             (files::is_digit(rest_[end - 2]) || rest_[end - 2] == '.');
    };
    while (end < rest_.size() && (is_name_byte(rest_[end]) || rest_[end] == '.' || is_exponent_sign())) ++end;
    const std::optional<double> value = spice_number(rest_.substr(0, end));
    if (!value) fail();
    rest_.remove_prefix(end);
    return *value;
  }

  double named() {
    const std::string name(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_name_byte));
    if (name.empty()) fail();
    rest_.remove_prefix(name.size());
    if (!take("(")) return parameters_.value_of(name);
    std::vector<double> arguments;
    do {
      arguments.push_back(conditional());
    } while (take(","));
    expect(")");
    return parameters_.call(name, arguments);
  }

  std::string text_;
  std::string_view rest_;
  Parameters& parameters_;
};

std::optional<double> call_with_one(const std::string& name, double value) {
  static const std::map<std::string, double (*)(double)> functions{
      {"sqrt", std::sqrt},   {"exp", std::exp},     {"ln", std::log},    {"log", std::log},
      {"log10", std::log10}, {"abs", std::fabs},    {"sin", std::sin},   {"cos", std::cos},
      {"tan", std::tan},     {"asin", std::asin},   {"acos", std::acos}, {"atan", std::atan},
      {"arctan", std::atan}, {"sinh", std::sinh},   {"cosh", std::cosh}, {"tanh", std::tanh},
      {"ceil", std::ceil},   {"floor", std::floor}, {"int", std::trunc}, {"round", std::round}};
  if (name == "sqr") return value * value;
  if (name == "sgn") return truth(value > 0) - truth(value < 0);
  const auto found = functions.find(name);
  return found == functions.end() ? std::nullopt : std::optional(found->second(value));
}

}  // namespace

std::vector<std::string> names_in(const std::string& text) {
  const std::string plain = files::lowercase(text);
  std::vector<std::string> names;
  for (auto end = plain.begin(); end != plain.end();) {
    const auto first = std::find_if(end, plain.end(), is_name_byte);
    end = std::find_if_not(first, plain.end(), is_name_byte);
    if (first != end && !files::is_digit(*first)) names.emplace_back(first, end);
  }
  return names;
}

bool reads_circuit(const std::string& text) {
  for (std::size_t place = text.find('('); place != std::string::npos; place = text.find('(', place + 1)) {
    std::size_t end = place;
    while (end > 0 && files::is_space(text[end - 1])) --end;
    if (end > 0 && (text[end - 1] == 'v' || text[end - 1] == 'i') &&
        (end == 1 || !is_name_byte(text[end - 2])))
      return true;
  }
  return false;
}

double evaluate(std::string_view text, Parameters& parameters) {
  if ((parameters.budget().characters += static_cast<std::int64_t>(text.size()) + 1) > kMostCharacters)
    throw BadExpression("the netlist's expressions take too long");
  // An unknown name earlier in the text would hide this.
  if (reads_circuit(files::lowercase(text))) throw BadExpression("it depends on a voltage or a current");
  const double value = Evaluator(text, parameters).run();
  if (!std::isfinite(value)) throw NoValue(quote(text) + " is not finite");
  return value;
}

double call_built_in(const std::string& name, const std::vector<double>& arguments) {
  const std::size_t count = arguments.size();
  const double first = arguments[0];
  const double last = arguments.back();
  if (const std::optional<double> value = call_with_one(name, first); value && count == 1) return *value;
  if (count == 2) {
    if (name == "pow") return std::pow(first, last);
    if (name == "pwr") return std::pow(std::abs(first), last);
    if (name == "min") return std::min(first, last);
    if (name == "max") return std::max(first, last);
    if (name == "atan2") return std::atan2(first, last);
    if (name == "hypot") return std::hypot(first, last);
  }
  if (count == 3 && (name == "if" || name == "ternary_fcn")) return first != 0 ? arguments[1] : last;
  if (count == 3 && name == "limit")
    return std::clamp(first, std::min(arguments[1], last), std::max(arguments[1], last));
  throw NoValue("there is no function " + quote(name) + " of " + std::to_string(count) + " arguments");
}

}  // namespace terrace::spice
