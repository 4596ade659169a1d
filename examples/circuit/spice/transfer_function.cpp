#include "circuit/spice/transfer_function.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "files/input_error.hpp"
#include "terrace/spanning.hpp"

namespace terrace::spice {
namespace {

using files::InputError;
using files::quote;

constexpr int kNoElement = -1;
/// Keeping a term costs this many steps for each element of the circuit, which bounds the memory too.
constexpr std::int64_t kStepsPerKeptElement = 20;

/// The modified nodal matrix as a sum of weighted edges: each is a current between two rows that is set by
/// the voltage between two columns. By Cauchy-Binet its determinant is a sum over the trees common to
/// these current and voltage graphs. A source's current gets a vertex of its own.
class TwoGraphs {
 public:
  struct Weight {
    int element;
    int sign;
  };

  TwoGraphs(const Netlist& netlist, int input, Port output)
      : vertex_count(static_cast<int>(netlist.nodes.size())) {
    for (const Element& element : netlist.elements)
      branches_.push_back(has_branch(element.kind) ? vertex_count++ : kGround);
    for (int index = 0; index < static_cast<int>(netlist.elements.size()); ++index)
      add_element(netlist.elements[index], index);
    // With one more edge x from output to input, the determinant is denominator + x * numerator.
    const Element& source = netlist.elements[input];
    add(source.kind == Kind::VoltageSource ? branch(input) : Port{source.port.minus, source.port.plus},
        output);
  }

  [[nodiscard]] int probe() const { return static_cast<int>(weights.size()) - 1; }

  int vertex_count;
  std::vector<spanning::Edge> currents;
  std::vector<spanning::Edge> voltages;
  std::vector<Weight> weights;

 private:
  static bool has_branch(Kind kind) {
    return kind == Kind::VoltageSource || kind == Kind::VoltageGain || kind == Kind::Transresistance ||
           kind == Kind::Nullor || kind == Kind::CoupledInductor;
  }

  [[nodiscard]] Port branch(int element) const { return {branches_[element], kGround}; }

  void add(Port current, Port voltage, int element = kNoElement, int sign = 1) {
    currents.push_back({current.plus, current.minus});
    voltages.push_back({voltage.plus, voltage.minus});
    weights.push_back({element, sign});
  }

  void add_element(const Element& element, int index) {
    const Port sensed = element.control_source >= 0 ? branch(element.control_source) : element.control;
    if (has_branch(element.kind)) {
      add(element.port, branch(index));
      add(branch(index), element.kind == Kind::Nullor ? sensed : element.port);
    }
    if (element.kind <= Kind::Capacitor) add(element.port, element.port, index);
    if (element.kind == Kind::Transconductance || element.kind == Kind::CurrentGain)
      add(element.port, sensed, index);
    if (element.kind == Kind::VoltageGain || element.kind == Kind::Transresistance)
      add(branch(index), sensed, index, -1);
    if (element.kind == Kind::CoupledInductor) add(branch(index), branch(index), index, -1);
    if (element.kind == Kind::MutualInductance) {
      add(branch(element.partner), sensed, index, -1);
      add(sensed, branch(element.partner), index, -1);
    }
  }

  std::vector<int> branches_;
};

/// Both polynomials are multiplied by every R and sL, so those appear in the terms whose tree lacks them.
Term term_of(const Netlist& netlist, const TwoGraphs& graphs, const std::vector<int>& tree, int sign) {
  Term term{0, {}, sign};
  std::vector<std::uint8_t> in_tree(netlist.elements.size());
  for (const int edge : tree) {
    term.coefficient *= graphs.weights[edge].sign;
    if (graphs.weights[edge].element != kNoElement) ++in_tree[graphs.weights[edge].element];
  }
  for (int index = 0; index < static_cast<int>(in_tree.size()); ++index) {
    const Kind kind = netlist.elements[index].kind;
    const int count = kind == Kind::Resistor || kind == Kind::Inductor ? 1 - in_tree[index] : in_tree[index];
    if (count == 0) continue;
    term.elements.insert(term.elements.end(), count, index);
    const bool is_reactive = kind == Kind::Inductor || kind == Kind::Capacitor ||
                             kind == Kind::CoupledInductor || kind == Kind::MutualInductance;
    term.power += is_reactive ? count : 0;
  }
  return term;
}

void combine_like_terms(Polynomial& terms) {
  std::sort(terms.begin(), terms.end(), [](const Term& one, const Term& other) {
    return std::tie(one.power, one.elements) < std::tie(other.power, other.elements);
  });
  Polynomial combined;
  for (Term& term : terms) {
    if (combined.empty() || combined.back().elements != term.elements) {
      combined.push_back(std::move(term));
    } else if ((combined.back().coefficient += term.coefficient) == 0) {
      combined.pop_back();
    }
  }
  terms = std::move(combined);
}

/// Cancels the elements and the power of s that all terms share, and makes the denominator start positive.
void normalize(TransferFunction& function) {
  if (function.numerator.empty()) function.denominator = {{0, {}, 1}};
  std::vector<int> shared = function.denominator.front().elements;
  int least_power = function.denominator.front().power;
  const std::int64_t sign = function.denominator.front().coefficient < 0 ? -1 : 1;
  const auto for_each_term = [&](const auto& visit) {
    for (Polynomial* terms : {&function.numerator, &function.denominator})
      std::for_each(terms->begin(), terms->end(), visit);
  };
  for_each_term([&](const Term& term) {
    least_power = std::min(least_power, term.power);
    std::vector<int> common;
    std::set_intersection(shared.begin(), shared.end(), term.elements.begin(), term.elements.end(),
                          std::back_inserter(common));
    shared = std::move(common);
  });
  for_each_term([&](Term& term) {
    term.power -= least_power;
    term.coefficient *= sign;
    std::vector<int> own;
    std::set_difference(term.elements.begin(), term.elements.end(), shared.begin(), shared.end(),
                        std::back_inserter(own));
    term.elements = std::move(own);
  });
}

/// Products of many capacitances leave the range of a double.
std::complex<long double> sum_of(const Netlist& netlist, const Polynomial& terms, long double omega) {
  constexpr std::array<std::complex<long double>, 4> kPowersOfI{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  std::complex<long double> sum;
  for (const Term& term : terms) {
    long double product = static_cast<long double>(term.coefficient) * std::pow(omega, term.power);
    for (const int index : term.elements) {
      const Element& element = netlist.elements[index];
      if (!element.value) {
        throw InputError(element.place + ": " + quote(element.name) +
                         " has no numeric value, which --at needs" +
                         (element.why_no_value.empty() ? "" : ": " + element.why_no_value));
      }
      product *= *element.value;
    }
    sum += product * kPowersOfI[term.power % 4];
  }
  return sum;
}

}  // namespace

TransferFunction transfer_function(const Netlist& netlist, int input, Port output, const Budget& budget) {
  const TwoGraphs graphs(netlist, input, output);
  const std::int64_t affordable =
      budget.steps / (kStepsPerKeptElement * static_cast<std::int64_t>(netlist.elements.size()));
  TransferFunction function;
  std::int64_t count = 0;
  const auto keep = [&](const std::vector<int>& tree, int sign) {
    const bool has_probe = std::find(tree.begin(), tree.end(), graphs.probe()) != tree.end();
    (has_probe ? function.numerator : function.denominator).push_back(term_of(netlist, graphs, tree, sign));
    return ++count <= std::min(budget.terms, affordable);
  };
  if (spanning::for_each_common_tree(graphs.vertex_count, graphs.currents, graphs.voltages, keep,
                                     budget.steps) != spanning::Outcome::Complete) {
    throw InputError(count > budget.terms
                         ? "the transfer function has more than the limit of " +
                               std::to_string(budget.terms) +
                               " terms; raise --max-terms or simplify the circuit"
                         : "finding the terms takes more than the limit of " + std::to_string(budget.steps) +
                               " steps of work; raise --max-steps or simplify the circuit");
  }
  combine_like_terms(function.numerator);
  combine_like_terms(function.denominator);
  if (function.denominator.empty()) {
    throw InputError(
        "the circuit has no unique solution; look for an op-amp without feedback, or outputs and sources in "
        "parallel");
  }
  normalize(function);
  return function;
}

std::complex<double> evaluate(const Netlist& netlist, const TransferFunction& function, double hertz) {
  const long double omega = 2 * std::acos(-1.0L) * hertz;
  const std::complex<long double> numerator = sum_of(netlist, function.numerator, omega);
  const std::complex<long double> denominator = sum_of(netlist, function.denominator, omega);
  if (denominator == 0.0L)
    throw InputError("the denominator is zero at that frequency, so the function has no value there");
  const auto value = static_cast<std::complex<double>>(numerator / denominator);
  if (!std::isfinite(std::abs(value)))
    throw InputError("the value at that frequency is beyond the range of a double");
  return value + std::complex<double>(0.0, 0.0);  // Adding zero turns -0 into 0.
}

}  // namespace terrace::spice
