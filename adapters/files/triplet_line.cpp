#include "files/triplet_line.hpp"

#include <algorithm>
#include <limits>

namespace terrace::files {
namespace {

/// Of a value as Python writes it, (1+2j) or 2j, or as R does, 1+2i.
std::optional<std::pair<std::string_view, std::string_view>> complex_parts(std::string_view text) {
  if (text.size() > 2 && text.front() == '(' && text.back() == ')') text = text.substr(1, text.size() - 2);
  if (text.size() < 2 || (text.back() != 'j' && text.back() != 'i')) return std::nullopt;
  text.remove_suffix(1);
  for (std::size_t sign = text.size() - 1; sign > 0; --sign) {
    if ((text[sign] == '+' || text[sign] == '-') && text[sign - 1] != 'e' && text[sign - 1] != 'E')
      return std::pair(text.substr(0, sign), text.substr(sign));
  }
  return to_real(text) ? std::optional(std::pair(std::string_view("0"), text)) : std::nullopt;
}

}  // namespace

TripletLine::TripletLine(std::string_view line) {
  Table table(line);
  table.next();
  for (const std::string_view cell : table.cells) add(cell);
}

void TripletLine::add(std::string_view field) {
  if (const auto parts = count == 2 ? complex_parts(field) : std::nullopt) {
    fields[count++] = parts->first;
    field = parts->second;
  }
  if (count < kMostFields) fields[count] = field;
  count = std::min(count, kMostFields) + 1;
}

Entry TripletLine::entry(const Lines& lines) const {
  const auto index = [&](std::size_t field, const char* what) {
    const std::int64_t number = lines.count(fields[field], what);
    if (number >= std::numeric_limits<Vertex>::max())
      lines.fail("index " + std::to_string(number) + " is above the limit of 2^31 - 2");
    return static_cast<Vertex>(number);
  };
  if (count > kMostFields) lines.fail("the line has more than a row, a column and a real or complex value");
  return {index(0, "the row"),
          index(1, "the column"),
          {count > 2 ? lines.real(fields[2], "the value") : 1,
           count > 3 ? lines.real(fields[3], "the imaginary part") : 0}};
}

void read_counted_triplets(Lines& lines, std::int64_t count, StoredMatrix& matrix) {
  for (std::int64_t done = 0; done < count; ++done) {
    const std::optional<std::string_view> text = lines.next_with_content();
    const TripletLine line(text.value_or(""));
    if (line.count < 3)
      lines.fail("the file is truncated: it ends after " + std::to_string(done) + " of " +
                 std::to_string(count) + " entries");
    const Entry entry = line.entry(lines);
    if (std::min(entry.row, entry.column) < 1 || std::max(entry.row, entry.column) > matrix.size)
      lines.fail("an index is out of range 1 .. " + std::to_string(matrix.size));
    matrix.entries.push_back({entry.row - 1, entry.column - 1, entry.value});
    if (line.field() == Field::Complex) matrix.field = Field::Complex;
  }
}

}  // namespace terrace::files
