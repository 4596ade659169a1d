// What MatView prints by default, and as ascii_matlab.
#include <algorithm>

#include "files/bytes.hpp"
#include "files/readers.hpp"
#include "files/triplet_line.hpp"

namespace terrace::files {
namespace {

constexpr std::string_view kMatrixMark = "mat object:";

std::string plain(std::string_view line) {
  return lowercase(trimmed(line.substr(std::min(line.size(), line.find_first_not_of("% \t")))));
}

/// As in "1.5", "1. + 2. i" or "1. - 2.i".
Value value_of(std::string_view text, const Lines& lines, StoredMatrix& matrix) {
  const double real = lines.real(take_word(text), "the value");
  const std::string_view sign = take_word(text);
  if (sign.empty()) return real;
  text = trimmed(text);
  if ((sign != "+" && sign != "-") || text.empty() || text.back() != 'i')
    lines.fail("the value is neither real nor complex");
  matrix.field = Field::Complex;
  return {real, (sign == "-" ? -1 : 1) *
                    lines.real(trimmed(text.substr(0, text.size() - 1)), "the imaginary part")};
}

void read_row(std::string_view line, const Lines& lines, const Limits& limits, StoredMatrix& matrix) {
  const std::size_t colon = std::min(line.find(':'), line.size());
  if (lines.count(trimmed(line.substr(3, colon - 3)), "the row") != matrix.size)
    lines.fail("row " + std::to_string(matrix.size) + " is missing");
  const Vertex row =
      checked_shape(matrix.size + std::int64_t{1}, matrix.size + std::int64_t{1}, limits, lines.number()) - 1;
  for (line = trimmed(line.substr(std::min(colon + 1, line.size()))); !line.empty();) {
    const std::size_t comma = line.find(',');
    const std::size_t end = line.find(')');
    if (line[0] != '(' || end == std::string_view::npos || comma > end)
      lines.fail("expected (column, value) at " + quote(line));
    const std::int64_t column = lines.count(trimmed(line.substr(1, comma - 1)), "the column");
    matrix.entries.push_back({row, checked_shape(column, column, limits, lines.number()),
                              value_of(line.substr(comma + 1, end - comma - 1), lines, matrix)});
    line = trimmed(line.substr(end + 1));
  }
  ++matrix.size;
}

void read_rows(Lines& lines, const Limits& limits, StoredMatrix& matrix) {
  for (Lines ahead = lines;; lines = ahead) {
    const std::string line = plain(ahead.next_with_content().value_or(""));
    if (!starts_with(line, "row ")) break;
    read_row(line, ahead, limits, matrix);
  }
  for (const Entry& entry : matrix.entries) {
    if (entry.column >= matrix.size) {
      lines.fail("the matrix is truncated or not square: it has " + std::to_string(matrix.size) +
                 " rows and a column " + std::to_string(entry.column));
    }
  }
  matrix.notes.emplace_back(
      "this view rounds the values to 6 digits, and does not tell the number of columns");
}

/// From its line "% Size = m n" on.
void read_matlab_script(Lines& lines, const Limits& limits, StoredMatrix& matrix) {
  const auto numbers_after_sign = [&] {
    const std::string_view line = lines.next_with_content().value_or("");
    return line.substr(std::min(line.size(), line.find('=') + 1));
  };
  std::string_view size = numbers_after_sign();
  const std::int64_t rows = lines.count(take_word(size), "the number of rows");
  matrix.size =
      checked_shape(rows, lines.count(take_word(size), "the number of columns"), limits, lines.number());
  const std::int64_t count = lines.count(trimmed(numbers_after_sign()), "the number of entries");
  lines.next_with_content();
  lines.next_with_content();
  read_counted_triplets(lines, count, matrix);
  std::string_view end = trimmed(lines.next_with_content().value_or(""));
  // One more zero gives spconvert the size.
  if (const TripletLine last(end); last.starts_with_indices() && last.entry(lines).value == 0.0)
    end = trimmed(lines.next_with_content().value_or(""));
  if (!starts_with(end, "]"))
    lines.fail("the list does not end after the " + std::to_string(count) +
               " entries that the header claims");
  lines.next_with_content();
}

}  // namespace

bool is_petsc_text(std::string_view text) {
  Lines lines(text);
  while (const std::optional<std::string_view> line = lines.next_with_content()) {
    if (starts_with(plain(*line), kMatrixMark) || starts_with(plain(*line), "row 0: (")) return true;
  }
  return false;
}

StoredMatrix parse_petsc_text(std::string_view text, const Limits& limits) {
  StoredMatrix matrix;
  matrix.format = "PETSc text";
  Lines lines(text);
  for (Lines ahead = lines;; lines = ahead) {
    const std::optional<std::string_view> raw = ahead.next_with_content();
    if (!raw)
      throw NoMatrix(
          "this view of PETSc's lists no sparse rows; use the default, ascii_matlab or binary one");
    const std::string line = plain(*raw);
    if (starts_with(line, "type:"))
      matrix.symmetry = line.find("sbaij") == std::string::npos ? Symmetry::General : Symmetry::Symmetric;
    if (starts_with(line, "row 0:")) {
      read_rows(lines, limits, matrix);
      break;
    }
    if (starts_with(line, "size =")) {
      read_matlab_script(lines, limits, matrix);
      break;
    }
  }
  if (matrix.symmetry == Symmetry::Symmetric) take_for_sbaij(matrix);
  if (lines.next_with_content())
    matrix.notes.push_back("what follows the matrix, from line " + std::to_string(lines.number()) +
                           ", is not used");
  return matrix;
}

}  // namespace terrace::files
