#pragma once

#include "base/graph/graph_view.hpp"
#include "terrace/discarded_fill.hpp"

namespace terrace::detail {

// Unlike the standard library's functions, these round the same way everywhere.

inline double square(double value) {
  return value * value;
}

inline double square(const std::complex<double>& value) {
  return square(value.real()) + square(value.imag());
}

inline double magnitude(double value) {
  return std::abs(value);
}

inline double magnitude(const std::complex<double>& value) {
  return std::sqrt(square(value));
}

inline double conjugate(double value) {
  return value;
}

inline std::complex<double> conjugate(const std::complex<double>& value) {
  return std::conj(value);
}

/// A matrix whose entries lie on the arcs of its graph, so that a column is read as quickly as a row.
template <class Number>
struct GraphMatrix {
  LocalGraph graph;        ///< Its rows are sorted.
  Buffer<Vertex> mirrors;  ///< By arc: the place of the opposite arc in its row.
  /// By arc: its target, or the size of the graph if the matrix stores only the opposite entry.
  Buffer<Vertex> columns;
  Buffer<Number> values;  ///< By arc.
  Buffer<Number> diagonal;

  [[nodiscard]] Offset mirror_of(Offset arc) const {
    return graph.offsets[graph.targets[arc]] + mirrors[arc];
  }

  /// Calls visit(arc) for each arc of `row` that ends where one of `others` ends, and perhaps for more. A
  /// much longer row is searched instead of read, so that dense rows do not take quadratic time.
  template <class Arcs, class Visit>
  void for_each_possible_match(Vertex row, const Arcs& others, const Visit& visit) const {
    constexpr Offset kReadsPerSearch = 32;
    const Offset first = graph.offsets[row];
    const Offset end = graph.offsets[row + 1];
    if (end - first <= kReadsPerSearch * static_cast<Offset>(others.size())) {
      for (Offset arc = first; arc < end; ++arc) visit(arc);
      return;
    }
    const Vertex* targets = graph.targets.data();
    for (const Offset other : others) {
      const Offset arc = std::lower_bound(targets + first, targets + end, targets[other]) - targets;
      if (arc < end && targets[arc] == targets[other]) visit(arc);
    }
  }
};

/// Scales the rows and columns so that the diagonal entries have modulus 1. Entries that are not finite
/// become 0.
template <class Number>
void scale_to_unit_diagonal(CsrMatrix<Number>& matrix);

/// `matrix`, whose graph is `graph`, with its rows and columns in `order`.
template <class Number>
GraphMatrix<Number> on_graph(const CsrMatrix<Number>& matrix, const GraphView& graph, VertexSpan order);

/// The first row of each block, and then the size. A block is a run of rows with the same pattern, and so
/// holds PETSc's inodes and blocks whole.
VertexList block_starts(const std::vector<Offset>& offsets, const Vertex* columns);

/// A matrix with one entry for each block: its Frobenius norm, with the sign of its first entry.
template <class Number>
CsrMatrix<Number> condensed(const CsrMatrix<Number>& matrix, VertexSpan starts);

}  // namespace terrace::detail
