// Harwell-Boeing, and Rutherford-Boeing, which has one count fewer in its header.
#include "files/fortran_fields.hpp"
#include "files/readers.hpp"

namespace terrace::files {
namespace {

using std::to_string;

constexpr std::string_view kFieldLetters = "pirc";     // In the order of Field; q is a pattern too.
constexpr std::string_view kSymmetryLetters = "uszh";  // In the order of Symmetry; r is general too.

bool is_type_line(std::string_view line) {
  const std::string type = lowercase(take_word(line));
  const auto letter_in = [&](std::size_t place, std::string_view letters) {
    return letters.find(type[place]) != std::string_view::npos;
  };
  return type.size() == 3 && letter_in(0, "pircq") && letter_in(1, "uszhr") && letter_in(2, "ae") &&
         to_integer(take_word(line));
}

/// Moves to just before the line of card counts, which precedes the type line. The title may be blank.
bool skip_title(Lines& lines) {
  for (int titles = 0; titles < 2; ++titles) {
    Lines ahead = lines;
    std::string_view counts = ahead.next_with_content().value_or("");
    if (to_integer(take_word(counts)) && is_type_line(ahead.next_with_content().value_or(""))) return true;
    lines.next_with_content();
  }
  return false;
}

std::vector<std::string_view> parenthesized_groups(std::string_view line) {
  std::vector<std::string_view> groups;
  std::size_t start = 0;
  for (std::size_t place = 0, depth = 0; place < line.size(); ++place) {
    if (line[place] == '(' && depth++ == 0) start = place;
    if (line[place] == ')' && depth > 0 && --depth == 0)
      groups.push_back(line.substr(start, place + 1 - start));
  }
  return groups;
}

class HarwellBoeingReader {
 public:
  HarwellBoeingReader(std::string_view text, const Limits& limits) : lines_(text), limits_(limits) {}

  StoredMatrix read() {
    skip_title(lines_);
    const std::vector<std::string_view> cards = words_of(lines_.next_with_content().value_or(""));
    matrix_.format = cards.size() > 4 ? "Harwell-Boeing" : "Rutherford-Boeing";
    const std::int64_t right_hand_lines =
        cards.size() > 4 ? lines_.count(cards[4], "the count of right-hand-side lines") : 0;
    read_type_and_size();
    read_formats();
    if (right_hand_lines > 0) lines_.next_with_content();
    read_rows(read_column_starts());
    if (matrix_.field != Field::Pattern) read_values();
    skip_right_hand_sides(right_hand_lines);
    return std::move(matrix_);
  }

 private:
  void read_type_and_size() {
    std::string_view line = lines_.next_with_content().value_or("");
    const std::string type = lowercase(take_word(line));
    if (type.size() != 3) lines_.fail("the matrix type is missing");
    if (type[2] == 'e')
      lines_.fail("type " + quote(type) + " holds separate elements; assemble them into a matrix first");
    matrix_.field = type[0] == 'q' ? Field::Pattern : static_cast<Field>(kFieldLetters.find(type[0]));
    matrix_.symmetry =
        type[1] == 'r' ? Symmetry::General : static_cast<Symmetry>(kSymmetryLetters.find(type[1]));
    const std::int64_t rows = lines_.count(take_word(line), "the number of rows");
    const std::int64_t columns = lines_.count(take_word(line), "the number of columns");
    entry_count_ = lines_.count(take_word(line), "the number of entries");
    matrix_.size = checked_shape(rows, columns, limits_, lines_.number());
    if (entry_count_ > lines_.bytes_left() - columns) {
      lines_.fail(claims_too_much(to_string(columns) + " columns and " + to_string(entry_count_) + " entries",
                                  lines_.bytes_left()));
    }
  }

  void read_formats() {
    const std::vector<std::string_view> groups =
        parenthesized_groups(lines_.next_with_content().value_or(""));
    const std::size_t needed = matrix_.field == Field::Pattern ? 2 : 3;
    if (groups.size() < needed)
      lines_.fail("expected " + to_string(needed) + " Fortran formats, such as (16I5)");
    for (std::size_t index = 0; index < needed; ++index)
      formats_.push_back(FortranFormat::parse(groups[index], lines_));
  }

  /// The first pointer tells the base, which is then taken off.
  std::vector<std::int64_t> read_column_starts() {
    FortranFields fields(lines_, formats_[0], matrix_.size + std::int64_t{1}, "a column pointer");
    base_ = fields.next_count();
    if (base_ > 1) lines_.fail("the first column pointer is " + to_string(base_) + ", not 1");
    if (base_ == 0)
      matrix_.notes.emplace_back("indices were read as 0-based, because the first column pointer is 0");
    std::vector<std::int64_t> starts{0};
    for (Vertex column = 0; column < matrix_.size; ++column) {
      starts.push_back(fields.next_count() - base_);
      if (starts[column + 1] < starts[column])
        lines_.fail("the column pointers decrease after column " + to_string(column + 1));
    }
    if (starts.back() != entry_count_) {
      lines_.fail("the column pointers cover " + to_string(starts.back()) +
                  " entries, but the header claims " + to_string(entry_count_));
    }
    return starts;
  }

  void read_rows(const std::vector<std::int64_t>& starts) {
    FortranFields fields(lines_, formats_[1], entry_count_, "a row index");
    for (Vertex column = 0; column < matrix_.size; ++column) {
      for (std::int64_t entry = starts[column]; entry < starts[column + 1]; ++entry) {
        const std::int64_t row = fields.next_count() - base_;
        if (row < 0 || row >= matrix_.size) {
          lines_.fail("row index " + to_string(row + base_) + " is out of range " + to_string(base_) +
                      " .. " + to_string(matrix_.size - 1 + base_));
        }
        matrix_.entries.push_back({static_cast<Vertex>(row), column, 1});
      }
    }
  }

  void read_values() {
    const bool is_complex = matrix_.field == Field::Complex;
    FortranFields fields(lines_, formats_[2], is_complex ? 2 * entry_count_ : entry_count_, "a value");
    if (matrix_.field == Field::Integer && !formats_[2].is_integer) matrix_.field = Field::Real;
    for (Entry& entry : matrix_.entries) {
      const double real = fields.next_real();
      entry.value = {real, is_complex ? fields.next_real() : 0};
    }
  }

  void skip_right_hand_sides(std::int64_t count) {
    for (std::int64_t line = 0; line < count; ++line) {
      if (!lines_.next_with_content()) lines_.fail("the file is truncated in its right-hand sides");
    }
    if (count > 0) matrix_.notes.emplace_back("the right-hand sides in the file are not used");
    if (lines_.next_with_content())
      matrix_.notes.push_back("what follows the matrix, from line " + to_string(lines_.number()) +
                              ", is not used");
  }

  Lines lines_;
  const Limits& limits_;
  StoredMatrix matrix_;
  std::int64_t entry_count_ = 0;
  std::int64_t base_ = 1;
  std::vector<FortranFormat> formats_;
};

}  // namespace

bool is_harwell_boeing(std::string_view text) {
  Lines lines(text);
  return skip_title(lines);
}

StoredMatrix parse_harwell_boeing(std::string_view text, const Limits& limits) {
  return HarwellBoeingReader(text, limits).read();
}

}  // namespace terrace::files
