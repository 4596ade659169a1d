#pragma once

#include <complex>

#include "circuit/spice/netlist.hpp"

namespace terrace::spice {

/// coefficient * s^power * the values of some elements.
struct Term {
  int power = 0;
  std::vector<int> elements;  ///< In netlist order. A mutual inductance may be there twice.
  std::int64_t coefficient = 0;
};

/// Sorted by power, with like terms combined.
using Polynomial = std::vector<Term>;

struct TransferFunction {
  Polynomial numerator;
  Polynomial denominator;
};

struct Budget {
  std::int64_t terms = 200'000;
  std::int64_t steps = 1'000'000'000;
};

/// V(output) over the value of the independent source `input`, with the other sources at zero.
/// Throws files::InputError if there is no such function or it passes the budget.
TransferFunction transfer_function(const Netlist& netlist, int input, Port output, const Budget& budget);

/// Sums the terms at s = 2 pi i hertz. Throws files::InputError at a pole or for an element without a value.
std::complex<double> evaluate(const Netlist& netlist, const TransferFunction& function, double hertz);

}  // namespace terrace::spice
