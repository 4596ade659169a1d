#include "saddle/couplings.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace terrace::detail {
namespace {

/// Below this share of its row's largest, an entry is what rounding left of a zero.
constexpr double kNegligible = 1e-13;

/// An entry and its mirror.
struct Tie {
  Vertex vertex;
  Vertex constraint;
  double larger;  ///< Of the two sizes.
  double mean;    ///< Geometric, so that a row zeroed for a boundary condition counts as no tie.
};

std::vector<Tie> ties_of(SaddleValues& values) {
  using Entry = SaddleValues::Entry;
  const auto ends = [](const Entry& entry) { return std::minmax(entry.row, entry.column); };
  std::stable_sort(values.entries.begin(), values.entries.end(),
                   [&](const Entry& one, const Entry& other) { return ends(one) < ends(other); });
  std::vector<Tie> ties;
  for (auto entry = values.entries.begin(); entry != values.entries.end();) {
    const Entry& first = *entry;
    std::array<SaddleValues::Value, 2> sums;
    for (; entry != values.entries.end() && ends(*entry) == ends(first); ++entry)
      sums[static_cast<int>(entry->row < entry->column)] += entry->value;
    const double larger = std::max(std::abs(sums[0]), std::abs(sums[1]));
    const bool has_mirrors = values.has_lower && values.has_upper;
    const double mean = has_mirrors ? std::sqrt(std::abs(sums[0])) * std::sqrt(std::abs(sums[1])) : larger;
    if (larger == 0) continue;
    if (values.is_constraint(first.row)) ties.push_back({first.column, first.row, larger, mean});
    if (values.is_constraint(first.column)) ties.push_back({first.row, first.column, larger, mean});
  }
  return ties;
}

/// Scales the ties to rows of A as if its diagonal were 1, and then each constraint's largest to 1.
/// Returns which constraints have such a tie.
VertexFlags scale(std::vector<Tie>& ties, const SaddleValues& values) {
  std::vector<double> largest(values.diagonal.size());
  VertexFlags is_tied(values.diagonal.size());
  for (Tie& tie : ties) {
    if (values.is_constraint(tie.vertex)) continue;
    const double root = std::sqrt(std::abs(values.diagonal[tie.vertex]));
    tie.larger /= root;
    tie.mean /= root;
    largest[tie.constraint] = std::max(largest[tie.constraint], tie.mean);
    is_tied[tie.constraint] = 1;
  }
  for (Tie& tie : ties) {
    if (values.is_constraint(tie.vertex) || largest[tie.constraint] == 0) {
      tie.mean = 0;
      tie.larger = 1;
    } else {
      tie.mean /= largest[tie.constraint];
      tie.larger /= largest[tie.constraint];
    }
  }
  return is_tied;
}

}  // namespace

Couplings::Couplings(SaddleValues values) : starts_(values.diagonal.size() + 1) {
  std::vector<Tie> ties = ties_of(values);
  const VertexFlags is_tied = scale(ties, values);
  const auto is_ignored = [&](const Tie& tie) {
    if (values.is_constraint(tie.vertex)) return is_tied[tie.constraint] != 0 || is_tied[tie.vertex] == 0;
    return tie.larger < kNegligible;
  };
  ties.erase(std::remove_if(ties.begin(), ties.end(), is_ignored), ties.end());
  for (const Tie& tie : ties) ++starts_[tie.vertex + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  couplings_.resize(ties.size());
  std::vector<Offset> next(starts_);
  for (const Tie& tie : ties) couplings_[next[tie.vertex]++] = {tie.constraint, tie.mean};
}

}  // namespace terrace::detail
