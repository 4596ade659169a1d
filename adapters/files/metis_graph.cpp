#include <algorithm>

#include "files/readers.hpp"
#include "files/text.hpp"

namespace terrace::files {
namespace {

using std::to_string;

constexpr std::string_view kMetisComments = "%#";

bool is_comment(std::string_view line) {
  return !line.empty() && kMetisComments.find(line.front()) != std::string_view::npos;
}

class MetisReader {
 public:
  MetisReader(std::string_view text, const Limits& limits) : lines_(text), limits_(limits) {}

  StoredMatrix read() {
    matrix_.format = "METIS graph";
    matrix_.field = Field::Pattern;
    matrix_.symmetry = Symmetry::Symmetric;
    read_header();
    const bool blanks_are_vertices = count_lines();
    IndexBase base(matrix_.size);
    for (Vertex vertex = 0; vertex < matrix_.size; ++vertex) {
      read_vertex(vertex, blanks_are_vertices ? next_line(lines_) : lines_.next_with_content(kMetisComments),
                  base);
    }
    if (lines_.next_with_content(kMetisComments))
      lines_.fail("there are more lines than the " + to_string(matrix_.size) +
                  " vertices that the header claims");
    if (base.counts_from_zero()) {
      matrix_.notes.push_back(base.note());
      for (auto& arc : arcs_) ++arc.second;
    }
    keep_lower_triangle();
    return std::move(matrix_);
  }

 private:
  static std::optional<std::string_view> next_line(Lines& lines) {
    std::optional<std::string_view> line = lines.next();
    while (line && is_comment(trimmed(*line))) line = lines.next();
    return line;
  }

  void read_header() {
    std::string_view header = lines_.next_with_content(kMetisComments).value_or("");
    header_line_ = lines_.number();
    const std::int64_t size = lines_.count(take_word(header), "the number of vertices");
    matrix_.size = checked_shape(size, size, limits_, header_line_);
    edge_count_ = lines_.count(take_word(header), "the number of edges");
    const std::string_view code = take_word(header);
    if (code.size() > 3 || code.find_first_not_of("01") != std::string_view::npos) {
      lines_.fail("the format code " + quote(code) + " is not up to three digits of 0 or 1");
    }
    const auto has = [&](std::size_t from_right) {
      return code.size() > from_right && code[code.size() - 1 - from_right] == '1';
    };
    const std::string_view constraints = take_word(header);
    const std::int64_t weights =
        constraints.empty() ? 1 : lines_.count(constraints, "the number of vertex weights");
    has_edge_weights_ = has(0);
    leading_numbers_ =
        (has(1) ? std::clamp<std::int64_t>(weights, 1, lines_.bytes_left() + 1) : 0) + (has(2) ? 1 : 0);
    if (has_edge_weights_ || leading_numbers_ > 0)
      matrix_.notes.emplace_back("the graph's weights are not used: each vertex is one row");
    if (edge_count_ > (lines_.bytes_left() + 1) / 4) {
      lines_.fail(claims_too_much(to_string(edge_count_) + " edges", lines_.bytes_left()));
    }
  }

  /// Returns whether blank lines are isolated vertices. They are not if the others are enough.
  bool count_lines() {
    std::int64_t all = 0;
    std::int64_t filled = 0;
    Lines ahead = lines_;
    while (const std::optional<std::string_view> line = next_line(ahead)) {
      ++all;
      filled += trimmed(*line).empty() ? 0 : 1;
    }
    // A last vertex without neighbours leaves no trace when the final newline is missing.
    if (all + 1 < matrix_.size) {
      ahead.fail("the file is truncated: it has lines for " + to_string(all) + " of " +
                 to_string(matrix_.size) + " vertices");
    }
    return filled < matrix_.size;
  }

  void read_vertex(Vertex vertex, std::optional<std::string_view> line, IndexBase& base) {
    std::string_view rest = line.value_or("");
    vertex_lines_.push_back(lines_.number());
    for (std::int64_t index = 0; index < leading_numbers_; ++index)
      static_cast<void>(lines_.real(take_word(rest), "a vertex weight"));
    for (std::string_view word = take_word(rest); !word.empty() && !is_comment(word);
         word = take_word(rest)) {
      arcs_.emplace_back(vertex, base.take(lines_.count(word, "a neighbour"), lines_.number()));
      if (has_edge_weights_) static_cast<void>(lines_.real(take_word(rest), "an edge weight"));
    }
  }

  void keep_lower_triangle() {
    const auto listed = static_cast<std::int64_t>(arcs_.size());
    std::sort(arcs_.begin(), arcs_.end());
    arcs_.erase(std::unique(arcs_.begin(), arcs_.end()), arcs_.end());
    for (const auto& [from, to] : arcs_) {
      if (!std::binary_search(arcs_.begin(), arcs_.end(), std::pair(to, from))) {
        throw InputError(vertex_lines_[from],
                         "vertex " + to_string(from + 1) + " lists " + to_string(to + 1) +
                             ", which does not list it back; a line may be missing or out of place");
      }
      if (to >= from) matrix_.entries.push_back({to, from, 1});
    }
    const auto edges = static_cast<std::int64_t>(matrix_.entries.size());
    if (edges != edge_count_ && listed != 2 * edge_count_) {
      throw InputError(header_line_, "the header claims " + to_string(edge_count_) +
                                         " edges, but the file lists " + to_string(edges));
    }
    if (listed > static_cast<std::int64_t>(arcs_.size()))
      matrix_.notes.emplace_back("duplicate edges were dropped");
  }

  Lines lines_;
  const Limits& limits_;
  StoredMatrix matrix_;
  std::int64_t header_line_ = 0;
  std::int64_t edge_count_ = 0;
  std::int64_t leading_numbers_ = 0;  ///< The size and weights that start each vertex's line.
  bool has_edge_weights_ = false;
  std::vector<std::pair<Vertex, Vertex>> arcs_;
  std::vector<std::int64_t> vertex_lines_;
};

}  // namespace

bool is_metis_graph(std::string_view text) {
  const std::vector<std::string_view> words =
      words_of(Lines(text).next_with_content(kMetisComments).value_or(""));
  const auto is_number = [](std::string_view word) {
    return std::all_of(word.begin(), word.end(), is_digit);
  };
  return words.size() >= 2 && words.size() <= 4 && std::all_of(words.begin(), words.end(), is_number);
}

StoredMatrix parse_metis_graph(std::string_view text, const Limits& limits) {
  return MetisReader(text, limits).read();
}

}  // namespace terrace::files
