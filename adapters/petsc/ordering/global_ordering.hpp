#pragma once

#include "petsc/ordering/request.hpp"

namespace terrace::adapters {

struct GlobalRequest {
  const char* type;
  SolverTraits solver = {};
  std::vector<Vertex> last = {};  ///< Rows that must come after all others; read on rank 0.
  /// The sizes of the blocks of consecutive rows that must stay together, in place of the matrix's own
  /// blocks. The lists of all ranks are concatenated.
  std::optional<std::vector<Weight>> block_sizes = {};
  /// The most supernodes from the root of the elimination tree to a leaf, roughly; 0 for any number.
  Vertex most_depth = 0;
  bool has_place_for_result = true;  ///< False if the caller's `order` is null. All ranks then fail.
};

/// TerraceMatGetGlobalOrdering for a known solver.
Owned<IS> order_globally(Mat matrix, const GlobalRequest& request);

}  // namespace terrace::adapters
