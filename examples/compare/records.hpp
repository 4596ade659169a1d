#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

// Output for programs. Later releases may add keys and trailing columns, but never change these.

std::string csv_header();
std::string as_csv(const Comparison& comparison);
std::string as_json(const std::vector<Comparison>& batch);

}  // namespace terrace::compare
