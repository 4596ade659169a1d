#pragma once

#include <limits>
#include <vector>

#include "base/support/random.hpp"
#include "levelnd/elimination/minimum_fill.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/reduction/reduced_graph.hpp"

namespace terrace::detail {

/// A dissected piece. It is "settled" once it has an order of its own. One that is not is ordered along with
/// the nearest settled one above it, which saves building its boundary.
struct Subtree {
  Depth depth = 0;
  Vertex size = 0;
  VertexList separator;  ///< All vertices of a leaf; none where the piece fell apart by itself.
  std::vector<Subtree> children;

  // The order: that of each of `earlier`, which are descendants, and then `last`.
  std::vector<const Subtree*> earlier;
  Elimination last;
  double flops = std::numeric_limits<double>::infinity();
  double path = 0;  ///< See Elimination::path.

  bool is_exact = true;     ///< Otherwise `flops` is an estimate, and `last` has only its order.
  double greedy_ratio = 0;  ///< Greedy flops over dissected flops, where that was last tried below here.

  [[nodiscard]] bool has_order() const { return flops < std::numeric_limits<double>::infinity(); }

  /// Finds the order, once the children are done. The candidates are each separator after its two sides,
  /// several levels of separators ordered together (multisection), and no dissection at all; their flops are
  /// exact, so the choice is safe.
  void choose_order(MinimumFill& greedy, const AssemblyEffort& effort);

  /// The same for a piece with no separator above it. It also anneals the separators between its subtrees of
  /// up to `subdomain_size` vertices, which must be settled.
  void order_component(MinimumFill& greedy, const AssemblyEffort& effort, Vertex subdomain_size,
                       Random random);

  /// Starts from a greedy order of the whole piece, which the dissection then has to beat.
  void try_greedily(VertexSets stages, MinimumFill& greedy);

  [[nodiscard]] CostedOrder order() const;
};

}  // namespace terrace::detail
