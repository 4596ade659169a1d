#pragma once

#include "circuit/spice/parameters.hpp"

namespace terrace::spice {

/// The value of an expression, bare or in braces or quotes. Throws NoValue or BadExpression.
double evaluate(std::string_view text, Parameters& parameters);

/// The words of an expression that could name a parameter, in lower case.
std::vector<std::string> names_in(const std::string& text);

/// Whether a text in lower case has V(...) or I(...).
bool reads_circuit(const std::string& text);

double call_built_in(const std::string& name, const std::vector<double>& arguments);

}  // namespace terrace::spice
