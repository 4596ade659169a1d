#pragma once

#include <memory>
#include <vector>

#include "base/levels/search.hpp"
#include "levelnd/policy/facts.hpp"
#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

/// Turns weights into what a cut should balance. Each column of a piece also fills the rows of the boundary
/// next to it, so `boundary_share` of the total load goes to the vertices that touch the boundary.
class LoadScale {
 public:
  LoadScale(double total_weight, double total_boundary, double boundary_share);

  [[nodiscard]] Weight load_of(Weight weight, float boundary) const {
    return 1 + static_cast<Weight>(per_weight_ * static_cast<float>(weight) + per_boundary_ * boundary);
  }

 private:
  float per_weight_;
  float per_boundary_;
};

/// Chooses up to `count` of a piece's searches for one `side` of its cut to reuse, and returns their indices.
/// `source_sides` holds the side on which each search started.
std::vector<int> searches_to_inherit(Span<const Side> source_sides, Side side, int count);

/// A subgraph that is still to be ordered.
struct Piece {
  VertexList vertices;  ///< By their numbers in the whole graph.
  GraphView graph;      ///< On `vertices`; empty for a leaf, which is not cut any further.
  /// Owns the arrays of `graph`. All attempts use one copy for the root piece.
  std::shared_ptr<const LocalGraph> storage;
  Buffer<float> boundary;  ///< By vertex: its share of the weight of the separators around the piece.
  std::vector<Distances> searches;  ///< Distances inherited from an enclosing piece, for finding level sets.

  /// The piece on `vertices` of the graph `whole`. `around` lists the vertices of its boundary.
  static Piece of(const GraphView& whole, VertexList vertices, VertexSpan around);

  [[nodiscard]] Vertex size() const { return count_of(vertices); }
  [[nodiscard]] PieceSize measure() const;
  [[nodiscard]] bool is_leaf() const { return graph.size == 0; }

  /// See LoadScale.
  [[nodiscard]] Buffer<Weight> loads(double total_boundary, double boundary_share) const;

  /// The two sides of `cut`. A side of at most `leaf_size` vertices is a leaf. The others take over up to
  /// `inherited` of the searches.
  [[nodiscard]] std::vector<Piece> sides(const Bisection& cut, const std::vector<Distances>& sources,
                                         int inherited, Vertex leaf_size) const;

  /// The connected components, with the small ones packed together into leaves.
  [[nodiscard]] std::vector<Piece> components(Vertex leaf_size) const;
};

}  // namespace terrace::detail
