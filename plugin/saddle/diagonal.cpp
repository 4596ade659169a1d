#include "saddle/diagonal.hpp"

namespace terrace::detail {

DiagonalTally tally_diagonal(Vertex size, const Entries& entries) {
  std::vector<double> diagonal(size);
  bool has_lower = false;
  bool has_upper = false;
  entries([&](Vertex row, Vertex column, double value) {
    if (row == column) diagonal[row] += value;
    has_lower = has_lower || row > column;
    has_upper = has_upper || row < column;
  });
  DiagonalTally tally;
  for (const double value : diagonal) tally.add_diagonal(value);
  if (tally.zero > 0) return tally;
  std::vector<double> growths(size);
  const auto add = [&](Vertex row, Vertex column, double value) {
    tally.add_to_sum(value);
    if (row == column || std::abs(value) <= std::abs(diagonal[row])) return;
    if (const double factor = growth(value, diagonal[row], diagonal[column]); factor > 1)
      growths[row] += factor;
  };
  entries([&](Vertex one, Vertex other, double value) {
    add(one, other, value);
    if (has_lower != has_upper && one != other) add(other, one, value);
  });
  for (const double total : growths) tally.add_growth(total);
  return tally;
}

bool has_strong_diagonal(Vertex size, const Entries& entries) {
  return tally_diagonal(size, entries).is_strong();
}

}  // namespace terrace::detail
