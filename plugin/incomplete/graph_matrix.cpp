#include "incomplete/graph_matrix.hpp"

#include <cmath>

#include "base/graph/subgraph.hpp"

namespace terrace::detail {

template <class Number>
void scale_to_unit_diagonal(CsrMatrix<Number>& matrix) {
  const Vertex size = count_of(matrix.offsets) - 1;
  Buffer<double> scales(size);
  for (Vertex row = 0; row < size; ++row) {
    Number diagonal = 0;
    double largest = 0;
    for (Offset entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry) {
      if (!std::isfinite(magnitude(matrix.values[entry]))) matrix.values[entry] = 0;
      if (matrix.columns[entry] == row) diagonal += matrix.values[entry];
      largest = std::max(largest, magnitude(matrix.values[entry]));
    }
    scales[row] = largest == 0 ? 1 : 1 / std::sqrt(diagonal == 0.0 ? largest : magnitude(diagonal));
  }
  for (Vertex row = 0; row < size; ++row) {
    for (Offset entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry)
      matrix.values[entry] *= scales[row] * scales[matrix.columns[entry]];
  }
}

// The rows are made in turn, and each is appended to those of its neighbours, which therefore come out
// sorted.
template <class Number>
GraphMatrix<Number> on_graph(const CsrMatrix<Number>& matrix, const GraphView& graph, VertexSpan order) {
  const Offset arcs = graph.arc_count();
  GraphMatrix<Number> result{LocalGraph(graph.size, arcs), Buffer<Vertex>(arcs),
                             Buffer<Vertex>(arcs, graph.size), Buffer<Number>(arcs, 0),
                             Buffer<Number>(graph.size, 0)};
  const Buffer<Vertex> position = positions_in(order, graph.size);
  Buffer<Offset>& offsets = result.graph.offsets;
  for (Vertex row = 0; row < graph.size; ++row) {
    offsets[row + 1] = offsets[row] + graph.degree(order[row]);
    result.graph.weights[row] = graph.weights[order[row]];
  }
  Buffer<Offset> next = offsets;
  for (Vertex row = 0; row < graph.size; ++row) {
    for (const Vertex neighbor : graph.neighbors(order[row]))
      result.graph.targets[next[position[neighbor]]++] = row;
  }
  Buffer<Offset>& arc_to = next;
  VertexList seen(graph.size);
  for (Vertex row = 0; row < graph.size; ++row) {
    for (Offset arc = offsets[row]; arc < offsets[row + 1]; ++arc) {
      arc_to[result.graph.targets[arc]] = arc;
      result.mirrors[arc] = seen[result.graph.targets[arc]]++;
    }
    for (Offset entry = matrix.offsets[order[row]]; entry < matrix.offsets[order[row] + 1]; ++entry) {
      const Vertex column = position[matrix.columns[entry]];
      (column == row ? result.diagonal[row] : result.values[arc_to[column]]) += matrix.values[entry];
      if (column != row) result.columns[arc_to[column]] = column;
    }
  }
  return result;
}

VertexList block_starts(const std::vector<Offset>& offsets, const Vertex* columns) {
  return select(count_of(offsets), [&](Vertex row) {
    return row == 0 || row + 1 == count_of(offsets) ||
           !std::equal(columns + offsets[row - 1], columns + offsets[row], columns + offsets[row],
                       columns + offsets[row + 1]);
  });
}

template <class Number>
CsrMatrix<Number> condensed(const CsrMatrix<Number>& matrix, VertexSpan starts) {
  const Vertex count = count_of(starts) - 1;
  Buffer<Vertex> block_of;
  for (Vertex block = 0; block < count; ++block) block_of.resize(starts[block + 1], block);
  CsrMatrix<Number> result;
  Buffer<Offset> place(count, -1);
  for (Vertex block = 0; block < count; ++block) {
    for (Offset entry = matrix.offsets[starts[block]]; entry < matrix.offsets[starts[block + 1]]; ++entry) {
      const Vertex column = block_of[matrix.columns[entry]];
      if (place[column] < result.offsets.back()) {
        place[column] = static_cast<Offset>(result.columns.size());
        result.columns.push_back(column);
        result.values.push_back(0);
      }
      Number& norm = result.values[place[column]];
      norm = norm == 0.0 ? matrix.values[entry]
                         : norm * std::sqrt(1 + square(matrix.values[entry]) / square(norm));
    }
    result.offsets.push_back(static_cast<Offset>(result.columns.size()));
  }
  return result;
}

using Complex = std::complex<double>;
template void scale_to_unit_diagonal(CsrMatrix<double>&);
template void scale_to_unit_diagonal(CsrMatrix<Complex>&);
template GraphMatrix<double> on_graph(const CsrMatrix<double>&, const GraphView&, VertexSpan);
template GraphMatrix<Complex> on_graph(const CsrMatrix<Complex>&, const GraphView&, VertexSpan);
template CsrMatrix<double> condensed(const CsrMatrix<double>&, VertexSpan);
template CsrMatrix<Complex> condensed(const CsrMatrix<Complex>&, VertexSpan);

}  // namespace terrace::detail
