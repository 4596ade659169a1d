#include "dissection/dissection.hpp"

#include "dissection/cut_choice.hpp"
#include "dissection/rivals.hpp"
#include "dissection/subtree.hpp"
#include "levels/peripheral.hpp"
#include "support/parallel.hpp"

namespace terrace::detail {
namespace {

constexpr Depth kInNoSeparator = std::numeric_limits<Depth>::max();
/// Pieces this deep are leaves, which bounds the recursion whatever the graph.
constexpr Depth kDeepest = 100;
/// Larger leaves would save more time, and fill badly under a wide halo.
constexpr double kMostLeafGrowth = 4;
/// Each column of a leaf fills the halo of all before it, so a wide halo wants small leaves.
constexpr Vertex kLeafUnderWideHalo = 150;
/// Smaller pieces are not worth a task.
constexpr Vertex kLeastTask = 400;
/// The share of the load that the halo carries (see Piece::loads), by attempt.
constexpr std::array<double, 3> kHaloShares{0.4, 0.3, 0.5};

/// Along a thin piece the halo is one short end, and that much would cut off only a slice beside it each
/// time.
constexpr double kThinHaloShare = 0.25;
/// Under a price, a piece with hubs gets a greedy try only above this importance.
constexpr double kDearNetwork = 20;

/// A piece on its way down the tree.
struct Job {
  Piece piece;
  Random random;
  bool has_greedy_rival;  ///< It, or a piece around it, is also ordered without dissection.
  Ancestry ancestry = {};
  Vertex component_size = 0;  ///< Of the largest component of the whole graph.
  bool is_thin = false;
  Vertex part_size = 0;  ///< See AssemblyEffort::parts. 0 within a part.
  bool is_uncut = true;  ///< No separator of this dissection lies above it.
};

class Dissector {
 public:
  Dissector(const Kernel& kernel, const DissectionEffort& effort, bool exact_endpoints, int attempt)
      : effort_(effort),
        exact_endpoints_(exact_endpoints),
        attempt_(attempt),
        board_(kernel.graph(), kInNoSeparator),
        greedy_(team_threads(), MinimumFill(board_)) {
    // The halo of the whole counts as a separator above the root.
    for (const Vertex vertex : kernel.halo()) board_.depths[vertex] = 0;
  }

  CostedOrder run(Job root) {
    Subtree tree;
    tree.depth = 1;
    root.component_size = root.piece.size();
    root.ancestry = effort_.above;
    order(root, tree);
    return tree.order();
  }

 private:
  void order(Job& job, Subtree& tree) {
    tree.size = job.piece.size();
    const bool is_uncut = job.is_uncut;
    const Vertex part_size = is_uncut ? std::max(1, tree.size / effort_.assembly.parts) : job.part_size;
    job.part_size = tree.size <= part_size ? 0 : part_size;
    order_children(job, tree);
    const bool is_part = part_size > 0 && (tree.size <= part_size || tree.children.empty());
    MinimumFill& greedy = greedy_[thread_index()];
    if (is_uncut) {
      tree.settle_component(greedy, effort_.assembly, part_size, job.random);
    } else if (is_part || tree.is_settled() || effort_.assembly.multisection_levels > 0) {
      tree.settle(greedy, effort_.assembly);
    }
  }

  void order_children(Job& job, Subtree& tree) {
    std::vector<Job> children;
    if (!job.piece.is_leaf() && tree.depth < kDeepest) children = split(job, tree);
    if (children.empty()) tree.separator = std::move(job.piece.vertices);
    job.piece = {};
    tree.children.resize(children.size());
    for_each_task(count_of(children), tree.size >= 2 * kLeastTask, [&](int index) {
      tree.children[index].depth = static_cast<Depth>(tree.depth + 1);
      order(children[index], tree.children[index]);
    });
  }

  /// Nothing if the piece is better left whole.
  std::vector<Job> split(Job& job, Subtree& tree) {
    const Piece& piece = job.piece;
    std::vector<Distances> sources = std::move(job.piece.searches);
    if (sources.emplace_back(fresh_search(job, sources)).empty()) {
      std::vector<Piece> components = piece.components(tree.depth == 1 ? effort_.leaf_size : leaf_size(job));
      if (tree.depth == 1) job.component_size = largest_size(components);
      return jobs_for(std::move(components), job);
    }
    const int threads = threads_for(job);
    const bool is_first_cut = job.ancestry.flops_per_vertex == 0 && 2 * piece.size() > job.component_size;
    const double halo_share = job.is_thin ? kThinHaloShare : kHaloShares[attempt_ % kHaloShares.size()];
    const CutRequest request{effort_, halo_share, job.random, threads};
    const std::optional<Bisection> cut = choose_cut(piece, sources, request, job.ancestry);
    if (!cut || is_best_undissected(job, *cut, is_first_cut && effort_.has_greedy_rival, tree)) return {};
    job.is_thin = is_thin(piece.graph, *cut);
    job.is_uncut = false;
    for (const Vertex vertex : cut->separator) {
      tree.separator.push_back(piece.vertices[vertex]);
      board_.depths[piece.vertices[vertex]] = tree.depth;
    }
    return jobs_for(piece.sides(*cut, sources, leaf_size(job), threads), job);
  }

  /// Gives some pieces a greedy order for the dissection to beat, and says whether that is not worth trying.
  bool is_best_undissected(Job& job, const Bisection& cut, bool is_first_cut, Subtree& tree) {
    const bool is_dear_network =
        !effort_.has_greedy_rival && job.ancestry.may_have_hubs && job.ancestry.importance > kDearNetwork;
    if (job.has_greedy_rival || !(may_greedy_win(job.piece.graph, cut, is_first_cut) || is_dear_network))
      return false;
    if (!is_first_cut && leaf_size(job) >= job.piece.size()) return false;
    job.has_greedy_rival = true;
    tree.try_undissected(job.piece.vertices, greedy_[thread_index()]);
    return is_nearly_fill_free(job.piece.graph, cut, tree.flops);
  }

  /// Pieces keep the breadth-first numbering of the whole, so their first vertex lies at one end, and
  /// the farthest vertex from it, which is the next source, completes a George-Liu step.
  /// Empty if the piece is not connected.
  Distances fresh_search(Job& job, const std::vector<Distances>& inherited) const {
    const GraphView& graph = job.piece.graph;
    Vertex source = attempt_ == 0 ? 0 : job.random.below(graph.size);
    if (!inherited.empty()) source = farthest_from(inherited);
    if (!exact_endpoints_) return distances_from(graph, source);
    LevelStructure levels(graph, source);
    if (count_of(levels.order) < graph.size) return {};
    return exact_pair(graph, std::move(levels)).start.distance;
  }

  [[nodiscard]] Vertex leaf_size(const Job& job) const {
    const double lack = effort_.leaves_grow_below / job.ancestry.importance;
    if (effort_.stops_where_unimportant && lack > 1) return job.piece.size();
    if (!effort_.stops_where_unimportant && job.ancestry.has_wide_halo)
      return std::min(effort_.leaf_size, kLeafUnderWideHalo);
    const double grown = effort_.leaf_size * std::clamp(lack, 1.0, kMostLeafGrowth);
    return std::max(static_cast<Vertex>(grown), job.component_size / effort_.most_leaves);
  }

  /// The piece's share of the team.
  static int threads_for(const Job& job) {
    const Offset size = job.piece.size();
    if (size < kLeastTask) return 1;
    return static_cast<int>(1 + (size * team_threads() - 1) / job.component_size);
  }

  static std::vector<Job> jobs_for(std::vector<Piece> pieces, const Job& parent) {
    std::vector<Job> jobs;
    jobs.reserve(pieces.size());
    for (Piece& piece : pieces) {
      const Random random = parent.random.branch(-1 - count_of(jobs));
      jobs.push_back({std::move(piece), random, parent.has_greedy_rival, parent.ancestry,
                      parent.component_size, parent.is_thin, parent.part_size, parent.is_uncut});
    }
    return jobs;
  }

  static Vertex largest_size(const std::vector<Piece>& pieces) {
    Vertex largest = 1;
    for (const Piece& piece : pieces) largest = std::max(largest, piece.graph.size);
    return largest;
  }

  const DissectionEffort& effort_;
  bool exact_endpoints_;
  int attempt_;
  Board board_;
  std::vector<MinimumFill> greedy_;  ///< By thread.
};

/// A graph of a few leaves has its flops in those, and costs no time to cut further.
DissectionEffort fitted(DissectionEffort effort, Vertex size, bool has_rival) {
  constexpr Vertex kLeastLeaves = 12;
  constexpr Vertex kLeastLeafSize = 40;
  if (!effort.stops_where_unimportant)
    effort.leaf_size = std::min(effort.leaf_size, std::max(kLeastLeafSize, size / kLeastLeaves));
  effort.assembly.counts_exactly |= has_rival;
  return effort;
}

}  // namespace

CostedOrder dissect(const Kernel& kernel, VertexList vertices, const DissectionEffort& wanted,
                    const Options& options, bool has_rival) {
  const DissectionEffort effort = fitted(wanted, count_of(vertices), has_rival);
  if (count_of(vertices) <= effort.leaf_size) return order_greedily(kernel, std::move(vertices), effort);
  const DissectionEffort usual = fitted(dissection_effort({}), count_of(vertices), has_rival);
  const int count = effort.attempts + static_cast<int>(effort.includes_default);
  std::vector<Piece> roots(count);
  roots.back() = Piece::of(kernel.graph(), std::move(vertices), kernel.halo(), team_threads());
  std::fill(roots.begin(), roots.end() - 1, roots.back());
  std::vector<CostedOrder> orders(count);
  for_each_task(count, true, [&](int index) {
    const int attempt = index % effort.attempts;
    Dissector dissector(kernel, index < effort.attempts ? effort : usual, options.exact_endpoints, attempt);
    orders[index] = dissector.run({std::move(roots[index]), Random(options.seed).branch(attempt), has_rival});
    // The default's flops may be an estimate, and no other count has the same terms as this one.
    if (effort.includes_default && !has_rival) kernel.recount(orders[index]);
  });
  const auto is_cheaper = [](const CostedOrder& one, const CostedOrder& other) {
    return one.flops < other.flops;
  };
  return std::move(*std::min_element(orders.begin(), orders.end(), is_cheaper));
}

CostedOrder order_greedily(const Kernel& kernel, VertexList vertices, const DissectionEffort& effort) {
  Piece leaf;
  leaf.vertices = std::move(vertices);
  return Dissector(kernel, effort, false, 0).run({std::move(leaf), Random(0), true});
}

VertexList order_greedily(const GraphView& graph, VertexSpan vertices, const VertexSets& cliques) {
  Board board(graph, 0);
  VertexSets stage;
  stage.add_set(vertices);
  return MinimumFill(board).eliminate(stage, cliques, 0).order;
}

}  // namespace terrace::detail
