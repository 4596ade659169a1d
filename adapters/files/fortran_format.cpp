#include "files/fortran_format.hpp"

#include <algorithm>
#include <utility>

namespace terrace::files {
namespace {

constexpr std::size_t kLongestFormat = 80;
constexpr int kMostItems = 20000;

class Parser {
 public:
  Parser(std::string_view text, const Lines& lines)
      : given_(text), text_(without_spaces(text)), lines_(lines) {}

  FortranFormat parse() {
    if (text_.size() > kLongestFormat || !take('(')) fail();
    std::size_t restart = place_;
    read_list(&restart);
    if (place_ != text_.size()) fail();
    format_.first_line = std::exchange(line_, {});
    place_ = restart;
    column_ = skipped_ = 0;
    read_list(nullptr);
    format_.later_lines = line_;
    if (line_.empty()) lines_.fail("the Fortran format " + quote(given_) + " has no room for a number");
    return format_;
  }

 private:
  [[noreturn]] void fail() const {
    lines_.fail("cannot read the Fortran format " + quote(given_) +
                "; expected one like (16I5) or (1P4E20.12)");
  }

  bool take(char letter) {
    if (place_ == text_.size() || text_[place_] != letter) return false;
    ++place_;
    return true;
  }

  int take_number(int absent) {
    if (place_ == text_.size() || !is_digit(text_[place_])) return absent;
    int number = 0;
    for (; place_ < text_.size() && is_digit(text_[place_]); ++place_) {
      if ((number = 10 * number + (text_[place_] - '0')) > kMostItems) fail();
    }
    return number;
  }

  /// Up to its closing parenthesis. `last_group` gets the place of the last group in it.
  void read_list(std::size_t* last_group) {
    while (!take(')')) {
      const std::size_t start = place_;
      const int sign = take('-') ? -1 : 1;
      take('+');
      const int count = take_number(1);
      if (take('p')) {
        scale_ = sign * count;
      } else if (sign < 0 || count == 0) {
        fail();
      } else if (take('x')) {
        skipped_ += count;
      } else {
        if (last_group != nullptr && place_ < text_.size() && text_[place_] == '(') *last_group = start;
        read_repeated(count);
      }
      take(',');
    }
  }

  void read_repeated(int count) {
    for (const std::size_t start = place_; count > 0; --count) {
      if (++items_ > kMostItems) fail();
      place_ = start;
      take('(') ? read_list(nullptr) : read_field();
    }
  }

  /// The columns skipped before a field count as its own, since writers let a sign spill into them.
  void read_field() {
    const bool is_integer = take('i');
    if (!is_integer && take('e')) {
      if (!take('s')) take('n');
    } else if (!is_integer && !take('d') && !take('f') && !take('g')) {
      fail();
    }
    const int width = take_number(0);
    const int decimals = take('.') ? take_number(0) : 0;
    if (take('e')) take_number(0);
    if (width == 0) lines_.fail("the Fortran format " + quote(given_) + " has no room for a number");
    const std::size_t start = column_;
    column_ += std::exchange(skipped_, 0) + width;
    line_.push_back({start, column_, is_integer ? 0 : decimals, is_integer ? 0 : scale_});
    format_.is_integer &= is_integer;
  }

  std::string_view given_;
  std::string text_;
  const Lines& lines_;
  std::size_t place_ = 0;
  FortranFormat format_;
  FortranFormat::Line line_;
  std::size_t column_ = 0;
  std::size_t skipped_ = 0;
  int scale_ = 0;
  int items_ = 0;
};

}  // namespace

std::string without_spaces(std::string_view text) {
  std::string result = lowercase(text);
  result.erase(std::remove_if(result.begin(), result.end(), is_space), result.end());
  return result;
}

FortranFormat FortranFormat::parse(std::string_view text, const Lines& lines) {
  return Parser(text, lines).parse();
}

}  // namespace terrace::files
