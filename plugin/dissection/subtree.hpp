#pragma once

#include <limits>
#include <vector>

#include "dissection/effort.hpp"
#include "elimination/minimum_fill.hpp"

namespace terrace::detail {

/// A dissected piece and the best order found for it.
struct Subtree {
  Depth depth = 0;
  VertexList separator;  ///< All vertices of a leaf; none where the piece fell apart by itself.
  std::vector<Subtree> children;

  // The order: that of each of `earlier`, which are descendants, and then `last`.
  std::vector<const Subtree*> earlier;
  Elimination last;
  double flops = std::numeric_limits<double>::infinity();
  double path = 0;  ///< See Elimination::path.

  int height = 0;           ///< In separators.
  double greedy_ratio = 0;  ///< Greedy flops over dissected flops, where that was last tried below here.

  /// Finds the order, once the children have theirs. The candidates are the separator after its two
  /// sides, several levels of separators ordered together (multisection), and no dissection at all;
  /// their flops are exact, so the choice is safe.
  void choose_order(MinimumFill& greedy, const AssemblyEffort& effort);

  /// Starts from a greedy order of the whole piece, which the dissection then has to beat.
  void try_undissected(VertexSpan vertices, MinimumFill& greedy);

  void append_order(VertexList& order) const;
};

}  // namespace terrace::detail
