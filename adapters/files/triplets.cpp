// Lines of a row, a column and perhaps a value, as MATLAB, CHOLMOD, spreadsheets and graph collections have
// them.
#include <algorithm>

#include "files/readers.hpp"
#include "files/triplet_line.hpp"

namespace terrace::files {
namespace {

using std::to_string;

/// Moves past a row of column names, if the next line has numbers.
bool skip_names(Lines& lines) {
  Lines ahead = lines;
  const TripletLine names(ahead.next_with_content(kTripletComments).value_or(""));
  const TripletLine next(Lines(ahead).next_with_content(kTripletComments).value_or(""));
  const auto is_number = [](std::string_view field) { return to_real(field).has_value(); };
  if (names.count != next.count || std::any_of(names.fields.begin(), names.fields.end(), is_number) ||
      !next.starts_with_indices())
    return false;
  lines = ahead;
  return true;
}

class TableReader {
 public:
  TableReader(std::string_view text, const Limits& limits, const Choices& choices)
      : lines_(text),
        has_names_(skip_names(lines_)),
        first_(lines_.next_with_content(kTripletComments).value_or("")),
        at_first_(lines_),
        limits_(limits),
        choices_(choices) {}

  StoredMatrix read() {
    if (has_names_) matrix_.notes.emplace_back("the first line was taken for the names of the columns");
    read_rest();
    if (choices_.has_size_line ? *choices_.has_size_line : guess_size_line()) {
      read_size_line();
    } else {
      check_fields(first_, at_first_);
      add(first_.entry(at_first_));
      std::rotate(matrix_.entries.begin(), matrix_.entries.end() - 1, matrix_.entries.end());
    }
    settle_base_and_size();
    matrix_.format = matrix_.field == Field::Pattern ? "edge list" : "triplets";
    if (matrix_.field == Field::Pattern && !size_) matrix_.symmetry = Symmetry::Symmetric;
    return std::move(matrix_);
  }

 private:
  void check_fields(const TripletLine& line, const Lines& place) {
    if (field_count_ == 0) matrix_.field = line.field();
    if (field_count_ == 0) field_count_ = line.count;
    if (line.count != field_count_)
      place.fail("the line has " + to_string(line.count) + " fields, but others have " +
                 to_string(field_count_));
  }

  void add(const Entry& entry) {
    matrix_.entries.push_back(entry);
    lowest_ = std::min({lowest_, entry.row, entry.column});
    last_row_ = std::max(last_row_, entry.row);
    last_column_ = std::max(last_column_, entry.column);
  }

  void read_rest() {
    while (const std::optional<std::string_view> text = lines_.next_with_content(kTripletComments)) {
      const TripletLine line(*text);
      if (line.is_blank()) continue;
      check_fields(line, lines_);
      add(line.entry(lines_));
    }
  }

  [[nodiscard]] std::int64_t count() const { return static_cast<std::int64_t>(matrix_.entries.size()); }
  /// A size line is "rows entries", or "rows columns entries" with perhaps CHOLMOD's symmetry.
  [[nodiscard]] std::size_t count_field() const { return first_.count == 2 ? 1 : 2; }

  bool guess_size_line() {
    if (field_count_ != 0 && first_.count != field_count_) return true;
    const std::int64_t rows = to_integer(first_.fields[0]).value_or(-1);
    const std::int64_t columns = to_integer(first_.fields[count_field() - 1]).value_or(-1);
    const std::int64_t claimed = to_integer(first_.fields[count_field()]).value_or(-1);
    if (count() == 0 || rows < last_row_ || columns < last_column_) return false;
    if (claimed > count() && first_.count > 2 && rows == columns) {
      at_first_.fail("if this is a size line, the file is truncated after " + to_string(count()) +
                     " entries; if not, say --size-line no");
    }
    matrix_.notes.push_back("line " + to_string(at_first_.number()) + " was read as " +
                            (claimed == count() ? "the size" : "an entry") + "; --size-line chooses");
    return claimed == count();
  }

  void read_size_line() {
    const std::int64_t rows = at_first_.count(first_.fields[0], "the number of rows");
    size_ = checked_shape(rows, at_first_.count(first_.fields[count_field() - 1], "the number of columns"),
                          limits_, at_first_.number());
    const std::int64_t claimed = at_first_.count(first_.fields[count_field()], "the number of entries");
    if (claimed != count())
      at_first_.fail("the size line claims " + to_string(claimed) + " entries, but the file has " +
                     to_string(count()));
    const auto has = [&](bool is_upper) {
      return std::any_of(matrix_.entries.begin(), matrix_.entries.end(), [&](const Entry& entry) {
        return entry.row != entry.column && (entry.row < entry.column) == is_upper;
      });
    };
    const bool is_told = first_.count > 3;
    if (is_told ? at_first_.real(first_.fields[3], "the symmetry") == 0 : has(true) == has(false)) return;
    matrix_.symmetry = matrix_.field == Field::Complex ? Symmetry::Hermitian : Symmetry::Symmetric;
    if (!is_told)
      matrix_.notes.emplace_back(
          "only one triangle is stored, so the matrix is taken to be symmetric, as CHOLMOD does");
  }

  void settle_base_and_size() {
    const Vertex highest = std::max(last_row_, last_column_);
    const int base = choices_.base.value_or(lowest_ == 0 ? 0 : 1);
    if (lowest_ < base) throw InputError("there is an index 0, but --index-base is 1");
    if (!choices_.base && count() > 0 && (lowest_ == 0 || size_ != highest))
      matrix_.notes.push_back("indices were read as " + to_string(base) + "-based, because " +
                              (base == 0 ? "one" : "none") + " is 0; --index-base chooses");
    const std::int64_t needed = highest + std::int64_t{1} - base;
    if (size_ && count() > 0 && needed > *size_)
      throw InputError("index " + to_string(highest) + " is beyond the " + to_string(*size_) +
                       " rows of the size line");
    matrix_.size = size_ ? *size_ : checked_shape(needed, needed, limits_, 0);
    if (!size_ && last_row_ != last_column_ && matrix_.field != Field::Pattern) {
      matrix_.notes.push_back("the last row is " + to_string(last_row_) + " and the last column " +
                              to_string(last_column_) + "; the matrix is taken to be square");
    }
    for (Entry& entry : matrix_.entries) entry = {entry.row - base, entry.column - base, entry.value};
  }

  Lines lines_;
  bool has_names_;
  TripletLine first_;
  Lines at_first_;
  const Limits& limits_;
  const Choices& choices_;
  StoredMatrix matrix_;
  std::optional<Vertex> size_;
  std::size_t field_count_ = 0;
  Vertex lowest_ = 1;
  Vertex last_row_ = 0;
  Vertex last_column_ = 0;
};

}  // namespace

TripletLikeness likeness_to_triplets(std::string_view text) {
  constexpr int kSampled = 9;
  Lines lines(text);
  skip_names(lines);
  int sampled = 0;
  int fitting = 0;
  std::size_t field_count = 0;
  // The first may be a size line, and so have other fields.
  for (; sampled < kSampled; ++sampled) {
    const TripletLine line(lines.next_with_content(kTripletComments).value_or(""));
    if (line.is_blank()) break;
    if (sampled == 1) field_count = line.count;
    fitting += static_cast<int>(line.starts_with_indices() && line.count <= TripletLine::kMostFields &&
                                (sampled == 0 || line.count == field_count));
  }
  if (2 * fitting <= sampled) return TripletLikeness::None;
  return fitting == sampled ? TripletLikeness::Whole : TripletLikeness::Damaged;
}

StoredMatrix parse_triplets(std::string_view text, const Limits& limits, const Choices& choices) {
  return TableReader(text, limits, choices).read();
}

}  // namespace terrace::files
