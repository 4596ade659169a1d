#include <algorithm>
#include <charconv>
#include <cmath>

#include "files/matrix_market_names.hpp"
#include "files/readers.hpp"
#include "files/text.hpp"
#include "portable/reals.hpp"

namespace terrace::files {
namespace {

using std::to_string;

constexpr std::string_view kComments = "%#";

/// Moves past the banner and returns its words after "MatrixMarket". Only comments may precede it.
std::optional<std::string> take_banner(Lines& lines) {
  constexpr std::string_view kKeyword = "matrixmarket";
  while (const std::optional<std::string_view> line = lines.next_with_content()) {
    const std::string_view text = trimmed(*line);
    if (kComments.find(text.front()) == std::string_view::npos) break;
    const std::string words = lowercase(text.substr(std::min(text.size(), text.find_first_not_of("% \t"))));
    if (words.rfind(kKeyword, 0) == 0) return words.substr(kKeyword.size());
  }
  return std::nullopt;
}

/// Reads up to nine digits, which cannot overflow, and so need none of the checks of std::from_chars.
std::from_chars_result read_number(const char* first, const char* last, std::int32_t& value) {
  constexpr std::ptrdiff_t kSafeDigits = 9;
  const char* end = first;
  last = first + std::min(kSafeDigits, last - first);
  std::int32_t sum = 0;
  for (; end != last && is_digit(*end); ++end) sum = 10 * sum + (*end - '0');
  value = sum;
  return {end, end == first ? std::errc::invalid_argument : std::errc()};
}

std::from_chars_result read_number(const char* first, const char* last, double& value) {
  return portable::read_real(first, last, value);
}

/// Takes a plain number off the front of `text`, or leaves it be. Nearly every word of a file goes this way.
template <class Number>
inline bool take_plain(std::string_view& text, Number& value) {
  const char* first = text.data();
  const char* last = first + text.size();
  while (first != last && is_space(*first)) ++first;
  const auto [end, error] = read_number(first, last, value);
  if (error != std::errc() || (end != last && !is_space(*end))) return false;
  text.remove_prefix(end - text.data());
  return true;
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(std::string_view text, const Limits& limits) : lines_(text), limits_(limits) {}

  StoredMatrix read() {
    matrix_.format = "Matrix Market";
    const bool is_array = read_banner();
    std::string_view sizes = lines_.next_with_content(kComments).value_or("");
    const std::int64_t rows = lines_.count(take_word(sizes), "the number of rows");
    const std::int64_t columns = lines_.count(take_word(sizes), "the number of columns");
    matrix_.size = checked_shape(rows, columns, limits_, lines_.number());
    promised_ = is_array ? array_length() : lines_.count(take_word(sizes), "the number of entries");
    expect_end(sizes);
    const std::int64_t shortest_entry = is_array ? 2 : 4;
    if (promised_ > (lines_.bytes_left() + 1) / shortest_entry) {
      lines_.fail(claims_too_much(to_string(promised_) + " entries", lines_.bytes_left()));
    }
    is_array ? read_array() : read_coordinates();
    if (lines_.next_with_content(kComments))
      lines_.fail("there are more entries than the " + to_string(promised_) + " that the header claims");
    return std::move(matrix_);
  }

 private:
  template <class Names>
  int choose(std::string_view word, const Names& names, const char* what) const {
    const auto* found = std::find(names.begin(), names.end(), word);
    if (found != names.end()) return static_cast<int>(found - names.begin());
    std::string known;
    for (const std::string_view name : names) known += (known.empty() ? "" : ", ") + std::string(name);
    lines_.fail(std::string("the banner's ") + what + " is " + (word.empty() ? "missing" : quote(word)) +
                "; expected " + known);
  }

  /// Returns whether the layout is "array".
  bool read_banner() {
    const std::string banner = take_banner(lines_).value_or("");
    std::string_view words = banner;
    choose(take_word(words), std::array<std::string_view, 1>{"matrix"}, "object");
    const bool is_array =
        choose(take_word(words), std::array<std::string_view, 2>{"coordinate", "array"}, "layout") == 1;
    std::string_view field = take_word(words);
    if (field == "double") field = "real";
    if (field == "unsigned-integer") field = "integer";  // As SciPy writes it.
    matrix_.field = static_cast<Field>(choose(field, kFieldNames, "field"));
    matrix_.symmetry = static_cast<Symmetry>(choose(take_word(words), kSymmetryNames, "symmetry"));
    if (is_array && matrix_.field == Field::Pattern) lines_.fail("an array cannot be a pattern");
    return is_array;
  }

  [[nodiscard]] Vertex first_array_row(Vertex column) const {
    if (matrix_.symmetry == Symmetry::General) return 0;
    return matrix_.symmetry == Symmetry::Skew ? column + 1 : column;
  }

  [[nodiscard]] std::int64_t array_length() const {
    const std::int64_t longest = matrix_.size - first_array_row(0);
    return matrix_.symmetry == Symmetry::General ? longest * longest : longest * (longest + 1) / 2;
  }

  std::string_view next_entry(std::int64_t done) {
    const std::optional<std::string_view> line = lines_.next_with_content(kComments);
    if (!line)
      lines_.fail("the file is truncated: it ends after " + to_string(done) + " of " + to_string(promised_) +
                  " entries");
    return *line;
  }

  void expect_end(std::string_view rest) const {
    const std::string_view word = take_word(rest);
    if (!word.empty() && kComments.find(word.front()) == std::string_view::npos) {
      lines_.fail("unexpected " + quote(word) + ": the line has more fields than the banner allows");
    }
  }

  double take_real(std::string_view& line, const char* what) const {
    double value = 0;
    return take_plain(line, value) ? value : lines_.real(take_word(line), what);
  }

  std::int64_t take_index(std::string_view& line, const char* what) const {
    std::int32_t index = 0;
    return take_plain(line, index) ? index : lines_.count(take_word(line), what);
  }

  [[nodiscard]] Value value_of(std::string_view line) const {
    const double real = matrix_.field == Field::Pattern ? 1 : take_real(line, "the value");
    const double imaginary = matrix_.field == Field::Complex ? take_real(line, "the imaginary part") : 0;
    if (matrix_.field == Field::Integer && real != std::trunc(real))
      lines_.fail("the value is not whole, but the banner says integer");
    expect_end(line);
    return {real, imaginary};
  }

  void read_coordinates() {
    IndexBase base(matrix_.size);
    matrix_.entries.reserve(promised_);
    for (std::int64_t done = 0; done < promised_; ++done) {
      std::string_view line = next_entry(done);
      const Vertex row = base.take(take_index(line, "the row"), lines_.number());
      const Vertex column = base.take(take_index(line, "the column"), lines_.number());
      matrix_.entries.push_back({row, column, value_of(line)});
    }
    if (!base.counts_from_zero()) return;
    matrix_.notes.push_back(base.note());
    for (Entry& entry : matrix_.entries) entry = {entry.row + 1, entry.column + 1, entry.value};
  }

  void read_array() {
    std::int64_t done = 0;
    for (Vertex column = 0; column < matrix_.size; ++column) {
      for (Vertex row = first_array_row(column); row < matrix_.size; ++row) {
        if (const Value value = value_of(next_entry(done++)); value != 0.0)
          matrix_.entries.push_back({row, column, value});
      }
    }
  }

  Lines lines_;
  const Limits& limits_;
  StoredMatrix matrix_;
  std::int64_t promised_ = 0;
};

}  // namespace

bool is_matrix_market(std::string_view text) {
  Lines lines(text);
  return take_banner(lines).has_value();
}

StoredMatrix parse_matrix_market(std::string_view text, const Limits& limits) {
  return MatrixMarketReader(text, limits).read();
}

}  // namespace terrace::files
