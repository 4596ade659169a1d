#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>

#include "circuit/spice/cards.hpp"

namespace terrace::spice {

/// An expression has no number, though it is a constant. The formula needs none, so this is not yet an error.
struct NoValue : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An expression depends on the circuit's state, or takes too long.
struct BadExpression : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What all evaluations for one netlist share.
struct EvaluationBudget {
  int depth = 0;
  std::int64_t characters = 0;
  std::set<std::string> doubts;  ///< Where simulators would give another value.
};

/// The parameters and functions of the netlist or of one instance. Each is evaluated when it is first needed,
/// so their order does not matter.
class Parameters {
 public:
  explicit Parameters(EvaluationBudget& budget) : budget_(budget) {}
  /// It also sees those of `outer`.
  explicit Parameters(Parameters* outer) : outer_(outer), budget_(outer->budget_) {}

  /// A name such as f(x, y) defines a function. The expression is read in `scope`, by default this one.
  void define(const std::string& name, const std::string& expression, Parameters* scope = nullptr);
  [[nodiscard]] bool defines(const std::string& name) const { return values_.count(name) != 0; }
  void set(const std::string& name, double value) { values_[name].value = value; }
  /// From a .param or .func card.
  void read(const Card& card);

  /// These throw NoValue or BadExpression.
  double value_of(const std::string& name);
  double call(const std::string& name, const std::vector<double>& arguments);

  /// A name in `expression`, other than the `ignored`, that has another value here than in `other`; or empty.
  std::string name_that_differs(const std::string& expression, Parameters& other,
                                const std::vector<Word>& ignored);

  [[nodiscard]] EvaluationBudget& budget() const { return budget_; }

 private:
  struct Definition {
    std::string expression;
    Parameters* scope = nullptr;
    std::optional<double> value;
    bool is_open = false;
  };
  struct Function {
    std::vector<Word> words;  ///< Its name and its arguments.
    std::string expression;
  };

  [[nodiscard]] const Parameters* owner_of(const std::string& name) const;

  Parameters* outer_ = nullptr;
  Parameters* caller_ = nullptr;  ///< For the inside of a function: where the outermost call stands.
  EvaluationBudget& budget_;
  std::map<std::string, Definition> values_;
  std::map<std::string, Function> functions_;
};

}  // namespace terrace::spice
