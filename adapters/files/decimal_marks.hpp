// Tells decimal commas from commas between thousands.
#pragma once

#include "files/text.hpp"

namespace terrace::files {

/// What the numbers of one table show about their decimal mark.
class DecimalMarks {
 public:
  void observe(std::string_view cell, std::int64_t line);

  /// Returns ',' or '.', or 0 if no number has a comma and nothing was chosen. `chosen` is Choices::decimal.
  /// Throws InputError if the numbers contradict each other or leave it open.
  [[nodiscard]] char settle(const std::string& chosen, char separator) const;

 private:
  struct Example {
    std::string cell;
    std::int64_t line = 0;
  };

  Example needs_comma_;
  Example needs_point_;
  Example has_comma_;
};

/// The number with a decimal point and nothing between its thousands. Nothing if it is no number under this
/// mark.
std::optional<std::string> plain_number(std::string_view cell, char decimal_mark);

}  // namespace terrace::files
