#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// Rows of cells; the first row is the header.
using Grid = std::vector<std::vector<std::string>>;

Grid figures_of(const Comparison& comparison);
Grid lu_figures_of(const Comparison& comparison);

struct Means {
  std::string caption;
  Grid grid;
};

/// Geometric means over a batch, as ratios to METIS, else to AMD, else to the first ordering.
Means geometric_means(const std::vector<Comparison>& batch);

std::string description_of(const Comparison& comparison, bool has_separators = false);

/// Columns lined up for a terminal.
std::string aligned(const Grid& grid);

/// The table of one matrix, ending with the recommendation.
std::string as_table(const Comparison& comparison);

}  // namespace terrace::compare
