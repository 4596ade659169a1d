#include "files/spreadsheet.hpp"

#include <algorithm>
#include <set>

#include "files/decimal_marks.hpp"
#include "files/table_columns.hpp"

namespace terrace::files {
namespace {

/// The numbers must start within this many lines that are neither blank nor comments.
constexpr std::size_t kMostLinesAbove = 30;
constexpr std::string_view kCommentMarks = "#%";

/// Unlike split_into_cells, this keeps every blank cell, and lets quotes hold the separator.
Cells sheet_cells(std::string_view line, char separator) {
  if (separator == ' ') return words_of(line);
  Cells cells;
  bool is_quoted = false;
  for (std::size_t first = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] == '"') is_quoted = !is_quoted;
    if (end < line.size() && (is_quoted || line[end] != separator)) continue;
    const std::string_view cell = trimmed(line.substr(first, end - first));
    const bool has_quotes = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
    cells.push_back(has_quotes ? trimmed(cell.substr(1, cell.size() - 2)) : cell);
    first = end + 1;
  }
  return cells;
}

/// In any country's spelling, real or complex.
bool looks_numeric(std::string_view cell) {
  return cell.find_first_not_of("0123456789.,+-eEdD()ij") == std::string_view::npos &&
         std::any_of(cell.begin(), cell.end(), is_digit) && cell.back() != ',';
}

std::size_t count_numeric(const Cells& cells) {
  return std::count_if(cells.begin(), cells.end(), looks_numeric);
}

std::size_t count_filled(const Cells& cells) {
  return cells.size() - std::count(cells.begin(), cells.end(), "");
}

/// Numbers, perhaps after a label. A title may have one number too, but no labels of columns above it.
bool is_data_line(const Cells& cells, const Cells& above) {
  const std::size_t numbers = count_numeric(cells);
  const bool is_below_labels =
      above.size() > 2 && above[0].empty() && count_filled(above) + 1 == above.size();
  const bool has_label = (numbers >= 2 || is_below_labels) && !cells[0].empty() && !looks_numeric(cells[0]);
  return cells.size() >= 2 && numbers > 0 && numbers + (has_label ? 1 : 0) == count_filled(cells);
}

struct NumberedLine {
  std::int64_t number;
  std::string_view text;
};

/// Whether the cells after the corner could be the labels of rows or columns, and whether those are rising
/// integers.
std::pair<bool, bool> likeness_to_labels(const Cells& cells) {
  const bool are_distinct = std::set(cells.begin(), cells.end()).size() == cells.size();
  bool rise = true;
  for (std::size_t place = 1; place < cells.size(); ++place)
    rise = rise && to_integer(cells[place]).value_or(-1) >
                       (place == 1 ? -1 : to_integer(cells[place - 1]).value_or(0));
  return {are_distinct, rise || count_numeric(cells) == 0};
}

class Sheet {
 public:
  Sheet(std::string_view text, const Choices& choices) : text_(text), choices_(choices) {}

  std::optional<PlainTable> plain() && {
    if (!find_data()) return std::nullopt;
    drop_title_and_units();
    find_decimal_mark();
    find_blank_zeros();
    if (dropped_.empty() && decimal_mark_ == 0 && dense_width_ == 0) return std::nullopt;
    Lines lines(text_);
    while (const std::optional<std::string_view> line = lines.next()) {
      if (dropped_.count(lines.number()) == 0) append(*line, lines.number());
      if (!lines.ends_without_newline()) result_.text += '\n';
    }
    return std::move(result_);
  }

 private:
  /// Finds the first line of numbers, its separator, and the lines above it.
  bool find_data() {
    std::string separators = ";\t, ";
    Lines lines(text_);
    while (const std::optional<std::string_view> line = lines.next_with_content(kCommentMarks)) {
      const std::string start = lowercase(line->substr(line->front() == '"' ? 1 : 0, 5));
      if (above_.empty() && start.size() == 5 && start.rfind("sep=", 0) == 0) {
        separators = {start.back()};
        dropped_.insert(lines.number());
        continue;
      }
      for (const char separator : separators) {
        const Cells cells = sheet_cells(*line, separator);
        if (!is_data_line(cells, sheet_cells(above_.empty() ? "" : above_.back().text, separator))) continue;
        std::tie(separator_, first_line_, width_) = std::tuple(separator, lines.number(), cells.size());
        return true;
      }
      if (above_.size() == kMostLinesAbove) break;
      above_.push_back({lines.number(), *line});
    }
    return false;
  }

  /// Calls visit(cells, line number) for each line from the first of numbers on.
  template <class Visit>
  void for_each_data_line(const Visit& visit) const {
    Lines lines(text_);
    while (const std::optional<std::string_view> line = lines.next_with_content(kCommentMarks)) {
      if (lines.number() >= first_line_) visit(sheet_cells(*line, separator_), lines.number());
    }
  }

  /// A damaged entry must never pass for a title or for units, so no line with two numbers is dropped.
  void drop_title_and_units() {
    const auto cells_of = [&](const NumberedLine& line) { return sheet_cells(line.text, separator_); };
    auto header = std::find_if(above_.begin(), above_.end(), [&](const NumberedLine& line) {
      return names_row_and_column(cells_of(line));
    });
    if (header == above_.end() && separator_ == ' ') return;
    if (header == above_.end()) {
      header = std::find_if(above_.begin(), above_.end(), [&](const NumberedLine& line) {
        return count_filled(cells_of(line)) >=
               std::max<std::size_t>(2, width_ - (cells_of(line)[0].empty() || width_ > 3 ? 1 : 0));
      });
    }
    for (auto line = above_.begin(); line != above_.end(); ++line) {
      const Cells cells = cells_of(*line);
      if (line == header) has_header_ = true;
      if (line == header || count_filled(cells) == 0) continue;
      const bool is_title =
          line < header && count_numeric(cells) < 2 && (header != above_.end() || count_numeric(cells) == 0);
      const bool is_units =
          line > header && count_numeric(cells) == 0 && line->text.find('#') == std::string_view::npos;
      if (!is_title && !is_units) continue;
      dropped_.insert(line->number);
      result_.notes.push_back("line " + std::to_string(line->number) + " was passed over as " +
                              (is_title ? "a title" : "a row of units"));
    }
  }

  void find_decimal_mark() {
    const bool may_have_commas = separator_ == ','
                                     ? text_.find('"') != std::string_view::npos
                                     : separator_ != ' ' && text_.find(',') != std::string_view::npos;
    if (!may_have_commas && choices_.decimal.empty()) return;
    DecimalMarks marks;
    for_each_data_line([&](const Cells& cells, std::int64_t line) {
      for (const std::string_view cell : cells) marks.observe(cell, line);
    });
    decimal_mark_ = marks.settle(choices_.decimal, separator_);
    if (decimal_mark_ != 0 && choices_.decimal.empty())
      result_.notes.push_back(std::string("commas were read as ") +
                              (decimal_mark_ == ',' ? "decimal marks" : "marks between thousands") +
                              "; --decimal chooses");
  }

  /// Looks for a square table with blank cells. A small one that may be triplets with a missing value is left
  /// alone.
  void find_blank_zeros() {
    const bool is_open = choices_.format.empty() && choices_.columns.empty();
    const auto line_count = static_cast<std::size_t>(std::count(text_.begin(), text_.end(), '\n'));
    if (separator_ == ' ' || !(is_open || choices_.format == "dense") ||
        line_count > 2 * width_ + kMostLinesAbove)
      return;
    Cells first_row;
    Cells first_column;
    std::size_t width = 0;
    std::size_t filled = 0;
    bool may_be_triplets = is_open && width_ <= TripletLine::kMostFields + 1;
    for_each_data_line([&](const Cells& cells, std::int64_t /*line*/) {
      if (count_filled(cells) == 0 && first_column.size() >= width) return;
      if (first_row.empty()) first_row = cells;
      first_column.push_back(cells[0]);
      filled += count_filled(cells);
      const auto last =
          std::find_if(cells.rbegin(), cells.rend(), [](std::string_view cell) { return !cell.empty(); });
      width = std::max<std::size_t>(width, cells.rend() - last);
      may_be_triplets = may_be_triplets && cells.size() >= 2 && to_integer(cells[0]).value_or(-1) >= 0 &&
                        to_integer(cells[1]).value_or(-1) >= 0;
    });
    const std::size_t height = first_column.size();
    width = std::max(width, std::min(width_, height));
    const bool has_labels_at_the_side = has_header_ && width == height + 1;
    const bool has_labels_above = !has_header_ && width + 1 == height && count_filled(first_row) == width;
    if (may_be_triplets || filled == width * height ||
        !(width == height || has_labels_at_the_side || has_labels_above))
      return;
    dense_width_ = width;
    keeps_corner_ = !has_header_ && first_row[0].empty() && has_labels(first_row, first_column);
    if (keeps_corner_ && filled + 1 == width * height) dense_width_ = 0;
    if (dense_width_ > 0) result_.notes.emplace_back("blank cells were read as zeros");
  }

  /// Whether a blank first cell is the corner between labels, and not a zero.
  [[nodiscard]] bool has_labels(Cells first_row, const Cells& first_column) const {
    if (choices_.has_header) return *choices_.has_header;
    first_row.resize(first_column.size());
    const auto [may_be_above, is_plain_above] = likeness_to_labels(first_row);
    const auto [may_be_beside, is_plain_beside] = likeness_to_labels(first_column);
    if (!may_be_above || !may_be_beside) return false;
    if (is_plain_above && is_plain_beside) return true;
    throw InputError(first_line_,
                     "the first cell is blank, so the first line and column may be labels; --header yes or "
                     "--header no says which");
  }

  void append(std::string_view line, std::int64_t number) {
    const std::string_view content = trimmed(line);
    if (content.empty() || kCommentMarks.find(content.front()) != std::string_view::npos) {
      result_.text += line;
      return;
    }
    Cells cells = sheet_cells(line, separator_);
    const bool has_zeros = dense_width_ > 0 && number >= first_line_ &&
                           (++dense_rows_ <= dense_width_ || count_filled(cells) > 0);
    if (has_zeros) cells.resize(dense_width_);
    const char separator = separator_ == ' ' || (separator_ == '\t' && dense_width_ == 0) ? separator_ : ',';
    for (std::size_t place = 0; place < cells.size(); ++place) {
      const bool is_corner = keeps_corner_ && number == first_line_ && place == 0;
      std::string cell(cells[place].empty() && has_zeros && !is_corner ? "0" : cells[place]);
      if (decimal_mark_ != 0) cell = plain_number(cell, decimal_mark_).value_or(cell);
      std::replace(cell.begin(), cell.end(), separator, '_');
      result_.text.append(place == 0 ? 0 : 1, separator).append(cell);
    }
  }

  std::string_view text_;
  const Choices& choices_;
  std::vector<NumberedLine> above_;  ///< The lines before the numbers.
  std::set<std::int64_t> dropped_;
  std::int64_t first_line_ = 0;
  std::size_t width_ = 0;
  char separator_ = ' ';
  char decimal_mark_ = 0;  ///< 0 if the numbers stay as they are.
  bool has_header_ = false;
  std::size_t dense_width_ = 0;  ///< 0 unless blank cells are zeros.
  std::size_t dense_rows_ = 0;
  bool keeps_corner_ = false;
  PlainTable result_;
};

}  // namespace

std::optional<PlainTable> without_spreadsheet_habits(std::string_view text, const Choices& choices) {
  return choices.format == "metis" ? std::nullopt : Sheet(text, choices).plain();
}

}  // namespace terrace::files
