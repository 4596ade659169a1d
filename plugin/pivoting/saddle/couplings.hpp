#pragma once

#include "pivoting/saddle/anchors.hpp"

namespace terrace::detail {

/// An entry that ties a constraint to a row that it may have to wait for.
struct Coupling {
  Vertex constraint;
  /// The entry's size over the largest in the constraint's row, once the diagonal is scaled to 1.
  /// It is 0 where the mirror entry is, where the row is a constraint itself, or where its column is
  /// incomplete.
  double strength;
};

/// The columns of B: for each row, its neighbours in the next tier. An anchor's column lacks those that are
/// exempt.
class Couplings {
 public:
  Couplings(const ValuedGraph& matrix, VertexSpan tiers, const Anchors& anchors);

  [[nodiscard]] Span<const Coupling> of(Vertex row) const {
    return {couplings_.data() + starts_[row], couplings_.data() + starts_[row + 1]};
  }

 private:
  std::vector<Offset> starts_{0};
  std::vector<Coupling> couplings_;
};

}  // namespace terrace::detail
