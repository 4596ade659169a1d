#include "pivoting/saddle/couplings.hpp"

#include "pivoting/saddle/tiers.hpp"

namespace terrace::detail {
namespace {

/// An entry below this share of the largest in its row is taken to be a zero with rounding errors.
constexpr double kNegligible = 1e-13;

}  // namespace

Couplings::Couplings(const ValuedGraph& matrix, VertexSpan tiers, const Anchors& anchors) {
  const auto scale_of = [&](Vertex row) { return 1 / std::sqrt(std::abs(matrix.diagonal(row))); };
  std::vector<double> largest(matrix.size());
  for (Vertex row = 0; row < matrix.size(); ++row) {
    if (tiers[row] != 1) continue;
    matrix.for_each_entry_pair(row, [&](const EntryPair& pair) {
      if (tiers[pair.neighbor] == 0)
        largest[row] = std::max(largest[row], pair.mean() * scale_of(pair.neighbor));
    });
  }
  for (Vertex row = 0; row < matrix.size(); ++row) {
    matrix.for_each_entry_pair(row, [&](const EntryPair& pair) {
      const Vertex constraint = pair.neighbor;
      if (tiers[row] == kNoTier || tiers[constraint] <= tiers[row]) return;
      const bool is_anchor = anchors.is_anchor[row] != 0;
      if (is_anchor && anchors.is_exempt[constraint] != 0) return;
      if (largest[constraint] == 0) return couplings_.push_back({constraint, 0});
      const double scale = scale_of(row) / largest[constraint];
      if (pair.larger() * scale < kNegligible) return;
      couplings_.push_back({constraint, is_anchor ? 0 : pair.mean() * scale});
    });
    starts_.push_back(static_cast<Offset>(couplings_.size()));
  }
}

}  // namespace terrace::detail
