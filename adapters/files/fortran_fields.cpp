#include "files/fortran_fields.hpp"

#include <algorithm>
#include <regex>

namespace terrace::files {
namespace {

std::string without_spaces(std::string_view text) {
  std::string result = lowercase(text);
  result.erase(std::remove_if(result.begin(), result.end(), is_space), result.end());
  return result;
}

}  // namespace

FortranFormat FortranFormat::parse(std::string_view text, const Lines& lines) {
  enum Part { kScale = 1, kRepeat, kSkip, kInnerScale, kLetter, kWidth, kDecimals };
  static const std::regex pattern(
      R"(\((?:([+-]?\d{1,2})p,?)?(\d{1,4})?(?:\((?:(\d{1,2})x,)?(?:([+-]?\d{1,2})p,?)?)?(i|es|en|[edfg])(\d{1,3})(?:\.(\d{1,3}))?(?:e\d)?\)?\))");
  constexpr std::size_t kLongest = 40;
  const std::string compact = without_spaces(text);
  std::smatch match;
  if (compact.size() > kLongest || !std::regex_match(compact, match, pattern)) {
    lines.fail("cannot read the Fortran format " + quote(text) + "; expected one like (16I5) or (1P4E20.12)");
  }
  const auto number = [&](Part part, int absent) {
    return match[part].matched ? std::stoi(match[part]) : absent;
  };
  FortranFormat format;
  format.per_line = number(kRepeat, 1);
  format.width = number(kSkip, 0) + number(kWidth, 0);
  format.is_integer = match[kLetter] == "i";
  format.decimals = format.is_integer ? 0 : number(kDecimals, 0);
  format.scale = format.is_integer ? 0 : number(kInnerScale, number(kScale, 0));
  if (format.per_line == 0 || format.width == 0)
    lines.fail("the Fortran format " + quote(text) + " has no room for a number");
  return format;
}

// Many writers ignore the widths that they declare, so spaces decide wherever they give the right count.
void FortranFields::split_line() {
  const std::optional<std::string_view> line = lines_.next_with_content();
  if (!line)
    lines_.fail(std::string("the file is truncated: ") + what_ + " is missing, with " +
                std::to_string(left_) + " of its block to go");
  const auto expected = std::min<std::size_t>(format_.per_line, left_);
  next_ = 0;
  fields_ = words_of(*line);
  if (fields_.size() != expected) split_by_width(*line, expected);
}

void FortranFields::split_by_width(std::string_view line, std::size_t expected) {
  const auto columns = [&](std::size_t first_field, std::size_t fields) {
    return trimmed(line.substr(std::min(line.size(), first_field * format_.width), fields * format_.width));
  };
  if (!columns(expected, format_.per_line - expected).empty()) {
    lines_.fail("the line holds more numbers than the header leaves for it");
  }
  fields_.clear();
  for (std::size_t index = 0; index < expected; ++index) fields_.push_back(columns(index, 1));
}

std::string_view FortranFields::next_field() {
  if (next_ == fields_.size()) split_line();
  --left_;
  return fields_[next_++];
}

double FortranFields::next_real() {
  const std::string field = without_spaces(next_field());
  // The exponent starts at its letter, or at a sign that stands in for it when it has three digits.
  const std::size_t mark = std::min(field.size(), field.find_first_of("edq+-", 1));
  const std::string digits = field.substr(0, mark);
  std::optional<std::int64_t> exponent = -format_.scale;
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
  if (digits.find('.') == std::string::npos) *exponent -= format_.decimals;
  const std::optional<double> value = to_real(digits + "e" + std::to_string(*exponent));
  return value ? *value : lines_.real(field, what_);
}

}  // namespace terrace::files
