#pragma once

#include <optional>
#include <string>

#include "circuit/spice/transfer_function.hpp"

namespace terrace::circuit {

struct Answer {
  const spice::Netlist& netlist;
  std::string input;
  std::string output;
  spice::TransferFunction function;
  std::optional<double> hertz;
  std::complex<double> value;  ///< At `hertz`.
};

std::string as_text(const Answer& answer);
std::string as_latex(const Answer& answer);
std::string as_json(const Answer& answer);

}  // namespace terrace::circuit
