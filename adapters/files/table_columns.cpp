#include "files/table_columns.hpp"

#include <numeric>
#include <set>

namespace terrace::files {
namespace {

using std::to_string;

enum Role { kRow, kColumn, kValue, kImaginaryPart, kIndex, kUnknown };

/// By role. Names are compared in lower case, and by their letters alone.
constexpr std::array<std::string_view, kUnknown> kRoleNames{
    " row i irow ia source src from fromnode sourcenode ",
    " col column j jcol icol ja target tgt dst dest destination to tonode targetnode ",
    " val value data weight entry coef coeff coefficient re real realpart valre valreal valuereal ",
    " im imag imaginary imagpart imaginarypart valim valimag valueimag ", "  index idx id unnamed "};
constexpr std::array<const char*, kIndex> kRoleWords{"the row", "the column", "the value",
                                                     "the imaginary part"};

Role role_of(std::string_view name) {
  std::string letters = lowercase(name);
  letters.erase(
      std::remove_if(letters.begin(), letters.end(), [](char byte) { return byte < 'a' || byte > 'z'; }),
      letters.end());
  // Names such as Column1 only count the columns.
  if (letters != "unnamed" && !name.empty() && (letters.empty() || is_digit(name.back()))) return kUnknown;
  for (const std::string_view ending : {"", "s", "id", "idx", "ind", "index", "indices", "num", "number"}) {
    const std::size_t length = letters.size() - std::min(letters.size(), ending.size());
    if (letters.substr(length) != ending || (length == 0 && !letters.empty())) continue;
    for (const Role role : {kRow, kColumn, kValue, kImaginaryPart, kIndex}) {
      if (kRoleNames[role].find(" " + letters.substr(0, length) + " ") != std::string_view::npos) return role;
    }
  }
  return kUnknown;
}

/// Names may have spaces, unless those are what parts the cells of the data.
Cells names_in(std::string_view line, const Table& data) {
  const bool has_tabs =
      line.find('\t') != std::string_view::npos && data.line.find(' ') == std::string_view::npos;
  const char separator = separator_of(data.line);
  const bool is_shared = separator != ' ' && line.find(separator) != std::string_view::npos;
  Cells names;
  split_into_cells(line, is_shared ? separator : has_tabs ? '\t' : separator_of(line), names);
  // R writes no name above its row names, and a leading tab is lost.
  if (names.size() + 1 == data.cells.size() && names.size() > 1)
    names.insert(line.back() == separator ? names.end() : names.begin(), "");
  return names;
}

bool is_number(std::string_view cell) {
  return to_real(cell).has_value();
}

/// Prose has words such as "from" and "to" too, but no such line below them.
bool is_mostly_numbers(const Cells& cells) {
  const auto numbers = std::count_if(cells.begin(), cells.end(), is_number);
  const auto filled =
      std::count_if(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); });
  return numbers > 0 && 2 * numbers >= filled;
}

/// What pandas writes above columns without names.
bool counts_from_zero(const Cells& names) {
  const std::size_t first = names.size() > 1 && names[0].empty() ? 1 : 0;
  for (std::size_t place = first; place < names.size(); ++place) {
    if (names[place] != to_string(place - first)) return false;
  }
  return names.size() > 1;
}

bool is_header(const Table& first, const Cells& names, const Table& second, std::vector<std::string>& notes) {
  if (!is_mostly_numbers(second.cells)) return false;
  if (names_row_and_column(names)) return true;
  if (names.size() != second.cells.size()) return false;
  if (!counts_from_zero(names)) {
    const auto is_data = [](std::string_view name) { return is_number(name) || name.rfind('#', 0) == 0; };
    return std::none_of(names.begin(), names.end(), is_data) &&
           std::set(names.begin(), names.end()).size() == names.size();
  }
  if (names.size() > TripletLine::kMostFields && !names[0].empty()) {
    std::size_t lines = 1;
    for (Table rest = second; lines <= names.size() && rest.next();) ++lines;
    if (lines == names.size()) return true;  // Without it, the table is a square.
  }
  // A value 2 would have been written as the others are.
  const std::string_view value = second.cells.back();
  if (names[0].empty() || (value.size() > 2 && value.substr(value.size() - 2) == ".0")) return true;
  if (names.size() > 2 || first.line.find(' ') == std::string_view::npos) {
    notes.push_back("line " + to_string(first.lines.number()) +
                    " was read as data, but may be a header that numbers the columns; --header chooses");
  }
  return false;
}

}  // namespace

bool names_row_and_column(const Cells& names) {
  const auto has = [&](Role role) {
    return std::any_of(names.begin(), names.end(),
                       [&](std::string_view name) { return role_of(name) == role; });
  };
  return has(kRow) && has(kColumn) && std::none_of(names.begin(), names.end(), is_number);
}

TableColumns::TableColumns(Table& table, const Choices& choices) {
  Table second = table;
  second.next();
  Cells names = names_in(table.line, second);
  if (choices.has_header ? *choices.has_header : is_header(table, names, second, notes)) {
    notes.push_back("line " + to_string(table.lines.number()) +
                    " was taken for the names of the columns; --header chooses");
    table = second;
  } else {
    // NumPy writes its header as a comment.
    names = names_in(table.last_comment, table);
    const auto is_unknown = [](std::string_view name) { return role_of(name) == kUnknown; };
    if (choices.has_header || names.size() != table.cells.size() ||
        std::any_of(names.begin(), names.end(), is_unknown))
      names.clear();
  }
  if (!choices.columns.empty()) {
    split_into_cells(choices.columns, ',', names);
    if (names.size() != table.cells.size() && names.size() != second.cells.size())
      table.lines.fail("--columns has " + to_string(names.size()) + " names, but the line has " +
                       to_string(table.cells.size()) + " cells");
  }
  names.empty() ? look_for_counter(table) : take_names(names);
}

// A known name takes its role, and the other columns take the open roles in turn.
void TableColumns::take_names(const Cells& names) {
  std::array<std::vector<std::size_t>, kUnknown + 1> places;
  for (std::size_t place = 0; place < names.size(); ++place) places[role_of(names[place])].push_back(place);
  std::vector<std::size_t>& open = places[kUnknown];
  const auto reopen = [&](Role role) {
    open.insert(open.end(), places[role].begin(), places[role].end());
    std::sort(open.begin(), open.end());
    places[role].clear();
  };
  count_ = names.size();
  are_named_ = !places[kRow].empty() && !places[kColumn].empty();
  if (count_ - places[kIndex].size() < 2) reopen(kIndex);
  // Alone, as in j,k, such a name says nothing.
  for (const Role role : {kRow, kColumn}) {
    if (!are_named_) reopen(role);
  }
  has_index_ = !places[kIndex].empty() && places[kIndex][0] == 0;
  const bool may_be_complex = places[kValue].empty();
  std::string meaning;
  for (const Role role : {kRow, kColumn, kValue, kImaginaryPart}) {
    const bool takes_open =
        places[role].empty() && !open.empty() && (role != kImaginaryPart || may_be_complex);
    if (places[role].empty() && !takes_open) break;
    chosen_.push_back(takes_open ? open.front() : places[role].front());
    if (takes_open) open.erase(open.begin());
    if (places[role].size() > 1) {
      throw InputError("both " + quote(names[places[role][0]]) + " and " + quote(names[places[role][1]]) +
                       " could be " + kRoleWords[role] + "; --columns chooses");
    }
    meaning += (role == kRow ? "" : ", ") + quote(names[chosen_.back()]) + " as " + kRoleWords[role];
  }
  notes.push_back("the columns were read with " + meaning +
                  (chosen_.size() < count_ ? ", and no others" : "") + "; --columns chooses");
}

// A first column that counts the lines gives each row one entry. That is a singular matrix, or a tree, unless
// all their columns differ.
void TableColumns::look_for_counter(Table table) {
  const std::size_t count = table.cells.size();
  std::int64_t expected = count < 3 ? -1 : to_integer(table.cells[0]).value_or(-1);
  if (expected != 0 && expected != 1) return;
  std::set<std::int64_t> columns;
  std::size_t lines = 0;
  for (; !table.cells.empty(); table.next(), ++expected, ++lines) {
    const Cells& cells = table.cells;
    if (cells.size() != count || to_integer(cells[0]) != expected || !to_integer(cells[1]) ||
        to_integer(cells[2]).value_or(-1) < 0)
      return;
    columns.insert(*to_integer(cells[1]));
  }
  if (columns.size() == lines && count <= TripletLine::kMostFields) return;
  if (count == 3) {
    notes.emplace_back(
        "the first column was read as the row, but may be an index before an edge list; --columns "
        "index,row,col says so");
    return;
  }
  notes.emplace_back(
      "the first column counts the lines, so it was read as an index and not as the row; --columns chooses");
  count_ = count;
  has_index_ = true;
  chosen_.resize(count - 1);
  std::iota(chosen_.begin(), chosen_.end(), 1);
}

TripletLine TableColumns::triplet_on(const Table& table) const {
  TripletLine line;
  if (table.cells.size() == count_) {
    for (const std::size_t place : chosen_) line.add(table.cells[place]);
  } else {
    for (const std::string_view cell : table.cells) line.add(cell);
  }
  return line;
}

}  // namespace terrace::files
