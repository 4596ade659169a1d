#include "files/table.hpp"

#include <algorithm>

namespace terrace::files {
namespace {

constexpr std::string_view kCellEnds = " \t,;";

/// `text` starts with #. At the start of a line, only the number that follows tells #REF! from #NOTE!.
bool starts_with_error_value(std::string_view text, bool starts_line) {
  const std::string_view cell = text.substr(0, text.find_first_of(kCellEnds));
  const bool is_capitals =
      std::none_of(cell.begin(), cell.end(), [](char byte) { return byte >= 'a' && byte <= 'z'; });
  const bool is_missing = cell == "#NV" || cell.rfind("#N/", 0) == 0;
  const bool is_too_narrow = cell.size() > 2 && cell.find_first_not_of('#') == std::string_view::npos &&
                             text.find_first_of(",;") == cell.size();
  if (!is_capitals ||
      !(is_missing || is_too_narrow || (cell.size() > 2 && (cell.back() == '!' || cell.back() == '?'))))
    return false;
  const std::size_t next = text.find_first_not_of(kCellEnds, cell.size());
  return !starts_line || (next != std::string_view::npos && (is_digit(text[next]) || text[next] == '#'));
}

std::size_t end_of_cells(std::string_view line) {
  for (std::size_t place = 0; place < line.size(); ++place) {
    if (line[place] == '%' || (line[place] == '{' && place > 0)) return place;
    if (line[place] != '#') continue;
    if (!starts_with_error_value(line.substr(place), place == 0)) return place;
    place = std::min(line.find_first_of(kCellEnds, place), line.size());
  }
  return line.size();
}

std::string_view unquoted(std::string_view cell) {
  return cell.size() >= 2 && cell.front() == '"' && cell.back() == '"' ? cell.substr(1, cell.size() - 2)
                                                                       : cell;
}

}  // namespace

char separator_of(std::string_view line) {
  const std::size_t mark = line.find_first_not_of(" \t", line.find_first_of(kCellEnds));
  return mark != std::string_view::npos && (line[mark] == ',' || line[mark] == ';') ? line[mark] : ' ';
}

void split_into_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  while (separator != ' ' && !line.empty()) {
    const std::size_t end = std::min(line.find(separator), line.size());
    cells.push_back(unquoted(trimmed(line.substr(0, end))));
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    const std::size_t comma =
        word.front() == '(' && word.back() == ')' ? word.find(',') : std::string_view::npos;
    if (comma != std::string_view::npos) cells.push_back(word.substr(1, comma - 1));
    cells.push_back(comma == std::string_view::npos ? unquoted(word)
                                                    : word.substr(comma + 1, word.size() - comma - 2));
  }
}

bool Table::next() {
  last_comment = {};
  while (const std::optional<std::string_view> raw = lines.next_with_content()) {
    const std::string_view whole = trimmed(*raw);
    const std::size_t end = end_of_cells(whole);
    line = trimmed(whole.substr(0, end));
    dictionary = whole.substr(end, 1) == "{" ? whole.substr(end) : "";
    split_into_cells(line, separator_of(line), cells);
    if (std::any_of(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); }))
      return true;
    if (end == 0) last_comment = trimmed(whole.substr(1));
  }
  cells.clear();
  return false;
}

void Table::expect_cells(std::size_t count) const {
  if (cells.size() != count)
    lines.fail("the line has " + std::to_string(cells.size()) + " fields, but others have " +
               std::to_string(count));
}

}  // namespace terrace::files
