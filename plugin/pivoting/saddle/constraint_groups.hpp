// Suppose that the rows P of A and the constraints C have been eliminated. No pivot has vanished if A[P, P]
// is definite and B[C, P] has full rank. The anchors of floating bodies ensure the first condition. Two rules
// ensure the second without factoring B:
//
// 1. A constraint all of whose neighbours are in P adds its whole row of B, independent by assumption.
// 2. A column of B with at most two entries joins two groups of constraints, as an edge joins two trees.
//    The edges of a group leave a single null vector y, so all its members but one, its root, may be
//    eliminated. A column with one entry joins a group to the ground, which holds nothing back.
//
// Only rule 1 applies to Stokes elements, and it adds little fill there. Rule 2 is de Niet and Wubs's rule
// for F-matrices, with pivoting on y. In mixed Poisson problems it holds back one pressure for each
// subdomain, where rule 1 would hold back two for each separator face.
#pragma once

#include "pivoting/saddle/couplings.hpp"

namespace terrace::detail {

/// Tells when each constraint may be eliminated, as the columns of B are eliminated one by one.
class ConstraintGroups {
 public:
  /// The constraints have numbers below `count`.
  explicit ConstraintGroups(Vertex count);

  /// Announces one entry of B. Returns whether it is the constraint's first.
  bool expect(Vertex constraint) { return nodes_[constraint].missing++ == 0; }
  /// Records that the vertex is an anchor, or waits for one.
  void mark_late(Vertex vertex) { nodes_[vertex].is_late = true; }
  [[nodiscard]] bool is_late(Vertex vertex) const { return nodes_[vertex].is_late; }

  /// Eliminates a column, and returns the constraints that may now follow. Rule 2 applies only with
  /// `single_rows`, which says that the column and its constraints are single rows and not blocks.
  VertexSpan eliminate(Span<const Coupling> column, bool single_rows);

 private:
  struct Node {
    Vertex parent = 0;
    double ratio = 1;    ///< |y| here over |y| at the parent. In the ground's group, the growth of errors.
    Offset missing = 0;  ///< At a root: the group's couplings to columns that are not yet eliminated.
    bool is_late = false;
  };

  /// One end of an edge: the root of a group, and how strongly the column acts on that root.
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
