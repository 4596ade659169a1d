#pragma once

#include "spice/parameters.hpp"

namespace terrace::spice {

/// The value of an expression, bare or in braces or quotes. Throws NoValue or BadExpression.
double evaluate(std::string_view text, Parameters& parameters);

/// Whether a text in lower case has V(...) or I(...).
bool reads_circuit(const std::string& text);

double call_built_in(const std::string& name, const std::vector<double>& arguments);

}  // namespace terrace::spice
