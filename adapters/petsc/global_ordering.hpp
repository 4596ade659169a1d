#pragma once

#include "petsc/request.hpp"

namespace terrace::adapters {

struct GlobalRequest {
  const char* type;
  Customer customer;
  std::vector<Vertex> last;  ///< Rows that must come after all others; read on rank 0.
};

/// TerraceMatGetGlobalOrdering for a known solver. `were_placed` tells if there were constraints to place.
PetscErrorCode order_globally(Mat matrix, const GlobalRequest& request, IS* order,
                              bool* were_placed = nullptr);

}  // namespace terrace::adapters
