#pragma once

#include <string>

#include "files/stored_matrix.hpp"
#include "terrace/permutation.hpp"

namespace terrace::files {

/// Line k holds the old row, counted from 1, that becomes row k.
std::string permutation_text(const Permutation& permutation);

/// P A P^T in Matrix Market, with the field and symmetry of A and values that read back bit for bit.
std::string permuted_matrix_text(StoredMatrix matrix, const Permutation& permutation);

}  // namespace terrace::files
