#include "files/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "files/bytes.hpp"
#include "portable/reals.hpp"

namespace terrace::files {
namespace {

using namespace std::string_view_literals;

/// Characters outside the basic plane can only stand in comments, so each half becomes a question mark.
std::string from_utf16(std::string_view bytes, bool big_endian) {
  if (bytes.size() % 2 != 0) throw UnknownFormat("the UTF-16 text is truncated in the middle of a character");
  std::string text;
  text.reserve(bytes.size() / 2);
  const auto put = [&](unsigned byte) { text += static_cast<char>(byte); };
  for (std::size_t place = 0; place < bytes.size(); place += 2) {
    const unsigned first = static_cast<unsigned char>(bytes[place]);
    const unsigned second = static_cast<unsigned char>(bytes[place + 1]);
    const unsigned code = big_endian ? first << 8U | second : second << 8U | first;
    if (code < 0x80) {
      put(code);
    } else if (code >= 0xD800 && code < 0xE000) {
      put('?');
    } else {
      if (code >= 0x800) put(0xE0U | code >> 12U);
      put(code >= 0x800 ? 0x80U | (code >> 6U & 0x3FU) : 0xC0U | code >> 6U);
      put(0x80U | (code & 0x3FU));
    }
  }
  return text;
}

std::string as_utf8(std::string bytes) {
  if (starts_with(bytes, "\xFF\xFE\0\0"sv) || starts_with(bytes, "\0\0\xFE\xFF"sv)) {
    throw InputError("the text is in UTF-32; save it as UTF-8");
  }
  const auto zeros_at = [&](std::size_t zero, std::size_t other) {
    return bytes.size() >= 4 && bytes[zero] == 0 && bytes[zero + 2] == 0 && bytes[other] != 0 &&
           bytes[other + 2] != 0;
  };
  if (starts_with(bytes, "\xFF\xFE") || zeros_at(1, 0)) return from_utf16(bytes, false);
  if (starts_with(bytes, "\xFE\xFF") || zeros_at(0, 1)) return from_utf16(bytes, true);
  return bytes;
}

void replace_all(std::string& text, std::string_view pattern, char replacement) {
  std::size_t kept = text.find(pattern);
  if (kept == std::string::npos) return;
  for (std::size_t place = kept; place < text.size();) {
    const bool matches = text.compare(place, pattern.size(), pattern) == 0;
    text[kept++] = matches ? replacement : text[place];
    place += matches ? pattern.size() : 1;
  }
  text.resize(kept);
}

std::from_chars_result read_number(const char* first, const char* last, double& value) {
  return portable::read_real(first, last, value);
}

std::from_chars_result read_number(const char* first, const char* last, std::int64_t& value) {
  return std::from_chars(first, last, value);
}

template <class Number>
std::optional<Number> parse_whole(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  Number value{};
  const auto [end, error] = read_number(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

}  // namespace

std::string decoded(std::string bytes) {
  std::string text = as_utf8(std::move(bytes));
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (starts_with(text, kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  if (!text.empty() && text.back() == '\x1A') text.pop_back();  // The end-of-file mark of DOS.
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw UnknownFormat(std::count(text.data(), text.data() + zero, '\n') + 1,
                        "found a zero byte, so this is not a text file, or it is damaged");
  }
  for (std::size_t place = text.find('\r'); place != std::string::npos; place = text.find('\r', place + 1)) {
    if (text[place + 1] != '\n' && (text[place + 1] != '\r' || text[place + 2] != '\n')) text[place] = '\n';
  }
  replace_all(text, "\xC2\xA0", ' ');
  replace_all(text, "\xE2\x88\x92", '-');
  return text;
}

std::string quote_name(std::string_view name) {
  std::string result = "'";
  while (!name.empty()) {
    const auto lead = static_cast<unsigned char>(name[0]);
    const std::size_t length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    const auto continues = [](unsigned char byte) { return (byte & 0xC0U) == 0x80; };
    const std::string_view letter = name.substr(0, length);
    const bool is_valid = letter.size() == length && std::all_of(letter.begin() + 1, letter.end(), continues);
    // A terminal would obey the control characters, of which a second set follows ASCII.
    const bool is_shown =
        is_valid && ((letter >= " " && letter <= "~") || (letter >= "\xC2\xA0" && lead < 0xF5));
    result += is_shown ? letter : "?";
    name.remove_prefix(is_shown ? length : 1);
  }
  return result + "'";
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& byte : result) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  return result;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) words.push_back(word);
  return words;
}

std::optional<double> to_real(std::string_view word) {
  if (const std::optional<double> value = parse_whole<double>(word)) return value;
  std::string respelled = lowercase(word);
  std::replace(respelled.begin(), respelled.end(), 'd', 'e');
  return parse_whole<double>(respelled);
}

std::optional<std::int64_t> to_integer(std::string_view word) {
  if (const std::optional<std::int64_t> value = parse_whole<std::int64_t>(word)) return value;
  // "1.000" may be a thousand, as some countries write it.
  if (word.size() > 4 && word.substr(word.size() - 4) == ".000") return std::nullopt;
  constexpr double kLargestExact = 9007199254740992.0;
  const std::optional<double> value = to_real(word);
  if (!value || *value != std::trunc(*value) || std::abs(*value) > kLargestExact) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::optional<std::string_view> Lines::next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
  ++number_;
  return line;
}

std::optional<std::string_view> Lines::next_with_content(std::string_view comment_marks) {
  while (const std::optional<std::string_view> line = next()) {
    const auto* first = std::find_if_not(line->begin(), line->end(), is_space);
    if (first != line->end() && (is_digit(*first) || comment_marks.find(*first) == std::string_view::npos))
      return line;
  }
  return std::nullopt;
}

std::int64_t Lines::count(std::string_view word, const char* what) const {
  const std::optional<std::int64_t> value = to_integer(word);
  if (!value || *value < 0) fail_number(word, what, "a whole number from 0 to 2^63 - 1");
  return *value;
}

double Lines::real(std::string_view word, const char* what) const {
  const std::optional<double> value = to_real(word);
  if (!value) fail_number(word, what, "a number in the range of a double");
  return *value;
}

void Lines::fail_number(std::string_view word, const char* what, const char* expected) const {
  if (word.empty()) fail(std::string(what) + " is missing");
  if (word.find(',') != std::string_view::npos) {
    fail(std::string(what) + " " + quote(word) +
         " has a comma; use a decimal point, no thousands separator, and spaces between numbers. For a "
         "table, --decimal comma reads it as it is");
  }
  fail(std::string(what) + " " + quote(word) + " is not " + expected);
}

}  // namespace terrace::files
