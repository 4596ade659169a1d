#pragma once

#include <string_view>

#include "files/stored_matrix.hpp"

namespace terrace::files {

/// Reads a file, or standard input for "-", in whichever format its content shows. Throws InputError.
StoredMatrix read_matrix(const std::string& path, const Limits& limits = {});

/// The same for a file's bytes.
StoredMatrix parse_matrix(std::string bytes, const Limits& limits = {});

// The single formats. Text must be decoded, and the result is not yet tidied.

bool is_matrix_market(std::string_view text);
StoredMatrix parse_matrix_market(std::string_view text, const Limits& limits);

bool is_harwell_boeing(std::string_view text);
StoredMatrix parse_harwell_boeing(std::string_view text, const Limits& limits);

bool is_metis_graph(std::string_view text);
StoredMatrix parse_metis_graph(std::string_view text, const Limits& limits);

bool is_petsc_binary(std::string_view bytes);
StoredMatrix parse_petsc_binary(std::string_view bytes, const Limits& limits);

}  // namespace terrace::files
