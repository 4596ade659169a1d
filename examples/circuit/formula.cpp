#include "circuit/formula.hpp"

#include <algorithm>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

namespace terrace::circuit {
namespace {

using spice::Polynomial;
using spice::Term;

constexpr int kShownDigits = 12;

std::string latex_escaped(std::string_view text) {
  std::string result;
  for (const char byte : text) {
    if (std::string_view("#$%&_{}").find(byte) != std::string_view::npos) result += '\\';
    result += std::string_view("\\^~").find(byte) == std::string_view::npos ? byte : '?';
  }
  return result;
}

std::string latex_symbol(const std::string& name) {
  return name.size() == 1 ? name : name.substr(0, 1) + "_{" + latex_escaped(name.substr(1)) + "}";
}

/// Writes polynomials with the terms of each power of s gathered.
class Writer {
 public:
  Writer(const spice::Netlist& netlist, bool latex) : netlist_(netlist), latex_(latex) {}

  [[nodiscard]] std::string write(const Polynomial& terms) const {
    std::string sum;
    for (auto first = terms.begin(), end = first; first != terms.end(); first = end) {
      end = std::find_if(first, terms.end(), [&](const Term& term) { return term.power != first->power; });
      if (first->power == 0 || end - first == 1) {
        std::for_each(first, end, [&](const Term& term) {
          add(sum, term.coefficient, product(term, power_of_s(term.power)));
        });
        continue;
      }
      std::string group;
      std::for_each(first, end, [&](const Term& term) { add(group, term.coefficient, product(term, "")); });
      add(sum, 1, power_of_s(first->power) + times() + "(" + group + ")");
    }
    return sum.empty() ? "0" : sum;
  }

 private:
  [[nodiscard]] const char* times() const { return latex_ ? " " : "*"; }

  [[nodiscard]] std::string power_of_s(int power) const {
    if (power <= 1) return power == 1 ? "s" : "";
    return latex_ ? "s^{" + std::to_string(power) + "}" : "s^" + std::to_string(power);
  }

  [[nodiscard]] std::string product(const Term& term, std::string factors) const {
    for (std::size_t place = 0; place < term.elements.size(); ++place) {
      const std::string& name = netlist_.elements[term.elements[place]].name;
      const bool is_squared = place > 0 && term.elements[place - 1] == term.elements[place];
      factors += is_squared ? "^2" : (factors.empty() ? "" : times()) + (latex_ ? latex_symbol(name) : name);
    }
    std::string magnitude = std::to_string(std::abs(term.coefficient));
    if (factors.empty()) return magnitude;
    return magnitude == "1" ? factors : magnitude + times() + factors;
  }

  static void add(std::string& sum, std::int64_t sign, const std::string& part) {
    if (!sum.empty()) {
      sum += sign < 0 ? " - " : " + ";
    } else if (sign < 0) {
      sum += '-';
    }
    sum += part;
  }

  const spice::Netlist& netlist_;
  bool latex_;
};

std::string number_text(double number, bool latex) {
  std::ostringstream stream;
  stream << std::setprecision(kShownDigits) << number;
  std::string text = stream.str();
  const std::size_t mark = text.find('e');
  if (!latex || mark == std::string::npos) return text;
  return text.substr(0, mark) + " \\times 10^{" + std::to_string(std::stoi(text.substr(mark + 1))) + "}";
}

std::string complex_text(std::complex<double> value, bool latex) {
  return number_text(value.real(), latex) + (value.imag() < 0 ? " - " : " + ") +
         number_text(std::abs(value.imag()), latex) + (latex ? "\\,j" : "j");
}

nlohmann::ordered_json terms_of(const spice::Netlist& netlist, const Polynomial& terms) {
  auto list = nlohmann::ordered_json::array();
  for (const Term& term : terms) {
    std::vector<std::string> symbols;
    symbols.reserve(term.elements.size());
    for (const int index : term.elements) symbols.push_back(netlist.elements[index].name);
    list.push_back({{"coefficient", term.coefficient}, {"power", term.power}, {"symbols", symbols}});
  }
  return list;
}

}  // namespace

std::string as_text(const Answer& answer) {
  const Writer writer(answer.netlist, false);
  std::string text = "H(s) = V(" + answer.output + ") / " + answer.input + " = N(s) / D(s)\n" +
                     "N(s) = " + writer.write(answer.function.numerator) + "\n" +
                     "D(s) = " + writer.write(answer.function.denominator) + "\n";
  if (!answer.hertz) return text;
  const double degrees = std::arg(answer.value) * 180 / std::acos(-1.0);
  return text + "H at " + number_text(*answer.hertz, false) + " Hz = " + complex_text(answer.value, false) +
         " (magnitude " + number_text(std::abs(answer.value), false) + ", phase " +
         number_text(degrees, false) + " degrees)\n";
}

std::string as_latex(const Answer& answer) {
  const Writer writer(answer.netlist, true);
  std::string text = "H(s) = \\frac{" + writer.write(answer.function.numerator) + "}{" +
                     writer.write(answer.function.denominator) + "}\n";
  if (!answer.hertz) return text;
  return text + "\\qquad H(2 \\pi j \\cdot " + number_text(*answer.hertz, true) +
         ") = " + complex_text(answer.value, true) + "\n";
}

std::string as_json(const Answer& answer) {
  const Writer writer(answer.netlist, false);
  nlohmann::ordered_json object{{"input", answer.input},
                                {"output", answer.output},
                                {"numerator", writer.write(answer.function.numerator)},
                                {"denominator", writer.write(answer.function.denominator)},
                                {"numerator_terms", terms_of(answer.netlist, answer.function.numerator)},
                                {"denominator_terms", terms_of(answer.netlist, answer.function.denominator)}};
  if (answer.hertz) {
    object["frequency"] = *answer.hertz;
    object["value"] = {answer.value.real(), answer.value.imag()};
  }
  return object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

}  // namespace terrace::circuit
