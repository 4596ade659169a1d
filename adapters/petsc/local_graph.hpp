#pragma once

#include "petsc/errors.hpp"
#include "terrace/graph.hpp"

namespace terrace::adapters {

/// The graph of a sequential matrix. An inode or a block is one vertex, weighted by its rows, because
/// PETSc's factorisations break if an order splits one.
PetscErrorCode read_local_graph(Mat matrix, Graph& graph);

}  // namespace terrace::adapters
