#pragma once

#include <limits>
#include <vector>

#include "base/support/random.hpp"
#include "levelnd/elimination/minimum_fill.hpp"
#include "levelnd/policy/presets.hpp"
#include "levelnd/reduction/reduced_graph.hpp"

namespace terrace::detail {

/// A dissected piece. It need not have an order of its own: a subtree without one is ordered as part of its
/// nearest ancestor that has one, which saves building its boundary.
struct Subtree {
  Depth depth = 0;
  Vertex size = 0;
  VertexList separator;  ///< In a leaf, all its vertices. Empty if the children are the piece's components.
  std::vector<Subtree> children;

  // The subtree's order consists of the orders of the descendants in `earlier`, followed by `last`.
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

  /// As choose_order, for a piece with no separator above it. It also anneals the order of the separators
  /// between its subtrees of up to `subdomain_size` vertices, each of which must already have an order.
  void order_component(MinimumFill& greedy, const AssemblyEffort& effort, Vertex subdomain_size,
                       Random random);

  /// Starts from a greedy order of the whole piece, which the dissection then has to beat.
  void try_greedily(VertexSets stages, MinimumFill& greedy);

  [[nodiscard]] CostedOrder order() const;
};

}  // namespace terrace::detail
