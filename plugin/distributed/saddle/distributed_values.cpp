#include "distributed/saddle/distributed_values.hpp"

#include "distributed/graph/pattern_rows.hpp"

namespace terrace::detail {
namespace {

DistributedGraph nonzero_pattern(Ranks& ranks, Vertex own_rows, const Entries& entries) {
  PatternRows rows(ranks, own_rows, 1);
  VertexList columns;
  Vertex closed = 0;
  const auto close_rows_before = [&](Vertex row) {
    for (; closed < row; ++closed) {
      rows.add_row(columns.data(), count_of(columns));
      columns.clear();
    }
  };
  entries([&](Vertex row, Vertex column, double value) {
    close_rows_before(row);
    if (value != 0) columns.push_back(column);
  });
  close_rows_before(own_rows);
  return rows.finish();
}

/// Finds the arc of an entry. It tries `guess` first, which is right if the columns come in sorted order.
Offset arc_of(const DistributedGraph& graph, Vertex row, Vertex column, Offset guess) {
  const GraphView view = graph.view();
  if (guess >= view.offsets[row] && guess < view.offsets[row + 1] &&
      graph.global_number(view.targets[guess]) == column)
    return guess;
  const VertexSpan around = view.neighbors(row);
  return std::partition_point(around.begin(), around.end(),
                              [&](Vertex other) { return graph.global_number(other) < column; }) -
         view.targets;
}

}  // namespace

DistributedValues::DistributedValues(Ranks& ranks, Vertex own_rows, const Entries& entries)
    : graph(nonzero_pattern(ranks, own_rows, entries)),
      diagonal_entries(graph.local_count(), 0),
      means(graph.view().arc_count(), 0) {
  Offset arc = -1;
  entries([&](Vertex row, Vertex column, double value) {
    if (column == graph.global_number(row)) {
      diagonal_entries[row] = value;
    } else if (value != 0) {
      means[arc = arc_of(graph, row, column, arc + 1)] = std::sqrt(std::abs(value));
    }
  });
  graph.update_ghosts(diagonal_entries);
  struct Mirror {
    Vertex row;
    float root;  ///< The square root of the entry's absolute value.
  };
  const GraphView view = graph.view();
  const Buckets<Mirror> mirrors = ranks.exchange(Buckets<Mirror>::of(ranks.count(), [&](const auto& add) {
    for (Offset own = 0; own < view.arc_count(); ++own) {
      const Vertex number = graph.global_number(view.targets[own]);
      add(graph.layout().owner_of(number),
          {number, static_cast<float>(std::min<double>(means[own], std::numeric_limits<float>::max()))});
    }
  }));
  // The mirror entries arrive sorted by the row that sent them, which is the order of each row's arcs here.
  Buffer<Offset> next(view.offsets, view.offsets + view.size);
  for (const Mirror& mirror : mirrors.items) means[next[graph.own_vertex(mirror.row)]++] *= mirror.root;
}

}  // namespace terrace::detail
