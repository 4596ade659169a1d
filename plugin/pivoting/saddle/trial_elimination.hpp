#pragma once

#include "pivoting/saddle/valued_graph.hpp"

namespace terrace::detail {

/// Factors a small principal submatrix row by row, to see which pivots vanish.
class TrialElimination {
 public:
  explicit TrialElimination(const ValuedGraph& matrix)
      : matrix_(matrix), step_of_(matrix.size(), kNoVertex) {}

  /// Forgets the rows so far.
  void restart();
  /// Adds `row` to the submatrix, unless its pivot is at most `least_share` of the terms that made it. The
  /// time grows with the rows so far.
  bool eliminate(Vertex row, double least_share);

 private:
  /// L(later, earlier) and U(earlier, later) of the factorisation L D U, and the other of those two steps.
  struct Multipliers {
    Vertex step;
    double lower;
    double upper;
  };

  struct Step {
    Vertex row;
    double pivot;
    std::vector<Multipliers> later;
  };

  const ValuedGraph& matrix_;
  VertexList step_of_;
  std::vector<Step> steps_;
  std::vector<Multipliers> earlier_;               ///< Of the row in hand.
  std::vector<std::pair<double, double>> border_;  ///< By step: the entries of that row, and of its column.
};

}  // namespace terrace::detail
