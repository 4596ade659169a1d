#pragma once

#include <string_view>

#include "files/archives.hpp"
#include "files/stored_matrix.hpp"

namespace terrace::files {

/// Reads a file, or standard input for "-", in whichever format its content shows. Throws InputError.
StoredMatrix read_matrix(const std::string& path, const Limits& limits = {}, const Choices& choices = {});

/// The same for a file's bytes.
StoredMatrix parse_matrix(std::string bytes, const Limits& limits = {}, const Choices& choices = {});

/// For a file that holds several matrices, of which none or no known one was named.
[[noreturn]] void throw_choose_member(const std::vector<std::string>& names);

// The single formats. Text must be decoded, and the result is not yet tidied.

bool is_matrix_market(std::string_view text);
StoredMatrix parse_matrix_market(std::string_view text, const Limits& limits);

bool is_harwell_boeing(std::string_view text);
StoredMatrix parse_harwell_boeing(std::string_view text, const Limits& limits);

bool is_metis_graph(std::string_view text);
StoredMatrix parse_metis_graph(std::string_view text, const Limits& limits);

bool is_petsc_binary(std::string_view bytes);
StoredMatrix parse_petsc_binary(std::string_view bytes, const Limits& limits, const Choices& choices);

/// SBAIJ stores the upper triangle, and whole blocks on the diagonal, whose lower halves may be left zero.
void take_for_sbaij(StoredMatrix& matrix);

bool is_petsc_text(std::string_view text);
StoredMatrix parse_petsc_text(std::string_view text, const Limits& limits);

/// By its first lines.
enum class TripletLikeness { None, Damaged, Whole };
TripletLikeness likeness_to_triplets(std::string_view text, const Choices& choices);
StoredMatrix parse_triplets(std::string_view text, const Limits& limits, const Choices& choices);

/// A doubtful one is so small that it could be triplets too.
enum class DenseLikeness { None, Doubtful, Plain };
DenseLikeness likeness_to_dense(std::string_view text, const Choices& choices);
StoredMatrix parse_dense(std::string_view text, const Limits& limits, const Choices& choices);

bool is_octave_text(std::string_view text);
StoredMatrix parse_octave_text(std::string_view text, const Limits& limits, const Choices& choices);

bool is_matlab(std::string_view bytes);
/// `path` is that of a file with just these bytes, or empty.
StoredMatrix parse_matlab(std::string_view bytes, const std::string& path, const Limits& limits,
                          const Choices& choices);

bool is_scipy_npz(const std::vector<Member>& members);
StoredMatrix parse_scipy_npz(const std::vector<Member>& members, const Limits& limits);

}  // namespace terrace::files
