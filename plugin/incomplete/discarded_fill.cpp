// The outline of mdf.
#include "terrace/discarded_fill.hpp"

#include "base/graph/rows.hpp"
#include "base/graph/scratch.hpp"
#include "base/graph/subgraph.hpp"
#include "envelope/plain_rcm.hpp"
#include "incomplete/contest.hpp"
#include "incomplete/schedule.hpp"

namespace terrace::detail {
namespace {

template <class Number>
Graph graph_of(const CsrMatrix<Number>& matrix) {
  return Graph::from_pattern(count_of(matrix.offsets) - 1, matrix.offsets.data(), matrix.columns.data());
}

Order rcm_order(const GraphView& graph) {
  const Buffer<Vertex> by_degree = vertices_by_degree(graph);
  const Buffer<Vertex> targets = rows_sorted_like(graph, by_degree);
  return plain_rcm(graph, {graph.size, graph.offsets, targets.data(), graph.weights}).order;
}

/// Adds the other triangle to a matrix that stores only one.
template <class Number>
void complete_if_half(CsrMatrix<Number>& matrix) {
  const Vertex size = count_of(matrix.offsets) - 1;
  const auto for_each_entry = [&](const auto& visit) {
    for (Vertex row = 0; row < size; ++row) {
      for (Offset entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry)
        visit(row, matrix.columns[entry], matrix.values[entry]);
    }
  };
  std::array<bool, 2> has_triangle{};
  for_each_entry(
      [&](Vertex row, Vertex column, Number /*value*/) { has_triangle[row < column] |= row != column; });
  if (has_triangle[0] == has_triangle[1]) return;
  const auto for_both_triangles = [&](const auto& visit) {
    for_each_entry([&](Vertex one, Vertex other, Number value) {
      visit(one, other, value);
      if (one != other) visit(other, one, conjugate(value));
    });
  };
  SparseRows rows = group_by_row(size, [&](const auto& emit) {
    for_both_triangles([&](Vertex row, Vertex column, Number /*value*/) { emit(row, column); });
  });
  std::vector<Offset> next = rows.offsets;
  std::vector<Number> values(rows.indices.size());
  for_both_triangles([&](Vertex row, Vertex /*column*/, Number value) { values[next[row]++] = value; });
  matrix = {std::move(rows.offsets), std::move(rows.indices), std::move(values)};
}

/// Whether ILU(0) takes so many steps for each entry that three trial factorisations would cost too much.
bool is_too_dense(const GraphView& graph) {
  constexpr Offset kMostStepsPerEntry = 500;
  Offset steps = 0;
  for (Vertex row = 0; row < graph.size; ++row) {
    if (graph.degree(row) <= kMostStepsPerEntry) continue;
    for (const Vertex neighbor : graph.neighbors(row))
      steps += std::min(graph.degree(row), graph.degree(neighbor));
  }
  return steps > kMostStepsPerEntry * graph.arc_count();
}

VertexList rows_of(VertexSpan blocks, VertexSpan starts) {
  VertexList rows;
  for (const Vertex block : blocks) {
    for (Vertex row = starts[block]; row < starts[block + 1]; ++row) rows.push_back(row);
  }
  return rows;
}

template <class Number>
Entrant<Number> greedy_order(const GraphMatrix<Number>& matrix, Terms terms) {
  IncompleteLu<Number> factor = terms == Terms::Moduli
                                    ? LeastDiscard<Number, Terms::Moduli>(matrix).factor()
                                    : LeastDiscard<Number, Terms::Squares>(matrix).factor();
  return {quickest_to_solve(matrix.graph.view(), factor.order()), std::move(factor)};
}

/// Holds the contest on a matrix that is numbered by `rcm`, and returns the winner in the caller's numbers.
template <class Propose>
VertexList best_order(VertexSpan rcm, const Propose& propose) {
  std::array<VertexList, 2> plain{VertexList(rcm.size()), VertexList(rcm.size())};
  for (Vertex row = 0; row < count_of(rcm); ++row) plain[0][rcm[row]] = plain[1][row] = row;
  VertexList order = winner(plain, propose);
  translate(order, rcm);
  return order;
}

template <class Number>
VertexList order_rows(const CsrMatrix<Number>& matrix, const GraphView& graph) {
  const Order rcm = rcm_order(graph);
  const GraphMatrix<Number> rows = on_graph(matrix, graph, rcm);
  return best_order(rcm, [&](Terms terms) { return greedy_order(rows, terms); });
}

/// The blocks are ordered by their norms (after Persson and Peraire), but the factors that compete are those
/// of the rows.
template <class Number>
VertexList order_blocks(const CsrMatrix<Number>& matrix, const GraphView& graph, VertexSpan starts) {
  const CsrMatrix<Number> norms = condensed(matrix, starts);
  Graph block_graph = graph_of(norms);
  std::vector<Weight> sizes(block_graph.size());
  std::transform(starts.begin() + 1, starts.end(), starts.begin(), sizes.begin(), std::minus<>());
  block_graph.set_weights(std::move(sizes));
  const Order block_rcm = rcm_order(view_of(block_graph));
  const GraphMatrix<Number> blocks = on_graph(norms, view_of(block_graph), block_rcm);
  const VertexList rcm = rows_of(block_rcm, starts);
  const GraphMatrix<Number> rows = on_graph(matrix, graph, rcm);
  VertexList renumbered_starts{0};
  std::partial_sum(blocks.graph.weights.begin(), blocks.graph.weights.end(),
                   std::back_inserter(renumbered_starts));
  return best_order(rcm, [&](Terms terms) {
    const VertexList block_order = greedy_order(blocks, terms).order;
    Entrant<Number> own{rows_of(block_order, renumbered_starts), IncompleteLu(rows)};
    own.factor.eliminate_all(own.order);
    return own;
  });
}

}  // namespace

template <class Number>
Permutation minimum_discarded_fill(CsrMatrix<Number> matrix, bool may_be_half) {
  if (may_be_half) complete_if_half(matrix);
  const Graph graph = graph_of(matrix);
  if (graph.edge_count() == 0 || is_too_dense(view_of(graph))) return Permutation::identity(graph.size());
  return with_arena(graph, [&] {
    scale_to_unit_diagonal(matrix);
    const VertexList starts = block_starts(matrix.offsets, matrix.columns.data());
    const VertexList order = count_of(starts) > graph.size() ? order_rows(matrix, view_of(graph))
                                                             : order_blocks(matrix, view_of(graph), starts);
    return permutation_of(order);
  });
}

template Permutation minimum_discarded_fill(CsrMatrix<double>, bool);
template Permutation minimum_discarded_fill(CsrMatrix<std::complex<double>>, bool);

}  // namespace terrace::detail
