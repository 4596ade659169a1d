#include "files/fortran_fields.hpp"

#include <algorithm>

namespace terrace::files {

// Many writers ignore the widths that they declare, so spaces decide wherever they give the right count.
void FortranFields::split_line() {
  const std::optional<std::string_view> line = lines_.next_with_content();
  if (!line)
    lines_.fail(std::string("the file is truncated: ") + what_ + " is missing, with " +
                std::to_string(left_) + " of its block to go");
  layout_ = layout_ == nullptr ? &format_.first_line : &format_.later_lines;
  const auto expected = std::min<std::size_t>(layout_->size(), left_);
  next_ = 0;
  fields_ = words_of(*line);
  if (fields_.size() != expected) split_by_width(*line, expected);
}

void FortranFields::split_by_width(std::string_view line, std::size_t expected) {
  const FortranFormat::Line& layout = *layout_;
  const auto columns = [&](std::size_t start, std::size_t end) {
    return trimmed(line.substr(std::min(line.size(), start), end - start));
  };
  if (expected > 0 && !columns(layout[expected - 1].end, layout.back().end).empty()) {
    lines_.fail("the line holds more numbers than the header leaves for it");
  }
  fields_.clear();
  for (std::size_t index = 0; index < expected; ++index)
    fields_.push_back(columns(layout[index].start, layout[index].end));
}

std::string_view FortranFields::next_field() {
  if (next_ == fields_.size()) split_line();
  --left_;
  return fields_[next_++];
}

double FortranFields::next_real() {
  const std::string field = without_spaces(next_field());
  const FortranFormat::Field& format = (*layout_)[next_ - 1];
  // The exponent starts at its letter, or at a sign that stands in for it when it has three digits.
  const std::size_t mark = std::min(field.size(), field.find_first_of("edq+-", 1));
  const std::string digits = field.substr(0, mark);
  std::optional<std::int64_t> exponent = -format.scale;
  if (mark < field.size())
    exponent = to_integer(std::string_view(field).substr(mark + (field[mark] > '9' ? 1 : 0)));
  // A file cut inside its last number would otherwise give a wrong value in silence.
  const std::size_t exponent_length = field.size() - mark;
  if (left_ == 0 && lines_.ends_without_newline() && exponent_length < shortest_exponent_.value_or(0)) {
    lines_.fail("the file is truncated in the middle of its last number");
  }
  shortest_exponent_ = std::min(exponent_length, shortest_exponent_.value_or(exponent_length));
  constexpr std::int64_t kLargestExponent = 9999;
  if (!exponent || *exponent > kLargestExponent || *exponent < -kLargestExponent)
    return lines_.real(field, what_);
  if (digits.find('.') == std::string::npos) *exponent -= format.decimals;
  const std::optional<double> value = to_real(digits + "e" + std::to_string(*exponent));
  return value ? *value : lines_.real(field, what_);
}

}  // namespace terrace::files
