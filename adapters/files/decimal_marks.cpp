#include "files/decimal_marks.hpp"

#include <algorithm>

namespace terrace::files {

std::optional<std::string> plain_number(std::string_view cell, char decimal_mark) {
  const char grouping = decimal_mark == ',' ? '.' : ',';
  std::string number(cell);
  std::replace(number.begin(), number.end(), ' ', grouping);
  const std::size_t first = std::min(number.find_first_not_of("+-"), number.size());
  std::size_t end =
      std::min(number.find_first_not_of(std::string("0123456789") + grouping, first), number.size());
  for (; end > first + 4 && number[end - 4] == grouping && is_digit(number[end - 1]); end -= 4)
    number.erase(end - 4, 1);
  const bool is_grouped = number.size() < cell.size();
  if (number.find(grouping) != std::string::npos || (is_grouped && (end > first + 3 || number[first] == '0')))
    return std::nullopt;
  std::replace(number.begin(), number.end(), ',', '.');
  return to_real(number) ? std::optional(number) : std::nullopt;
}

void DecimalMarks::observe(std::string_view cell, std::int64_t line) {
  if (cell.find_first_of(".,") == std::string_view::npos) return;
  const bool takes_comma = plain_number(cell, ',').has_value();
  const bool takes_point = plain_number(cell, '.').has_value();
  const auto note = [&](Example& example, bool applies) {
    if (applies && example.line == 0) example = {std::string(cell), line};
  };
  note(needs_comma_, takes_comma && !takes_point);
  note(needs_point_, takes_point && !takes_comma);
  note(has_comma_, (takes_comma || takes_point) && cell.find(',') != std::string_view::npos);
}

char DecimalMarks::settle(const std::string& chosen, char separator) const {
  if (!chosen.empty()) {
    const Example& contrary = chosen == "comma" ? needs_point_ : needs_comma_;
    if (contrary.line != 0)
      throw InputError(contrary.line, quote(contrary.cell) + " does not fit --decimal " + chosen);
    return chosen == "comma" ? ',' : '.';
  }
  if (has_comma_.line == 0) return 0;
  if (needs_comma_.line != 0 && needs_point_.line != 0) {
    throw InputError(needs_comma_.line, quote(needs_comma_.cell) + " has a decimal comma, but " +
                                            quote(needs_point_.cell) + " in line " +
                                            std::to_string(needs_point_.line) + " has a decimal point");
  }
  if (needs_point_.line != 0) return '.';
  // Semicolons part the cells where the comma is taken for decimals.
  if (needs_comma_.line != 0 || separator == ';') return ',';
  throw InputError(has_comma_.line, "the comma in " + quote(has_comma_.cell) +
                                        " may stand before the fraction or between thousands; --decimal "
                                        "comma or --decimal point says which");
}

}  // namespace terrace::files
