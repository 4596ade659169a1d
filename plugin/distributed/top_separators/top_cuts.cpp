#include "distributed/top_separators/top_cuts.hpp"

#include <cmath>

#include "base/support/profile.hpp"
#include "distributed/top_separators/coarsening.hpp"
#include "distributed/top_separators/corridors.hpp"
#include "distributed/top_separators/gathered_cuts.hpp"
#include "distributed/top_separators/levels.hpp"
#include "levelnd/dissection/piece.hpp"
#include "levelnd/policy/piece_rules.hpp"

namespace terrace::detail {
namespace {

/// About the share of a coarse separator that is left once it is trimmed.
constexpr double kTrimmedShare = 0.3;

/// Copies of some open pieces, each with a rival cut that is to be compared with others.
struct Trial {
  OpenPieces pieces;
  Buffer<Side> sides;
};

class TopCutter {
 public:
  TopCutter(const DistributedGraph& graph, TopTreeBuilder& tree, const TopSettings& effort)
      : graph_(graph),
        tree_(tree),
        effort_(effort),
        search_(graph),
        levels_(graph, search_, effort.random),
        loads_(graph.own_count()),
        corridors_{graph,         search_,       loads_, levels_.distances(), effort.size_limits,
                   effort.random, effort.threads} {}

  /// Cuts one level of open pieces. Returns false if no piece was open.
  bool cut_level() {
    for (TopNode& node : tree_.nodes) {
      if (node.state == TopNode::State::Open &&
          !is_cut_across_ranks(node.size, node.chain_share, effort_.size_limits))
        node.state = TopNode::State::Uncut;
    }
    std::vector<int> open = tree_.nodes_in(TopNode::State::Open);
    if (open.empty()) return false;
    // Small pieces wait until no large one is open, so that as many ranks as possible cut one at once.
    const auto is_small = [&](int node) {
      return tree_.nodes[node].size.vertices <= effort_.size_limits.largest_gathered_cut;
    };
    const bool is_gathered = std::all_of(open.begin(), open.end(), is_small);
    if (!is_gathered) open.erase(std::remove_if(open.begin(), open.end(), is_small), open.end());
    VertexSets own = tree_.members(open, 0, graph_.own_count());
    const VertexSets ghosts = tree_.members(open, graph_.own_count(), graph_.local_count());
    OpenPieces pieces;
    for (const int node : open) {
      tree_.nodes[node].state = TopNode::State::Uncut;
      const Plan plan = first_plan(node);
      trace_plan(tree_.nodes[node].ancestry.separators, plan.name, tree_.nodes[node].size.vertices);
      pieces.push_back({node, tree_.nodes[node].size.vertices, own.editable(count_of(pieces)),
                        ghosts[count_of(pieces)], plan.effort});
    }
    Buffer<Side> sides(graph_.local_count(), kBlack);
    const OpenPieces disconnected = levels_.search(tree_, pieces, sides);
    find_cuts(pieces, is_gathered, sides);
    split(pieces, disconnected, sides);
    return true;
  }

 private:
  [[nodiscard]] PieceFacts facts_of(int node) const {
    return {tree_.nodes[node].size, tree_.nodes[node].ancestry};
  }

  [[nodiscard]] PieceFacts facts_with_cut(const OpenPiece& piece) const {
    PieceFacts facts = facts_of(piece.node);
    const auto weight = static_cast<double>(piece.cut.separator);
    const double vertices =
        weight * facts.size.vertices / static_cast<double>(tree_.nodes[piece.node].weight);
    facts.cut = {static_cast<Vertex>(vertices), weight, piece.cut.balance(), piece.coarsening_gain};
    return facts;
  }

  /// A cut across the ranks takes too many rounds of messages to be repeated, so each piece follows only its
  /// first plan. The plan is made without the search depth, which could turn off the multilevel cut: refining
  /// a corridor cannot make up for a missing coarse cut. Only cut_small uses that depth.
  [[nodiscard]] Plan first_plan(int node) const { return plan_for(facts_of(node), effort_.strategy); }

  /// Leaves in `pieces` those that have a useful cut.
  void find_cuts(OpenPieces& pieces, bool is_gathered, Buffer<Side>& sides) {
    for (OpenPiece& piece : pieces) {
      const TopNode& node = tree_.nodes[piece.node];
      const LoadScale scale(static_cast<double>(node.weight), node.size.boundary,
                            effort_.strategy.boundary_share);
      const Weight* weights = graph_.view().weights;
      for (const Vertex vertex : piece.own)
        loads_[vertex] = scale.load_of(weights[vertex], tree_.boundary[vertex]);
    }
    is_gathered ? cut_small(pieces, sides) : cut_large(pieces, sides);
    drop(pieces, sides, [&](const OpenPiece& piece) {
      return !is_split_across_ranks(facts_with_cut(piece), effort_.size_limits);
    });
  }

  /// Cuts each piece on one rank. As in one process, deep searches of its own turn off the multilevel cut.
  void cut_small(OpenPieces& pieces, Buffer<Side>& sides) {
    for (OpenPiece& piece : pieces) {
      PieceFacts facts = facts_of(piece.node);
      for (auto own = piece.extents.begin() + count_of(tree_.nodes[piece.node].sources);
           own != piece.extents.end(); ++own)
        facts.search_depth = std::max(facts.search_depth, own->farthest);
      piece.effort = plan_for(facts, effort_.strategy).effort;
    }
    GatheredCuts{graph_, loads_, levels_.distances(), effort_.random, effort_.threads}.cut(pieces, sides);
  }

  /// Refines rival cuts of a piece in narrow corridors, and then only the best one in a full corridor.
  void cut_large(OpenPieces& pieces, Buffer<Side>& sides) {
    if (pieces.empty()) return;
    std::vector<Trial> trials = level_trials(pieces, sides);
    trials.push_back(coarse_trial(pieces));
    std::vector<CutSet> sets;
    for (Trial& trial : trials) {
      for (OpenPiece& piece : trial.pieces) piece.effort = in_narrow_corridor(piece.effort);
      sets.emplace_back(trial.pieces, trial.sides);
    }
    corridors_.refine(std::move(sets));
    for (const Trial& trial : std::exchange(trials, {})) keep_better(trial, pieces, sides);
    drop(pieces, sides, [](const OpenPiece& piece) { return piece.cut.separator == 0; });
    corridors_.refine({{pieces, sides}});
  }

  /// Returns the level-set cuts that have rivals. A piece's only cut goes straight to `pieces` and `sides`.
  std::vector<Trial> level_trials(OpenPieces& pieces, Buffer<Side>& sides) {
    for (OpenPiece& piece : pieces) {
      if (needs_coarse_cut(piece)) piece.effort.level_cuts = 1;
    }
    const std::vector<std::vector<LevelCut>> cuts = levels_.evaluate(pieces, loads_);
    std::vector<Trial> trials;
    for (int index = 0; index < count_of(pieces); ++index) {
      OpenPiece& piece = pieces[index];
      const bool has_rival = cuts[index].size() > 1 || needs_coarse_cut(piece);
      for (int turn = 0; turn < count_of(cuts[index]); ++turn) {
        if (has_rival && turn == count_of(trials)) trials.push_back({{}, Buffer<Side>(sides.size(), kBlack)});
        levels_.assign_sides(piece, cuts[index][turn], has_rival ? trials[turn].sides : sides);
        (has_rival ? trials[turn].pieces.emplace_back(piece) : piece).cut = {cuts[index][turn].weight};
      }
    }
    return trials;
  }

  static bool needs_coarse_cut(const OpenPiece& piece) { return piece.effort.hierarchies > 0; }

  Trial coarse_trial(const OpenPieces& pieces) {
    Trial trial{{}, Buffer<Side>(graph_.local_count(), kBlack)};
    std::copy_if(pieces.begin(), pieces.end(), std::back_inserter(trial.pieces), needs_coarse_cut);
    DistributedCoarsening{effort_.size_limits.largest_coarse_graph,
                          effort_.random.branch(count_of(tree_.nodes)), effort_.threads}
        .cut(graph_, loads_, trial.pieces, trial.sides);
    for (OpenPiece& piece : trial.pieces)
      piece.cut.separator = std::llround(kTrimmedShare * static_cast<double>(piece.cut.separator));
    return trial;
  }

  static void keep_better(const Trial& trial, OpenPieces& pieces, Buffer<Side>& sides) {
    auto piece = pieces.begin();
    for (const OpenPiece& tried : trial.pieces) {
      while (piece->node != tried.node) ++piece;
      if (needs_coarse_cut(tried) && std::max(piece->cut.cost(), tried.cut.cost()) < kNoCut)
        piece->coarsening_gain = distributed_coarsening_gain(piece->cut.cost(), tried.cut.cost());
      if (tried.cut.cost() >= piece->cut.cost()) continue;
      piece->cut = tried.cut;
      for (const Vertex vertex : tried.own) sides[vertex] = trial.sides[vertex];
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

  void split(OpenPieces& pieces, const OpenPieces& disconnected, Buffer<Side>& sides) {
    std::vector<Ancestry> below;
    std::vector<int> inherited;
    for (const OpenPiece& piece : pieces) {
      below.push_back(ancestry_below(facts_with_cut(piece), effort_.strategy));
      inherited.push_back(inherited_searches(below.back(), effort_.strategy));
    }
    std::vector<std::vector<Vertex>> sources = levels_.pass_searches_down(pieces, inherited, sides);
    for (const OpenPiece& piece : disconnected) {
      pieces.push_back(piece);
      below.push_back(tree_.nodes[piece.node].ancestry);
    }
    sources.resize(2 * pieces.size());
    const int first_child = count_of(tree_.nodes);
    tree_.split(pieces, sides);
    for (int child = 0; child < count_of(sources); ++child) {
      tree_.nodes[first_child + child].sources = std::move(sources[child]);
      tree_.nodes[first_child + child].ancestry = below[child / 2];
    }
  }

  const DistributedGraph& graph_;
  TopTreeBuilder& tree_;
  const TopSettings& effort_;
  DistributedSearch search_;
  DistributedLevels levels_;
  Buffer<Weight> loads_;
  CorridorRefiner corridors_;
};

}  // namespace

TopTree find_top_separators(DistributedGraph& graph, Buffer<Vertex> first_nodes, const TopSettings& effort) {
  TopTreeBuilder tree(graph, std::move(first_nodes));
  tree.nodes[TopTree::kRoot].ancestry = first_ancestry(effort.strategy);
  TopCutter cutter(graph, tree, effort);
  for (int level = 0; level < kDeepestLevel && cutter.cut_level(); ++level) {
  }
  return tree.close();
}

}  // namespace terrace::detail
