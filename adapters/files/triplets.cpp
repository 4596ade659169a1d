// Lines of a row, a column and perhaps a value, as MATLAB, CHOLMOD, spreadsheets and graph collections have
// them.
#include <algorithm>

#include "files/readers.hpp"
#include "files/table_columns.hpp"

namespace terrace::files {
namespace {

using std::to_string;

/// As in {'weight': 4.0}, where NumPy 2 makes that np.float64(4.0).
std::optional<double> weight_in(const Table& table) {
  std::string_view text = table.dictionary;
  if (!text.empty() && text.find('}') == std::string_view::npos)
    table.lines.fail("the dictionary is truncated");
  const std::size_t key = std::min(text.find("'weight':"), text.find("\"weight\":"));
  if (key == std::string_view::npos) return std::nullopt;
  text.remove_prefix(text.find(':', key) + 1);
  text = text.substr(0, text.find_first_of(",})"));
  return table.lines.real(trimmed(text.substr(text.find('(') + 1)), "the weight");
}

Table on_first_line(std::string_view text) {
  Table table(text);
  table.next();
  return table;
}

class TableReader {
 public:
  TableReader(std::string_view text, const Limits& limits, const Choices& choices)
      : table_(on_first_line(text)),
        columns_(table_, choices),
        at_first_(table_),
        first_(columns_.triplet_on(table_)),
        limits_(limits),
        choices_(choices) {}

  StoredMatrix read() {
    matrix_.notes = columns_.notes;
    while (table_.next()) read_entry(table_);
    if (choices_.has_size_line ? *choices_.has_size_line : guess_size_line()) {
      read_size_line();
    } else {
      read_entry(at_first_);
      std::rotate(matrix_.entries.begin(), matrix_.entries.end() - 1, matrix_.entries.end());
    }
    settle_base_and_size();
    const bool is_edge_list = matrix_.field == Field::Pattern;
    matrix_.format = is_edge_list ? "edge list" : "triplets";
    if (is_edge_list && !size_) matrix_.symmetry = Symmetry::Symmetric;
    if (is_edge_list && has_weights_) take_weights();
    if (choices_.is_symmetric) set_symmetry(*choices_.is_symmetric);
    return std::move(matrix_);
  }

 private:
  void read_entry(const Table& table) {
    const TripletLine line = columns_.triplet_on(table);
    if (cell_count_ == 0) {
      matrix_.field = line.field();
      cell_count_ = columns_.count() > 0 ? columns_.count() : table.cells.size();
    }
    table.expect_cells(cell_count_);
    Entry entry = line.entry(table.lines);
    if (line.field() == Field::Complex) matrix_.field = Field::Complex;
    if (const std::optional<double> weight = weight_in(table)) {
      entry.value = *weight;
      has_weights_ = true;
    }
    add(entry);
  }

  void set_symmetry(bool is_symmetric) {
    matrix_.symmetry = !is_symmetric                     ? Symmetry::General
                       : matrix_.field == Field::Complex ? Symmetry::Hermitian
                                                         : Symmetry::Symmetric;
  }

  /// networkx lists each edge of an undirected graph once.
  void take_weights() {
    std::vector<std::pair<Vertex, Vertex>> edges;
    edges.reserve(matrix_.entries.size());
    for (const Entry& entry : matrix_.entries) edges.emplace_back(std::minmax(entry.row, entry.column));
    std::sort(edges.begin(), edges.end());
    const bool is_undirected = std::adjacent_find(edges.begin(), edges.end()) == edges.end();
    matrix_.field = Field::Real;
    set_symmetry(is_undirected);
    if (is_undirected && !choices_.is_symmetric)
      matrix_.notes.emplace_back(
          "no edge comes twice, so the graph was read as undirected; --symmetric chooses");
  }

  void add(const Entry& entry) {
    matrix_.entries.push_back(entry);
    lowest_ = std::min({lowest_, entry.row, entry.column});
    last_row_ = std::max(last_row_, entry.row);
    last_column_ = std::max(last_column_, entry.column);
  }

  [[nodiscard]] std::int64_t count() const { return static_cast<std::int64_t>(matrix_.entries.size()); }
  /// A size line is "rows entries", or "rows columns entries" with perhaps CHOLMOD's symmetry. It may lack
  /// the entries.
  [[nodiscard]] std::size_t count_field() const { return first_.count <= 2 ? 1 : 2; }

  bool guess_size_line() {
    const bool lacks_its_value = columns_.are_named() && at_first_.cells.size() + 1 == cell_count_ &&
                                 at_first_.line.back() == separator_of(at_first_.line);
    if (lacks_its_value) at_first_.lines.fail("the value is missing");
    if (cell_count_ != 0 && at_first_.cells.size() != cell_count_) return !columns_.has_index();
    if (columns_.has_index()) return false;
    const std::int64_t rows = to_integer(first_.fields[0]).value_or(-1);
    const std::int64_t columns = to_integer(first_.fields[count_field() - 1]).value_or(-1);
    const std::int64_t claimed = to_integer(first_.fields[count_field()]).value_or(-1);
    if (count() == 0 || rows < last_row_ || columns < last_column_) return false;
    if (claimed > count() && first_.count > 2 && rows == columns) {
      at_first_.lines.fail("if this is a size line, the file is truncated after " + to_string(count()) +
                           " entries; if not, say --size-line no");
    }
    matrix_.notes.push_back("line " + to_string(at_first_.lines.number()) + " was read as " +
                            (claimed == count() ? "the size" : "an entry") + "; --size-line chooses");
    return claimed == count();
  }

  void read_size_line() {
    const std::int64_t rows = at_first_.lines.count(first_.fields[0], "the number of rows");
    size_ =
        checked_shape(rows, at_first_.lines.count(first_.fields[count_field() - 1], "the number of columns"),
                      limits_, at_first_.lines.number());
    const std::int64_t claimed =
        first_.count == 1 ? rows
                          : at_first_.lines.count(first_.fields[count_field()], "the number of entries");
    if (first_.count <= 2 && claimed == rows && claimed != count()) {
      matrix_.notes.push_back("line " + to_string(at_first_.lines.number()) +
                              " gives the size but no count, so a truncated file would not show");
    } else if (claimed != count()) {
      at_first_.lines.fail("the size line claims " + to_string(claimed) + " entries, but the file has " +
                           to_string(count()));
    }
    const auto has = [&](bool is_upper) {
      return std::any_of(matrix_.entries.begin(), matrix_.entries.end(), [&](const Entry& entry) {
        return entry.row != entry.column && (entry.row < entry.column) == is_upper;
      });
    };
    const bool is_told = first_.count > 3;
    if (is_told ? at_first_.lines.real(first_.fields[3], "the symmetry") == 0 : has(true) == has(false))
      return;
    set_symmetry(true);
    if (!is_told && !choices_.is_symmetric)
      matrix_.notes.emplace_back(
          "only one triangle is stored, so the matrix is taken to be symmetric, as CHOLMOD does; --symmetric "
          "chooses");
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

  Table table_;
  TableColumns columns_;
  Table at_first_;
  TripletLine first_;
  const Limits& limits_;
  const Choices& choices_;
  StoredMatrix matrix_;
  std::optional<Vertex> size_;
  std::size_t cell_count_ = 0;
  bool has_weights_ = false;
  Vertex lowest_ = 1;
  Vertex last_row_ = 0;
  Vertex last_column_ = 0;
};

}  // namespace

TripletLikeness likeness_to_triplets(std::string_view text, const Choices& choices) {
  constexpr int kSampled = 9;
  Table table = on_first_line(text);
  const TableColumns columns(table, choices);
  int sampled = 0;
  int fitting = 0;
  std::size_t field_count = 0;
  // The first may be a size line, and so have other fields.
  for (; sampled < kSampled && !table.cells.empty(); ++sampled, table.next()) {
    const TripletLine line = columns.triplet_on(table);
    if (sampled == 1) field_count = line.count;
    fitting += static_cast<int>(line.starts_with_indices() && line.count <= TripletLine::kMostFields &&
                                (sampled == 0 || line.count == field_count));
  }
  if (2 * fitting <= sampled) return columns.are_named() ? TripletLikeness::Damaged : TripletLikeness::None;
  return fitting == sampled ? TripletLikeness::Whole : TripletLikeness::Damaged;
}

StoredMatrix parse_triplets(std::string_view text, const Limits& limits, const Choices& choices) {
  return TableReader(text, limits, choices).read();
}

}  // namespace terrace::files
