#pragma once

#include "terrace/graph.hpp"

namespace terrace {

/// The graph of A^T A for the zero-based (row, column) entries of a matrix of any shape.
///
/// A row joins all its columns, so dense rows are left out: those longer than 10 sqrt(columns), and then
/// the longest ones until the rest make at most 200 products for each entry of A.
Graph column_graph(std::int64_t rows, std::int64_t columns,
                   const std::vector<std::pair<Vertex, Vertex>>& entries);

}  // namespace terrace
