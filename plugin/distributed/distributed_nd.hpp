#pragma once

#include <functional>

#include "distributed/graph/pattern_rows.hpp"
#include "levelnd/policy/distributed_rules.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::detail {

/// One rank's consecutive rows of a square matrix, in whole blocks.
struct DistributedMatrix {
  Vertex own_rows = 0;
  Weight block_size = 1;
  std::function<void(PatternRows&)> read;
};

struct DistributedLimits {
  Vertex least_rows = least_distributed_rows();
  /// With more arcs, a graph is cut across the ranks even where distances say little, since no rank might
  /// hold it.
  Offset most_gathered_arcs = Offset{1} << 31U;
  bool gathers_small_cuts = true;  ///< Without that, small graphs show what large ones do.
};

struct DistributedOrder {
  /// Why the matrix is better gathered and ordered by level_nd; then the rest is empty. Otherwise null.
  const char* reason_to_gather = nullptr;
  std::vector<Vertex> old_rows = {};  ///< For each own new row.
  int piece_count = 0;
  double largest_share = 0;  ///< Of the rows, in one piece.
  // Only if asked for, and without the wavefront.
  FactorSize factor = {};
  Envelope band = {};
};

/// level_nd for a matrix that is spread over ranks. The result, and whether there is one, does not depend on
/// their number or their rows. Rank 0's options count, but for the threads, and `last` needs blocks of 1.
///
/// Collective. On an exception other than OtherRankFailed, the caller must call Ranks::give_up.
DistributedOrder distributed_level_nd(Ranks& ranks, const DistributedMatrix& matrix, const Options& options,
                                      bool measures, const DistributedLimits& limits = {});

}  // namespace terrace::detail
