#include "levelnd/reordering/changes.hpp"

#include <stdexcept>
#include <string>

namespace terrace::detail {
namespace {

void invert(VertexSpan old_of_vertex, Changes& changes) {
  const Vertex old_size = count_of(changes.vertex_of_old);
  changes.gone_count = old_size;
  for (Vertex vertex = 0; vertex < count_of(old_of_vertex); ++vertex) {
    const Vertex old = old_of_vertex[vertex];
    if (old == kNoVertex) continue;
    const bool is_in_range = old >= 0 && old < old_size;
    if (!is_in_range || changes.vertex_of_old[old] != kNoVertex) {
      throw std::invalid_argument("the map names old vertex " + std::to_string(old) +
                                  (is_in_range ? " twice"
                                               : ", but the last graph had " + std::to_string(old_size) +
                                                     " vertices, counted from 0"));
    }
    changes.vertex_of_old[old] = vertex;
    changes.keeps_numbers &= old == vertex;
    --changes.gone_count;
  }
}

/// Rows are sorted, so one pass compares them if the renumbering keeps the order of the vertices.
bool is_same_row(VertexSpan old_row, VertexSpan row, const VertexList& vertex_of_old) {
  const auto is_in_place = [&](Vertex old, Vertex vertex) { return vertex_of_old[old] == vertex; };
  const auto is_anywhere = [&](Vertex old) {
    return std::binary_search(row.begin(), row.end(), vertex_of_old[old]);
  };
  return std::equal(old_row.begin(), old_row.end(), row.begin(), is_in_place) ||
         std::all_of(old_row.begin(), old_row.end(), is_anywhere);
}

}  // namespace

Changes find_changes(const GraphView& old, const GraphView& graph, VertexSpan old_of_vertex) {
  if (count_of(old_of_vertex) != graph.size) {
    throw std::invalid_argument("the map has " + std::to_string(old_of_vertex.size()) +
                                " entries, but the graph has " + std::to_string(graph.size) + " vertices");
  }
  Changes changes{VertexList(old.size, kNoVertex), {}};
  invert(old_of_vertex, changes);
  const bool is_plain = changes.keeps_numbers && changes.gone_count == 0;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const Vertex before = old_of_vertex[vertex];
    bool is_same = before != kNoVertex && old.weights[before] == graph.weights[vertex] &&
                   old.degree(before) == graph.degree(vertex);
    if (is_same) {
      const VertexSpan row = graph.neighbors(vertex);
      is_same = is_plain ? std::equal(row.begin(), row.end(), old.neighbors(before).begin())
                         : is_same_row(old.neighbors(before), row, changes.vertex_of_old);
    }
    if (is_same) continue;
    changes.touched.push_back(vertex);
    changes.has_new_weights |= before != kNoVertex && old.weights[before] != graph.weights[vertex];
  }
  return changes;
}

std::vector<Vertex> match_by_rows(const GraphView& old, const GraphView& graph) {
  std::vector<Vertex> old_of_vertex(graph.size, kNoVertex);
  Offset row = 0;
  Offset old_row = 0;
  for (Vertex vertex = 0, before = 0; vertex < graph.size; row += graph.weights[vertex++]) {
    while (before < old.size && old_row < row) old_row += old.weights[before++];
    if (before < old.size && old_row == row) old_of_vertex[vertex] = before;
  }
  return old_of_vertex;
}

}  // namespace terrace::detail
