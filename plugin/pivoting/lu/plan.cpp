// The choice of an order for LU. docs/design.md explains it.
#include <cmath>
#include <optional>

#include "base/graph/invariants.hpp"
#include "base/graph/scratch.hpp"
#include "base/support/assertion.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/dissection/level_nd.hpp"
#include "levelnd/elimination/amd.hpp"
#include "levelnd/policy/facts.hpp"
#include "pivoting/lu/matched_pattern.hpp"
#include "pivoting/lu/matching.hpp"
#include "terrace/column_graph.hpp"
#include "terrace/saddle_point.hpp"

namespace terrace::detail {
namespace {

/// A rival order is worth computing and counting if the factorisation takes more than this many flops for
/// each visit of one pass over the graph.
constexpr double kFlopsForRival = 100;
/// Constraints can be placed only if this share of the entries have a mirror entry.
constexpr double kLeastSymmetry = 0.8;
/// The symmetric order is tried if the matching multiplies the number of edges by more than this.
constexpr double kMatchingHarm = 1.1;
/// L and U have about this share of the entries counted on the graph, if no entry has a mirror entry or if
/// the graph is that of A^T A.
constexpr double kUnsymmetricShare = 0.6;
/// A pivot that cancels is replaced from another row. The factors then grow by about kExchangeGrowth times
/// the share of such pivots. Above kMostCancellingShare, an order of A^T A is worth trying.
constexpr double kExchangeGrowth = 4;
constexpr double kMostCancellingShare = 0.1;
/// A solver that pivots would undo the placing of constraints unless this share of the diagonal is strong.
constexpr double kLeastStrongShare = 0.5;
/// The diagonal is trusted if it fails the caller's pivot threshold in at most kMostFailingShare of the
/// columns. A caller whose threshold is at most kTrustingThreshold trusts the diagonal in any case.
constexpr double kMostFailingShare = 0.01;
constexpr double kTrustingThreshold = 1e-3;

/// The pivot threshold and the limits of the scaling, set by how much element growth refinement can repair.
struct Tolerance {
  double threshold;
  /// A row is scaled down by this power of the size of its elimination subtree. A pivot that has to leave the
  /// diagonal then comes from a row nearby in the tree, which adds little fill.
  double bias;
  int largest_exponent;
};
constexpr Tolerance kDoubleTolerance{1e-3, 1, 200};
constexpr Tolerance kSingleTolerance{1e-2, 0.25, 24};
/// The pivot threshold where row exchanges add no fill that matters: under A^T A, and up to kFewRows rows.
constexpr double kStrictThreshold = 0.1;
constexpr Vertex kFewRows = 100;

/// Wide panels pay in long columns, and cost work space and time in short ones.
constexpr double kColumnLengthPerPanelColumn = 24;
constexpr double kNarrowestPanel = 2;
constexpr double kWidestPanel = 16;

bool is_nearly_symmetric(const SparseColumns& matrix, const Graph& graph) {
  Offset off_diagonal = 0;
  matrix.for_each_entry(
      [&](Vertex row, Vertex column, double /*value*/) { off_diagonal += int{row != column}; });
  return symmetry_of(graph, off_diagonal) >= kLeastSymmetry;
}

/// The share of the columns whose diagonal entry is zero, or below `threshold` of their largest.
double failing_share(const SparseColumns& matrix, double threshold) {
  Vertex count = 0;
  for (Vertex column = 0; column < matrix.size; ++column) {
    double largest = 0;
    double diagonal = 0;
    matrix.for_each_in(column, [&](Vertex row, double value) {
      largest = std::max(largest, std::abs(value));
      if (row == column) diagonal = std::abs(value);
    });
    count += static_cast<Vertex>(diagonal == 0 || diagonal < threshold * largest);
  }
  return 1.0 * count / matrix.size;
}

/// Whether the entries nearly fill a band around a whole diagonal. No order has much less fill then.
bool is_full_band(const SparseColumns& matrix) {
  constexpr double kLeastFullness = 0.75;
  Vertex below = 0;
  Vertex above = 0;
  matrix.for_each_entry([&](Vertex row, Vertex column, double /*value*/) {
    below = std::max(below, row - column);
    above = std::max(above, column - row);
  });
  return static_cast<double>(matrix.entry_count()) >= kLeastFullness * matrix.size * (1.0 + below + above) &&
         failing_share(matrix, 0) == 0;
}

/// One kind of plan, with the best order of its graph so far.
class LuCandidate {
 public:
  LuCandidate(const SparseColumns& matrix, LuPlan::Kind kind, Graph graph, double fill_ratio = 1)
      : kind(kind), graph(std::move(graph)), matrix_(&matrix), fill_ratio_(fill_ratio) {}

  void order_quickly() {
    if (size_) return;
    const VertexList order = amd_order_of(view_of(graph), VertexFlags(graph.size())).order;
    offer(order);
  }

  void finish(const Options& options) {
    Policy policy = policy_of(options);
    if (policy.amd_suffices_below > 0) {
      order_quickly();
      if (!has_flops(std::exchange(policy.amd_suffices_below, 0))) return;
    }
    offer(level_nd_with(graph, policy, options).old_of_new());
  }

  [[nodiscard]] bool has_flops(double per_visit) const {
    return size_->flops > per_visit * PieceSize{graph.size(), 2 * graph.edge_count()}.visits();
  }
  [[nodiscard]] double expected_entries() const { return fill_ratio_ * static_cast<double>(size_->nonzeros); }

  [[nodiscard]] int panel_size() const {
    const double length = size_->flops / (1 + static_cast<double>(size_->nonzeros));
    return static_cast<int>(std::clamp(length / kColumnLengthPerPanelColumn, kNarrowestPanel, kWidestPanel));
  }

  LuPlan::Kind kind;
  Graph graph;
  EliminationTree tree;

 private:
  void offer(VertexSpan order) {
    Permutation placed;
    if (kind == LuPlan::Kind::Symmetric) {
      placed = place_constraints(graph, permutation_of(order),
                                 [&](const EntryVisitor& visit) { matrix_->for_each_entry(visit); });
      order = placed.old_of_new();
    }
    EliminationTree other = postordered_tree(view_of(graph), order);
    const FactorSize size = count_factor(view_of(graph), other);
    if (size_ && size_->flops <= size.flops) return;
    size_ = size;
    tree = std::move(other);
  }

  const SparseColumns* matrix_;
  double fill_ratio_;  ///< The expected entries of the true factor, over those counted on the graph.
  std::optional<FactorSize> size_;
};

class LuPlanner {
 public:
  LuPlanner(const SparseColumns& matrix, const LuPivoting& pivoting)
      : matrix_(matrix), pivoting_(pivoting), matching_(match_rows(matrix)) {}

  LuPlan plan(const Options& options) {
    LuCandidate best = choose();
    best.finish(options);
    return plan_of(best);
  }

 private:
  [[nodiscard]] LuPlan plan_of(const LuCandidate& candidate) const {
    const VertexList& order = candidate.tree.order;
    LuPlan plan{candidate.kind,        {}, {order.begin(), order.end()}, {}, pivoting_.threshold,
                candidate.panel_size()};
    if (plan.kind == LuPlan::Kind::Matched) {
      for (Vertex& column : plan.columns) column = pattern_->others[column];
      plan.columns.insert(plan.columns.begin(), pattern_->singletons.begin(), pattern_->singletons.end());
    }
    plan.rows = plan.columns;
    if (plan.kind != LuPlan::Kind::Symmetric) {
      for (Vertex& row : plan.rows) row = matching_.row_of_column[row];
    }
    TERRACE_ASSERT(is_order_of(matrix_.size, plan.rows) && is_order_of(matrix_.size, plan.columns));
    plan.row_exponents.resize(matrix_.size);
    if (pivoting_.kind == LuPivoting::Kind::Planned) scale(candidate.tree, plan);
    return plan;
  }

  LuCandidate choose() {
    if (pivoting_.kind == LuPivoting::Kind::Planned) return fewest_entries();
    if (pivoting_.kind == LuPivoting::Kind::None) return matched();
    const bool is_trusted = pivoting_.threshold <= kTrustingThreshold ||
                            failing_share(matrix_, pivoting_.threshold) <= kMostFailingShare;
    return is_trusted ? symmetric() : by_columns();
  }

  LuCandidate fewest_entries() {
    LuCandidate best = matched();
    best.order_quickly();
    if (!best.has_flops(kFlopsForRival) && !may_cancel()) return best;
    const auto race = [&](LuCandidate rival) {
      rival.order_quickly();
      if (rival.expected_entries() < best.expected_entries()) best = std::move(rival);
    };
    if (!std::is_sorted(matching_.row_of_column.begin(), matching_.row_of_column.end())) {
      LuCandidate plain = symmetric();
      const bool is_harmed = static_cast<double>(best.graph.edge_count()) >
                             kMatchingHarm * static_cast<double>(plain.graph.edge_count());
      if ((is_harmed || may_cancel()) && is_nearly_symmetric(matrix_, plain.graph) &&
          strong_share() > kLeastStrongShare)
        race(std::move(plain));
    }
    if (best.kind == LuPlan::Kind::Matched && may_cancel()) race(by_columns());
    // If the symmetric plan does not suit the values, the diagonal spans many powers of ten, as late in an
    // interior-point method. Matched pivots would cancel there.
    if (best.kind == LuPlan::Kind::Symmetric && !plan_fits_values(plan_of(best), matrix_))
      return by_columns();
    return best;
  }

  [[nodiscard]] bool may_cancel() const { return pattern_->cancelling_share > kMostCancellingShare; }

  LuCandidate matched() {
    pattern_.emplace(matrix_, matching_.row_of_column);
    const double share = kUnsymmetricShare + (1 - kUnsymmetricShare) * pattern_->symmetry;
    return {matrix_, LuPlan::Kind::Matched, std::move(pattern_->graph),
            share * (1 + kExchangeGrowth * pattern_->cancelling_share)};
  }

  [[nodiscard]] LuCandidate symmetric() const {
    return {matrix_, LuPlan::Kind::Symmetric,
            Graph::from_pattern(matrix_.size, matrix_.offsets, matrix_.rows)};
  }

  [[nodiscard]] LuCandidate by_columns() const {
    std::vector<std::pair<Vertex, Vertex>> entries;
    matrix_.for_each_entry(
        [&](Vertex row, Vertex column, double /*value*/) { entries.emplace_back(row, column); });
    return {matrix_, LuPlan::Kind::Columns, column_graph(matrix_.size, matrix_.size, entries),
            kUnsymmetricShare};
  }

  /// The share of the diagonal entries that would pass as pivots once the matrix is scaled.
  [[nodiscard]] double strong_share() const {
    Vertex count = 0;
    matrix_.for_each_entry([&](Vertex row, Vertex column, double value) {
      if (row != column) return;
      const int exponent = matching_.row_exponents[row] + matching_.column_exponents[row];
      count += static_cast<Vertex>(std::ldexp(std::abs(value), exponent) >= kDoubleTolerance.threshold);
    });
    return 1.0 * count / matrix_.size;
  }

  /// The scaling of the columns would change no pivot, and is left out.
  void scale(const EliminationTree& tree, LuPlan& plan) const {
    Tolerance tolerance = pivoting_.is_single_precision ? kSingleTolerance : kDoubleTolerance;
    if (plan.kind == LuPlan::Kind::Columns || matrix_.size <= kFewRows)
      tolerance = {kStrictThreshold, 0, tolerance.largest_exponent};
    const auto [least, most] =
        std::minmax_element(matching_.row_exponents.begin(), matching_.row_exponents.end());
    for (Vertex place = 0; place < matrix_.size; ++place) {
      plan.row_exponents[place] = std::clamp(matching_.row_exponents[plan.rows[place]] - (*least + *most) / 2,
                                             -tolerance.largest_exponent, tolerance.largest_exponent);
    }
    plan.threshold = tolerance.threshold;
    const Vertex first = matrix_.size - count_of(tree.order);
    VertexList sizes(tree.order.size(), 1);
    for (Vertex node = 0; node < count_of(sizes); ++node) {
      if (tree.parent[node] != kNoVertex) sizes[tree.parent[node]] += sizes[node];
      plan.row_exponents[first + node] -= static_cast<int>(tolerance.bias * std::ilogb(sizes[node]));
    }
  }

  const SparseColumns& matrix_;
  LuPivoting pivoting_;
  Matching matching_;
  std::optional<MatchedPattern> pattern_;
};

}  // namespace

bool needs_matching(const SparseColumns& matrix) {
  return failing_share(matrix, 0) == 1 ||
         !is_nearly_symmetric(matrix, Graph::from_pattern(matrix.size, matrix.offsets, matrix.rows));
}

LuPlan plan_lu(const SparseColumns& matrix, const LuPivoting& pivoting, Options options) {
  if (matrix.size == 0) return {};
  if (pivoting.kind == LuPivoting::Kind::Planned && is_full_band(matrix)) {
    const std::vector<Vertex> order = Permutation::identity(matrix.size).old_of_new();
    return {LuPlan::Kind::Columns, order, order, std::vector<int>(matrix.size), kStrictThreshold};
  }
  options.solver = SolverKind::Simplicial;  // SuperLU and similar codes run nearer to simplicial speed.
  return LuPlanner(matrix, pivoting).plan(options);
}

}  // namespace terrace::detail
