#pragma once

#include <cmath>

#include "base/graph/graph_view.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {

/// An entry off the diagonal with its mirror, as seen from the entry's row.
struct EntryPair {
  Vertex neighbor = kNoVertex;
  double entry = 0;
  double mirror = 0;

  /// The geometric mean, so that a row that was zeroed for a boundary condition is coupled to nothing.
  [[nodiscard]] double mean() const { return std::sqrt(std::abs(entry)) * std::sqrt(std::abs(mirror)); }
  [[nodiscard]] double larger() const { return std::max(std::abs(entry), std::abs(mirror)); }
  [[nodiscard]] bool is_mutual() const { return entry != 0 && mirror != 0; }
};

/// A matrix's values, arranged by its graph. A single triangle stands for a symmetric matrix.
class ValuedGraph {
 public:
  /// The graph's rows must be sorted.
  ValuedGraph(const GraphView& graph, const Entries& entries);

  [[nodiscard]] Vertex size() const { return graph_.size; }
  [[nodiscard]] double diagonal(Vertex row) const { return diagonal_[row]; }
  [[nodiscard]] double mean_degree(VertexSpan rows) const {
    double sum = 0;
    for (const Vertex row : rows) sum += graph_.degree(row);
    return sum / count_of(rows);
  }

  /// Calls visit(EntryPair) for each neighbour of `row` for which the entry or its mirror is nonzero.
  template <class Visit>
  void for_each_entry_pair(Vertex row, const Visit& visit) const {
    for (Offset arc = graph_.offsets[row]; arc < graph_.offsets[row + 1]; ++arc) {
      if (entries_[arc] != 0 || mirrors_[arc] != 0)
        visit(EntryPair{graph_.targets[arc], entries_[arc], mirrors_[arc]});
    }
  }

  /// Calls visit(neighbor, EntryPair::mean) for the same neighbours.
  template <class Visit>
  void for_each_mean(Vertex row, const Visit& visit) const {
    for_each_entry_pair(row, [&](const EntryPair& pair) { visit(pair.neighbor, pair.mean()); });
  }

 private:
  GraphView graph_;
  std::vector<double> diagonal_;
  std::vector<double> entries_;  ///< By arc.
  std::vector<double> mirrors_;
};

}  // namespace terrace::detail
