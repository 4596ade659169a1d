#pragma once

#include "pivoting/saddle/valued_graph.hpp"

namespace terrace::detail {

/// Factors a small principal submatrix row by row, to see which pivots vanish.
class TrialElimination {
 public:
  explicit TrialElimination(const ValuedGraph& matrix)
      : matrix_(matrix), step_of_(matrix.size(), kNoVertex) {}

  /// Starts again with an empty submatrix.
  void restart();
  /// Adds `row` to the submatrix, or returns false if its pivot is at most `least_share` of the terms that
  /// were subtracted from it. The time grows with the size of the submatrix.
  bool eliminate(Vertex row, double least_share);

 private:
  /// L(later, earlier) and U(earlier, later) of the factorisation L D U. In Step::later, `step` is the later
  /// of the two steps, and in `earlier_` it is the earlier one.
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
  std::vector<Multipliers> earlier_;               ///< The multipliers of the row being added.
  std::vector<std::pair<double, double>> border_;  ///< By step: the entries of the new row and column.
};

}  // namespace terrace::detail
