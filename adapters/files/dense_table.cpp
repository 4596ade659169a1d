// A table with a cell for each entry of a square matrix, perhaps with labels above and before them.
#include "files/readers.hpp"
#include "files/table_columns.hpp"

namespace terrace::files {
namespace {

/// Leaves `table` on the first row, and returns how many labels each row starts with. Nothing if the names of
/// the columns are those of triplets.
std::optional<std::size_t> skip_labels(Table& table, const Choices& choices) {
  table.next();
  const std::int64_t first_line = table.lines.number();
  const bool has_corner = !table.cells.empty() && table.cells[0].empty();
  const TableColumns columns(table, choices);
  if (columns.are_named()) return std::nullopt;
  // Labels may be any numbers, but then the corner is empty.
  if (has_corner && table.lines.number() == first_line) table.next();
  return table.lines.number() > first_line && (has_corner || columns.has_index()) ? 1 : 0;
}

}  // namespace

DenseLikeness likeness_to_dense(std::string_view text, const Choices& choices) {
  Table table(text);
  const std::optional<std::size_t> labels = skip_labels(table, choices);
  if (!labels || table.cells.size() < *labels + 2) return DenseLikeness::None;
  const std::size_t size = table.cells.size() - *labels;
  bool may_be_triplets = size <= TripletLine::kMostFields;
  std::size_t damaged = 0;
  for (std::size_t row = 0; row < size; ++row, table.next()) {
    if (table.cells.size() != size + *labels) return DenseLikeness::None;
    for (const std::string_view cell : {table.cells[*labels], table.cells[*labels + 1]}) {
      damaged += to_real(cell) ? 0 : 1;
      may_be_triplets = may_be_triplets && to_integer(cell).value_or(-1) >= 0;
    }
  }
  // A few bad cells in a large square are reported as such.
  if (damaged > (size > TripletLine::kMostFields ? size / 2 : 0)) return DenseLikeness::None;
  if (!table.cells.empty()) return DenseLikeness::None;
  return may_be_triplets ? DenseLikeness::Doubtful : DenseLikeness::Plain;
}

StoredMatrix parse_dense(std::string_view text, const Limits& limits, const Choices& choices) {
  Table table(text);
  const std::size_t labels = skip_labels(table, choices).value_or(0);
  const std::size_t width = table.cells.size();
  const auto size = static_cast<std::int64_t>(width - std::min(width, labels));
  StoredMatrix matrix;
  matrix.format = "dense table";
  matrix.size = checked_shape(size, size, limits, table.lines.number());
  std::int64_t rows = 0;
  for (; !table.cells.empty(); table.next(), ++rows) {
    table.expect_cells(width);
    for (Vertex column = 0; column < matrix.size && rows < size; ++column) {
      const double value = table.lines.real(table.cells[labels + column], "the value");
      if (value != 0) matrix.entries.push_back({static_cast<Vertex>(rows), column, value});
    }
  }
  checked_shape(rows, size, limits, 0);
  return matrix;
}

}  // namespace terrace::files
