#pragma once

#include <optional>

#include "petsc/request.hpp"

namespace terrace::adapters {

struct GlobalRequest {
  const char* type;
  Customer customer = {};
  std::vector<Vertex> last = {};  ///< Rows that must come after all others; read on rank 0.
  /// Runs of rows that must stay together, in place of the matrix's own blocks. The ranks' lists follow each
  /// other.
  std::optional<std::vector<Weight>> block_sizes = {};
  /// The most supernodes from the root of the elimination tree to a leaf, roughly; 0 for any number.
  Vertex most_depth = 0;
};

/// TerraceMatGetGlobalOrdering for a known solver.
PetscErrorCode order_globally(Mat matrix, const GlobalRequest& request, IS* order);

}  // namespace terrace::adapters
