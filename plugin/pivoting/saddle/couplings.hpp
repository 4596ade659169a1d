#pragma once

#include "pivoting/saddle/anchors.hpp"

namespace terrace::detail {

/// An entry that connects a constraint to a row that the constraint may have to wait for.
struct Coupling {
  Vertex constraint;
  /// The entry's size over the largest in the constraint's row, once the diagonal is scaled to 1. It is 0 if
  /// the mirror entry is zero, or if the other row is a constraint or an anchor (whose column is incomplete).
  double strength;
};

/// The columns of B: for each row, its neighbours in the next tier. An anchor's column omits the exempt
/// constraints (see Anchors::is_exempt).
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
