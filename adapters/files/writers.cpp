#include "files/writers.hpp"

#include <charconv>

#include "files/matrix_market_names.hpp"

namespace terrace::files {
namespace {

template <class Number>
void append(std::string& text, Number number, char after) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  text += after;
}

void append_entry(std::string& text, const Entry& entry, Field field) {
  append(text, entry.row + 1, ' ');
  append(text, entry.column + 1, ' ');
  if (field == Field::Integer) append(text, static_cast<std::int64_t>(entry.value.real()), ' ');
  if (field == Field::Real || field == Field::Complex) append(text, entry.value.real(), ' ');
  if (field == Field::Complex) append(text, entry.value.imag(), ' ');
  text.back() = '\n';
}

}  // namespace

std::string permutation_text(const Permutation& permutation) {
  std::string text;
  for (const Vertex old_row : permutation.old_of_new()) append(text, old_row + 1, '\n');
  return text;
}

std::string permuted_matrix_text(StoredMatrix matrix, const Permutation& permutation) {
  if (!matrix.values_are_exact)
    throw std::runtime_error("the matrix has integers of 2^53 or more, which cannot be written back exactly");
  for (Entry& entry : matrix.entries) {
    entry = {permutation.new_of_old()[entry.row], permutation.new_of_old()[entry.column], entry.value};
  }
  matrix.tidy();
  std::string text = "%%MatrixMarket matrix coordinate " +
                     std::string(kFieldNames[static_cast<int>(matrix.field)]) + " " +
                     std::string(kSymmetryNames[static_cast<int>(matrix.symmetry)]) + "\n";
  append(text, matrix.size, ' ');
  append(text, matrix.size, ' ');
  append(text, matrix.entries.size(), '\n');
  for (const Entry& entry : matrix.entries) append_entry(text, entry, matrix.field);
  return text;
}

}  // namespace terrace::files
