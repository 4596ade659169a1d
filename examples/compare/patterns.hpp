#pragma once

#include <cstdint>
#include <vector>

#include "terrace/permutation.hpp"

namespace terrace::compare {

/// The entries of a matrix, counted in a square of bins.
struct BinnedPattern {
  struct Bin {
    std::int64_t entries = 0;
    bool in_separator = false;  ///< Whether any of them belongs to a top separator.
  };

  Vertex side = 0;
  std::vector<Bin> bins;  ///< Row by row.

  Bin& at(Vertex row, Vertex column) { return bins[static_cast<std::size_t>(row) * side + column]; }
};

struct Patterns {
  BinnedPattern matrix;  ///< P (A + A^T) P^T, with its diagonal.
  BinnedPattern factor;
};

/// Exact counts on at most `most_bins` bins a side, without forming L.
Patterns binned_patterns(const Graph& graph, const Permutation& permutation, Vertex most_bins);

}  // namespace terrace::compare
