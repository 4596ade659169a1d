#include "pivoting/saddle/tiers.hpp"

#include "pivoting/saddle/diagonal.hpp"

namespace terrace::detail {
namespace {

/// Where an entry outweighs both its diagonal entries, scaling could make either of them look small. So rows
/// are taken by decreasing dominance, and each row's growth counts only the strong rows before it.
std::vector<double> growth_by_neighbors(const ValuedGraph& matrix, const std::vector<double>& dominance) {
  VertexList rows;
  for (Vertex row = 0; row < matrix.size(); ++row) {
    if (dominance[row] > 0) rows.push_back(row);
  }
  std::stable_sort(rows.begin(), rows.end(),
                   [&](Vertex one, Vertex other) { return dominance[one] > dominance[other]; });
  std::vector<double> weakness(matrix.size(), HUGE_VAL);
  for (const Vertex row : rows)
    weakness[row] =
        growth_of(matrix, row, [&](Vertex neighbor) { return weakness[neighbor] <= kWeakGrowth; });
  return weakness;
}

}  // namespace

// A row that touches only constraints has no strong neighbour to show that it is weak. Its dominance is
// compared instead with that of the rows from which those constraints get their pivots.
std::vector<double> weakness_of(const ValuedGraph& matrix) {
  std::vector<double> dominance(matrix.size());
  for (Vertex row = 0; row < matrix.size(); ++row) dominance[row] = dominance_of(matrix, row);
  std::vector<double> weakness = growth_by_neighbors(matrix, dominance);
  std::vector<double> best_neighbor(matrix.size());
  for (Vertex row = 0; row < matrix.size(); ++row) {
    if (weakness[row] <= kWeakGrowth) continue;
    matrix.for_each_entry_pair(row, [&](const EntryPair& pair) {
      if (weakness[pair.neighbor] <= kWeakGrowth)
        best_neighbor[row] = std::max(best_neighbor[row], dominance[pair.neighbor]);
    });
  }
  for (Vertex row = 0; row < matrix.size(); ++row) {
    if (weakness[row] > kWeakGrowth || kWeakGrowth * dominance[row] >= 1) continue;
    double least = 1;
    matrix.for_each_entry_pair(
        row, [&](const EntryPair& pair) { least = std::min(least, best_neighbor[pair.neighbor]); });
    weakness[row] = std::max(weakness[row], least / dominance[row]);
  }
  return weakness;
}

VertexList find_tiers(const ValuedGraph& matrix, const std::vector<double>& weakness, double most_weakness,
                      Vertex last_tier) {
  VertexList tiers(matrix.size(), kNoTier);
  VertexList queue;
  for (Vertex row = 0; row < matrix.size(); ++row) {
    if (weakness[row] > most_weakness) continue;
    tiers[row] = 0;
    queue.push_back(row);
  }
  for (Vertex next = 0; next < count_of(queue) && count_of(queue) < matrix.size(); ++next) {
    const Vertex row = queue[next];
    if (tiers[row] == last_tier) break;
    matrix.for_each_entry_pair(row, [&](const EntryPair& pair) {
      if (tiers[pair.neighbor] != kNoTier) return;
      tiers[pair.neighbor] = tiers[row] + 1;
      queue.push_back(pair.neighbor);
    });
  }
  return tiers;
}

}  // namespace terrace::detail
