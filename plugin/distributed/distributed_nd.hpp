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
  /// A graph with more arcs may not fit on one rank, so it is cut across the ranks even if the cuts are poor.
  Offset most_gathered_arcs = Offset{1} << 31U;
  bool gathers_small_cuts = true;  ///< Tests turn this off, so that small graphs are cut as large ones are.
};

struct DistributedOrder {
  /// Null, or why the matrix should be gathered and ordered by level_nd. The other fields are then empty.
  const char* reason_to_gather = nullptr;
  std::vector<Vertex> old_rows = {};  ///< The old global row of each new row that this rank owns.
  int piece_count = 0;
  double largest_share = 0;  ///< The share of the rows that lie in the largest piece.
  // These two are set only if `wants_metrics` is true. The wavefront is not measured.
  FactorSize factor = {};
  Envelope band = {};
};

/// level_nd for a matrix that is distributed over ranks. Neither the order nor the decision to gather depends
/// on the number of ranks or on the layout of the rows. All options but `threads` are taken from rank 0.
/// Options::last needs a block size of 1.
///
/// Collective. On an exception other than OtherRankFailed, the caller must call Ranks::give_up.
DistributedOrder distributed_level_nd(Ranks& ranks, const DistributedMatrix& matrix, const Options& options,
                                      bool wants_metrics, const DistributedLimits& limits = {});

}  // namespace terrace::detail
