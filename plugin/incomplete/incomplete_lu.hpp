#pragma once

#include <limits>
#include "incomplete/graph_matrix.hpp"

namespace terrace::detail {

/// ILU(0), one pivot at a time and in any order.
template <class Number>
class IncompleteLu {
 public:
  explicit IncompleteLu(const GraphMatrix<Number>& matrix)
      : matrix_(matrix),
        graph_(matrix.graph.view()),
        pivot_row_(graph_.size + Offset{1}, 0),
        later_(graph_.arc_count() / 2 + 1) {
    order_.reserve(graph_.size);
    ends_.reserve(graph_.size + Offset{1});
    restart();
  }

  void restart() {
    values_ = matrix_.values;
    diagonal_ = matrix_.diagonal;
    is_eliminated_.assign(graph_.size, 0);
    order_.clear();
    ends_.assign(1, 0);
    discarded_ = 0;
  }

  [[nodiscard]] Number value(Offset arc) const { return values_[arc]; }
  [[nodiscard]] Number diagonal(Vertex row) const { return diagonal_[row]; }
  [[nodiscard]] const VertexList& order() const { return order_; }

  [[nodiscard]] const GraphMatrix<Number>& matrix() const { return matrix_; }
  /// The sum of the squares of all terms that fell outside the pattern.
  [[nodiscard]] double discarded() const { return discarded_; }

  /// Returns the arcs from the pivot to the rows that are still to be eliminated.
  Span<const Offset> eliminate(Vertex pivot) {
    Offset end = ends_.back();
    for (Offset arc = graph_.offsets[pivot]; arc < graph_.offsets[pivot + 1]; ++arc) {
      later_[end] = arc;
      end += 1 - is_eliminated_[graph_.targets[arc]];
    }
    is_eliminated_[pivot] = 1;
    order_.push_back(pivot);
    ends_.push_back(end);
    const Span<const Offset> arcs = later_arcs(count_of(order_) - 1);
    // The norms of blocks say too little about their products to be updated.
    if (graph_.weights[pivot] > 1) return arcs;
    const Number inverse = reciprocal(diagonal_[pivot]);
    double squares = 0;
    for (const Offset arc : arcs) squares += square(pivot_row_[graph_.targets[arc]] = values_[arc]);
    for (const Offset arc : arcs) {
      const Number multiplier = values_[matrix_.mirror_of(arc)] * inverse;
      diagonal_[graph_.targets[arc]] -= multiplier * values_[arc];
      const double kept = square(values_[arc]) + subtract_pivot_row(graph_.targets[arc], multiplier, arcs);
      discarded_ += square(multiplier) * std::max(0.0, squares - kept);
    }
    for (const Offset arc : arcs) pivot_row_[graph_.targets[arc]] = 0;
    return arcs;
  }

  /// Stops and returns false once discarded() has passed the limit.
  bool eliminate_all(VertexSpan order, double limit = std::numeric_limits<double>::infinity()) {
    for (const Vertex pivot : order) {
      eliminate(pivot);
      if (discarded_ > limit) return false;
    }
    return true;
  }

  /// Overwrites `vector` with the solution. All rows must have been eliminated.
  void solve(Buffer<Number>& vector) const {
    for (Vertex step = 0; step < graph_.size; ++step) {
      const Number scaled = vector[order_[step]] * reciprocal(diagonal_[order_[step]]);
      for (const Offset arc : later_arcs(step))
        vector[graph_.targets[arc]] -= values_[matrix_.mirror_of(arc)] * scaled;
    }
    for (Vertex step = graph_.size - 1; step >= 0; --step) {
      Number sum = vector[order_[step]];
      for (const Offset arc : later_arcs(step)) sum -= values_[arc] * vector[graph_.targets[arc]];
      vector[order_[step]] = sum * reciprocal(diagonal_[order_[step]]);
    }
  }

 private:
  /// That of 0 counts as 0, so that one zero pivot does not spoil all later rows.
  static Number reciprocal(Number value) {
    return square(value) == 0 ? 0 : conjugate(value) * (1 / square(value));
  }

  [[nodiscard]] Span<const Offset> later_arcs(Vertex step) const {
    return {later_.data() + ends_[step], later_.data() + ends_[step + 1]};
  }

  /// Returns the sum of squares of those entries of the pivot's row that `row` has room for.
  double subtract_pivot_row(Vertex row, Number multiplier, Span<const Offset> arcs) {
    double kept = 0;
    const auto subtract = [&](Offset arc) {
      const Number above = pivot_row_[matrix_.columns[arc]];
      values_[arc] -= multiplier * above;
      kept += square(above);
    };
    matrix_.for_each_possible_match(row, arcs, subtract);
    return kept;
  }

  const GraphMatrix<Number>& matrix_;
  GraphView graph_;
  Buffer<Number> values_;
  Buffer<Number> diagonal_;
  Buffer<Number> pivot_row_;  ///< By column; 0 between pivots.
  VertexFlags is_eliminated_;
  VertexList order_;
  Buffer<Offset> later_;  ///< What eliminate() has returned, step after step.
  Buffer<Offset> ends_;
  double discarded_ = 0;
};

}  // namespace terrace::detail
