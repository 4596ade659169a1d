// With rows P of A and constraints C eliminated, no pivot has vanished if A[P, P] is definite and B[C, P] has
// full rank. The anchors of floating bodies see to the former, and two facts show the latter without
// factoring B:
//
// 1. A constraint all of whose neighbours are in P brings its whole row, which is independent by assumption.
// 2. A column of B with at most two entries joins two groups of constraints, as an edge joins two trees.
//    The edges of a group leave a single null vector y, so all its members may go but one, its root.
//    A column with one entry joins a group to the ground, which holds nothing back.
//
// The first is all that Stokes elements allow, and is cheap there. The second is de Niet and Wubs's rule for
// F-matrices, with pivoting on y: in mixed Poisson it holds back one pressure for each subdomain, where the
// first would hold two for each separator face.
#pragma once

#include "pivoting/saddle/couplings.hpp"

namespace terrace::detail {

/// Tells when each constraint may be eliminated, as the columns of B go one by one.
class ConstraintGroups {
 public:
  /// The constraints have numbers below `count`.
  explicit ConstraintGroups(Vertex count);

  /// Announces one entry of B. Returns whether it is the constraint's first.
  bool expect(Vertex constraint) { return nodes_[constraint].missing++ == 0; }
  /// It is an anchor, or waits for one.
  void mark_late(Vertex vertex) { nodes_[vertex].is_late = true; }
  [[nodiscard]] bool is_late(Vertex vertex) const { return nodes_[vertex].is_late; }

  /// Returns the constraints that this column frees. One with `single_rows` and at most two entries is an
  /// edge.
  VertexSpan eliminate(Span<const Coupling> column, bool single_rows);

 private:
  struct Node {
    Vertex parent = 0;
    double ratio = 1;    ///< |y| here over |y| at the parent; under the ground, how much errors grow.
    Offset missing = 0;  ///< At a root: the couplings of its group to vertices that are yet to go.
    bool is_late = false;
  };

  /// A group, and how strongly a column acts on its root.
  struct End {
    Vertex root;
    double strength;
  };

  End end_of(const Coupling& coupling);
  void join(End freed, End kept);

  Vertex ground_;
  std::vector<Node> nodes_;  ///< By vertex, then the ground.
  VertexList freed_;
};

}  // namespace terrace::detail
