#include "pivoting/saddle/bodies.hpp"

#include "base/symbolic/elimination_tree.hpp"
#include "pivoting/saddle/tiers.hpp"

namespace terrace::detail {
namespace {

/// Returns a union-find forest of the bodies. Rows of A are joined by their entries, and constraints by a
/// common neighbour in the tier below.
VertexList joined_rows(const ValuedGraph& matrix, VertexSpan tiers) {
  VertexList link(matrix.size());
  std::iota(link.begin(), link.end(), 0);
  const auto join = [&](Vertex one, Vertex other) {
    const Vertex root = find_root(link.data(), other);
    link[find_root(link.data(), one)] = root;
  };
  for (Vertex row = 0; row < matrix.size(); ++row) {
    Vertex last_constraint = kNoVertex;
    matrix.for_each_entry_pair(row, [&](const EntryPair& pair) {
      if (!pair.is_mutual() || tiers[row] == kNoTier || tiers[pair.neighbor] == kNoTier) return;
      if (tiers[pair.neighbor] > tiers[row]) {
        if (last_constraint != kNoVertex) join(pair.neighbor, last_constraint);
        last_constraint = pair.neighbor;
      } else if (tiers[row] == 0 && (matrix.diagonal(row) > 0) == (matrix.diagonal(pair.neighbor) > 0)) {
        join(row, pair.neighbor);
      }
    });
  }
  return link;
}

}  // namespace

Bodies::Bodies(const ValuedGraph& matrix, VertexSpan tiers, VertexSpan order)
    : body_of(matrix.size(), kNoVertex) {
  VertexList link = joined_rows(matrix, tiers);
  VertexList body_at;
  Vertex bodies = 0;
  for (const Vertex row : order) {
    Vertex& body = body_of[find_root(link.data(), row)];
    if (body == kNoVertex) body = bodies++;
    body_at.push_back(body_of[row] = body);
  }
  rows = VertexSets::from_labels(body_at, bodies);
  for (Vertex& place : rows.members()) place = order[place];

  VertexList last_supported(matrix.size(), kNoVertex);
  for (Vertex body = 0; body < bodies; ++body) {
    for (const Vertex row : rows[body]) {
      matrix.for_each_entry_pair(row, [&](const EntryPair& pair) {
        const Vertex other = pair.neighbor;
        const bool is_support = tiers[row] == 0 ? body_of[other] != body : tiers[other] > tiers[row];
        if (is_support && pair.is_mutual() && std::exchange(last_supported[other], body) != body)
          supports.add(other);
      });
    }
    supports.close();
  }
}

}  // namespace terrace::detail
