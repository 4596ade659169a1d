// Parsing Matrix Market text that is already in memory, with the sorting and checks that follow it.
#include "benchmarks/benchmarks.hpp"
#include "compare/model_problem.hpp"
#include "files/readers.hpp"
#include "files/writers.hpp"

namespace terrace::benchmarks {
namespace {

std::string text_of(const files::StoredMatrix& matrix, bool by_rows) {
  std::string text = permuted_matrix_text(matrix, Permutation::identity(matrix.size));
  if (!by_rows) return text;
  std::vector<std::string_view> lines;
  for (std::size_t first = 0; first < text.size(); first += lines.back().size()) {
    lines.push_back(std::string_view(text).substr(first, text.find('\n', first) + 1 - first));
  }
  std::stable_sort(lines.begin() + 2, lines.end(), [](auto one, auto other) {
    return std::strtol(one.data(), nullptr, 10) < std::strtol(other.data(), nullptr, 10);
  });
  std::string reordered;
  for (const std::string_view line : lines) reordered += line;
  return reordered;
}

}  // namespace

void reading(const Paths& /*paths*/) {
  files::StoredMatrix matrix = compare::model_problem(32);
  Grid rows{{"file", "MB", "MB/s"}};
  for (const files::Field field : {files::Field::Real, files::Field::Pattern}) {
    for (const bool by_rows : {false, true}) {
      matrix.field = field;
      std::vector<std::string> copies(kRuns, text_of(matrix, by_rows));
      const double megabytes = static_cast<double>(copies.front().size()) / 1e6;
      auto next = copies.begin();
      const double seconds = least_seconds([&] { files::parse_matrix(std::move(*next++)); });
      rows.push_back({std::string(field == files::Field::Real ? "real" : "pattern") +
                          (by_rows ? ", by rows" : ", by columns"),
                      fixed(megabytes, 0), fixed(megabytes / seconds, 0)});
    }
  }
  print(rows);
}

}  // namespace terrace::benchmarks
