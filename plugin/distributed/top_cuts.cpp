#include "distributed/top_cuts.hpp"

#include <cmath>

#include "distributed/shared_bands.hpp"
#include "distributed/shared_coarsening.hpp"
#include "distributed/shared_levels.hpp"
#include "policy/thresholds.hpp"
#include "support/profile.hpp"

namespace terrace::detail {
namespace {

/// About the share of a coarse separator that is left once it is trimmed.
constexpr double kTrimmedShare = 0.3;

double most_gathered(double whole) {
  return std::min(kMostGatheredSize, kMostGatheredShare * whole);
}

CutFacts cut_facts(const OpenPiece& piece) {
  return {0, static_cast<double>(piece.cut.separator), piece.cut.balance()};
}

class TopCutter {
 public:
  TopCutter(const GraphShare& graph, TopTree& tree, const TopEffort& effort)
      : graph_(graph),
        tree_(tree),
        effort_(effort),
        search_(graph),
        levels_(graph, search_, effort.random),
        loads_(graph.own_count()),
        bands_{graph, search_, loads_, most_gathered(static_cast<double>(tree.nodes[TopTree::kRoot].weight)),
               effort.threads} {}

  /// Returns whether there was an open piece.
  bool cut_level() {
    for (TopNode& node : tree_.nodes) {
      if (node.state == TopNode::State::Open && node.size.vertices <= effort_.largest_piece)
        node.state = TopNode::State::Whole;
    }
    TopTree::Selection open = tree_.select(TopNode::State::Open);
    if (open.nodes.empty()) return false;
    OpenPieces pieces;
    for (const int node : open.nodes) {
      tree_.nodes[node].state = TopNode::State::Whole;
      pieces.push_back({node, tree_.nodes[node].size.vertices, open.own.editable(count_of(pieces)),
                        open.ghosts[count_of(pieces)], first_plan(node, 0).effort});
    }
    Buffer<Side> sides(graph_.local_count(), kBlack);
    const OpenPieces loose = levels_.search(tree_, pieces, sides);
    find_cuts(pieces, sides);
    std::vector<Vertex> sources = levels_.pass_searches_down(pieces, sides);
    pieces.insert(pieces.end(), loose.begin(), loose.end());
    sources.resize(2 * pieces.size(), kNoVertex);
    split(pieces, sources, sides);
    return true;
  }

 private:
  [[nodiscard]] PieceFacts facts_of(int node) const {
    return {tree_.nodes[node].size, tree_.nodes[node].ancestry};
  }

  /// A cut in place costs too many rounds to be made twice, so each piece follows only its first plan.
  [[nodiscard]] Plan first_plan(int node, Vertex search_depth) const {
    PieceFacts facts = facts_of(node);
    facts.search_depth = search_depth;
    return plan_for(facts, effort_.strategy);
  }

  /// Leaves in `pieces` those that have a useful cut.
  void find_cuts(OpenPieces& pieces, Buffer<Side>& sides) {
    for (OpenPiece& piece : pieces) {
      const TopNode& node = tree_.nodes[piece.node];
      const Plan plan = first_plan(piece.node, piece.extents.back().farthest);
      trace_plan(node.ancestry.separators, plan.name, piece.size);
      piece.effort = plan.effort;
      if (needs_coarse_cut(piece)) piece.effort.level_cuts = 1;
      const LoadScale scale(static_cast<double>(node.weight), node.size.halo, kLowHaloShare);
      const Weight* weights = graph_.view().weights;
      for (const Vertex vertex : piece.own)
        loads_[vertex] = scale.load_of(weights[vertex], tree_.halo[vertex]);
    }
    choose_starts(pieces, levels_.evaluate(pieces, loads_), sides);
    try_coarse_cuts(pieces, sides);
    drop(pieces, sides, [](const OpenPiece& piece) { return piece.cut.separator == 0; });
    bands_.refine(pieces, sides);
    drop(pieces, sides, [](const OpenPiece& piece) { return !is_useful(cut_facts(piece)); });
  }

  /// Of several level cuts, a piece gets the one that is best after vertex moves.
  void choose_starts(OpenPieces& pieces, const std::vector<std::vector<LevelCut>>& cuts,
                     Buffer<Side>& sides) {
    Buffer<Side> tried_sides(sides.size(), kBlack);
    for (int turn = 0;; ++turn) {
      OpenPieces trials;
      for (int index = 0; index < count_of(pieces); ++index) {
        if (count_of(cuts[index]) <= turn) continue;
        OpenPiece& piece = pieces[index];
        const bool is_only_candidate = cuts[index].size() == 1 && !needs_coarse_cut(piece);
        levels_.assign_sides(piece, cuts[index][turn], is_only_candidate ? sides : tried_sides);
        (is_only_candidate ? piece : trials.emplace_back(piece)).cut = {cuts[index][turn].weight};
      }
      if (trials.empty()) return;
      keep_better(trials, tried_sides, pieces, sides);
    }
  }

  static bool needs_coarse_cut(const OpenPiece& piece) { return piece.effort.hierarchies > 0; }

  void try_coarse_cuts(OpenPieces& pieces, Buffer<Side>& sides) {
    OpenPieces trials;
    std::copy_if(pieces.begin(), pieces.end(), std::back_inserter(trials), needs_coarse_cut);
    if (trials.empty()) return;
    Buffer<Side> tried_sides(sides.size(), kBlack);
    const double largest = most_gathered(graph_.layout().size());
    SharedCoarsening{static_cast<Vertex>(largest), effort_.random.branch(count_of(tree_.nodes)),
                     effort_.threads}
        .cut(graph_, loads_, trials, tried_sides);
    for (OpenPiece& trial : trials)
      trial.cut.separator = std::llround(kTrimmedShare * static_cast<double>(trial.cut.separator));
    keep_better(trials, tried_sides, pieces, sides);
  }

  /// Refines the `trials`, which are some of the pieces with other cuts, in narrow bands.
  void keep_better(OpenPieces& trials, Buffer<Side>& tried_sides, OpenPieces& pieces, Buffer<Side>& sides) {
    for (OpenPiece& trial : trials) {
      trial.effort.band_width = kNarrowBand;
      trial.effort.flow_rounds = 0;
    }
    bands_.refine(trials, tried_sides);
    auto piece = pieces.begin();
    for (const OpenPiece& trial : trials) {
      while (piece->node != trial.node) ++piece;
      if (trial.cut.cost() >= piece->cut.cost()) continue;
      piece->cut = trial.cut;
      for (const Vertex vertex : trial.own) sides[vertex] = tried_sides[vertex];
    }
  }

  template <class IsUseless>
  static void drop(OpenPieces& pieces, Buffer<Side>& sides, const IsUseless& is_useless) {
    for (const OpenPiece& piece : pieces) {
      if (!is_useless(piece)) continue;
      for (const Vertex vertex : piece.own) sides[vertex] = kBlack;
    }
    pieces.erase(std::remove_if(pieces.begin(), pieces.end(), is_useless), pieces.end());
  }

  void split(const OpenPieces& pieces, const std::vector<Vertex>& sources, Buffer<Side>& sides) {
    const int first_child = count_of(tree_.nodes);
    tree_.split(pieces, sides);
    for (int child = 0; child < count_of(sources); ++child) {
      const OpenPiece& piece = pieces[child / 2];
      PieceFacts parent = facts_of(piece.node);
      parent.cut = cut_facts(piece);
      TopNode& node = tree_.nodes[first_child + child];
      node.source = sources[child];
      node.ancestry = piece.cut.separator == 0 ? parent.above : ancestry_below(parent, effort_.strategy);
    }
  }

  const GraphShare& graph_;
  TopTree& tree_;
  const TopEffort& effort_;
  SharedSearch search_;
  SharedLevels levels_;
  Buffer<Weight> loads_;
  SharedBands bands_;
};

}  // namespace

void cut_top(const GraphShare& graph, TopTree& tree, const TopEffort& effort) {
  tree.nodes[TopTree::kRoot].ancestry = first_ancestry(effort.strategy);
  TopCutter cutter(graph, tree, effort);
  for (int level = 0; level < kDeepestLevel && cutter.cut_level(); ++level) {
  }
  for (TopNode& node : tree.nodes) {
    if (node.state == TopNode::State::Open) node.state = TopNode::State::Whole;
  }
  tree.close();
}

}  // namespace terrace::detail
