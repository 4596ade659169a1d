#include "dissection/cut_choice.hpp"

#include "reduction/hubs.hpp"
#include "separator/around_hubs.hpp"
#include "symbolic/column_cost.hpp"

namespace terrace::detail {
namespace {

/// A cut whose lighter side is below this share of the other is no dissection.
constexpr double kLeastBalance = 0.02;
/// Importance falls by at most this factor a level, so that one narrow place does not starve what lies below.
constexpr double kFastestFall = 0.5;
/// Hubs are worked around once they have this many arcs for each vertex; fewer do not bend the searches.
constexpr double kLeastHubArcs = 0.02;
/// A piece is cut again with more effort if it proves this many times as important as expected.
constexpr double kSurprise = 1.3;
/// In a mesh the halo is seldom as large as this many separators.
constexpr double kWideHalo = 10;

void keep_cheaper(std::optional<Bisection>& best, std::optional<Bisection> other) {
  if (other && (!best || other->cost() < best->cost())) best = std::move(other);
}

class CutChooser {
 public:
  CutChooser(const Piece& piece, std::vector<Distances>& sources, const CutRequest& request,
             Ancestry& ancestry)
      : piece_(piece),
        sources_(sources),
        request_(request),
        effort_(request.effort),
        ancestry_(ancestry),
        loads_(piece.loads(request.halo_share)),
        graph_{piece.graph, loads_.data()},
        hubs_(ancestry.may_have_hubs ? find_hubs(graph_) : VertexList()) {}

  std::optional<Bisection> run() {
    ancestry_.may_have_hubs = !hubs_.empty();
    const bool is_first = ancestry_.flops_per_vertex == 0;
    // What the first cut is worth at a price shows only once there is one.
    const CutEffort& planned =
        is_first && effort_.price > 0 ? effort_.bottom : effort_for(ancestry_.importance);
    std::optional<Bisection> cut = cut_with(planned);
    // The cuts above are a poor guide below a narrow place, or where distances say little.
    const double importance = cut ? with(*cut).importance : effort_.top_above * kSurprise;
    const CutEffort& deserved = effort_for(importance);
    if (&deserved != &planned && (is_first || !cut || importance > kSurprise * ancestry_.importance)) {
      ancestry_.levels_suffice = false;
      keep_cheaper(cut, cut_with(deserved));
    }
    if (!cut || !is_balanced_enough(cut->size)) return std::nullopt;
    ancestry_ = with(*cut);
    return cut;
  }

 private:
  [[nodiscard]] const CutEffort& effort_for(double importance) const {
    if (graph_.size < effort_.small_piece && ancestry_.flops_per_vertex > 0) return effort_.bottom;
    return effort_.for_importance(importance);
  }

  /// The ancestry of the two sides of `cut`.
  [[nodiscard]] Ancestry with(const Bisection& cut) const {
    const double halo = std::accumulate(piece_.halo.begin(), piece_.halo.end(), 0.0);
    return ancestry_below(ancestry_, {graph_.size, graph_.arc_count(), halo},
                          static_cast<double>(cut.size.separator), effort_);
  }

  [[nodiscard]] bool has_shape() const {
    return hubs_.empty() &&
           effort_.has_shape(graph_.size, *std::max_element(sources_.back().begin(), sources_.back().end()));
  }

  std::optional<Bisection> cut_with(CutEffort effort) {
    const bool is_small = graph_.size < effort_.least_coarsened && ancestry_.flops_per_vertex > 0;
    if (effort.hierarchies > 0 && (ancestry_.levels_suffice || is_small || has_shape()))
      effort.hierarchies = effort.rescues = 0;
    HubCut around{std::nullopt, true};
    if (static_cast<double>(arcs_of(graph_, hubs_)) > kLeastHubArcs * graph_.size)
      around = bisect_around_hubs(graph_, hubs_, effort, request_.random, request_.threads);
    if (around.is_shattered || !around.cut) keep_cheaper(around.cut, cut_plainly(effort));
    return std::move(around.cut);
  }

  std::optional<Bisection> cut_plainly(const CutEffort& effort) {
    Bisected found = bisect(graph_, sources_, effort, request_.random, request_.threads);
    if (effort.hierarchies > 0) ancestry_.levels_suffice = found.level_cost_ratio < effort_.trust_in_levels;
    return std::move(found.cut);
  }

  const Piece& piece_;
  std::vector<Distances>& sources_;
  const CutRequest& request_;
  const DissectionEffort& effort_;
  Ancestry& ancestry_;
  Buffer<Weight> loads_;
  CutGraph graph_;
  VertexList hubs_;
};

}  // namespace

Ancestry ancestry_below(const Ancestry& ancestry, const PieceSize& size, double width,
                        const DissectionEffort& effort) {
  const double added = supernode_flops(width, size.halo) / size.vertices;
  Ancestry next = ancestry;
  next.flops_per_vertex += added;
  next.has_wide_halo = size.halo > kWideHalo * width;
  next.importance = added / next.flops_per_vertex;
  // The separator also widens the halo of all that is below it.
  if (effort.price > 0)
    next.importance = supernode_flops(width, size.halo + width) / (effort.price * size.visits());
  if (effort.price == 0 || ancestry.flops_per_vertex > 0)
    next.importance = std::max(next.importance, kFastestFall * ancestry.importance);
  return next;
}

bool is_balanced_enough(const CutSize& size) {
  const auto [lighter, heavier] = std::minmax(size.load[kBlack], size.load[kWhite]);
  return static_cast<double>(lighter) >= kLeastBalance * static_cast<double>(heavier);
}

std::optional<Bisection> choose_cut(const Piece& piece, std::vector<Distances>& sources,
                                    const CutRequest& request, Ancestry& ancestry) {
  return CutChooser(piece, sources, request, ancestry).run();
}

}  // namespace terrace::detail
