#pragma once

#include "support/buffer.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// An entry that ties a constraint to a vertex that it may have to wait for.
struct Coupling {
  Vertex constraint;
  /// The entry's size over the largest in the constraint's row, once the diagonal is scaled to 1.
  /// It is 0 where the mirror entry is, or where the vertex is a constraint itself.
  double strength;
};

/// The columns of B. A constraint that touches no row of A, as where a Hessian is only semidefinite, is
/// coupled to its neighbours that do.
class Couplings {
 public:
  explicit Couplings(SaddleValues values);

  [[nodiscard]] Span<const Coupling> of(Vertex vertex) const {
    return {couplings_.data() + starts_[vertex], couplings_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<Offset> starts_;
  std::vector<Coupling> couplings_;
};

}  // namespace terrace::detail
