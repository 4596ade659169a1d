#include "dissection/dissection.hpp"

#include <atomic>

#include "dissection/piece.hpp"
#include "dissection/subtree.hpp"
#include "levels/peripheral.hpp"
#include "support/parallel.hpp"

namespace terrace::detail {
namespace {

constexpr Depth kInNoSeparator = std::numeric_limits<Depth>::max();
/// Pieces this deep are leaves, which bounds the recursion whatever the graph.
constexpr Depth kDeepest = 100;
/// Smaller pieces are not worth a task, nor more than the least effort.
constexpr Vertex kSmallPiece = 500;
/// Tasks wait with a copy of their piece, so more of them balance the load better and hold more memory.
constexpr Vertex kTasksPerThread = 32;
/// A cut whose lighter side is below this share of the other is no dissection.
constexpr double kLeastBalance = 0.02;
/// The share of the load that the halo carries (see Piece::loads), by attempt.
constexpr std::array<double, 3> kHaloShares{0.25, 0.45, 0.1};

/// One piece on its way down and up the tree.
struct Job {
  Job* parent = nullptr;
  Piece piece;
  Subtree* tree = nullptr;
  Random random{0};
  Vertex component_size = 0;  ///< Of the largest component of the whole graph.
  double density_above = 0;   ///< The most flops per vertex that a separator above it stands for.
  std::vector<Job> children;
  std::atomic<Vertex> unfinished{0};
};

double flops_per_vertex(const Bisection& cut, Vertex size) {
  const auto weight = static_cast<double>(cut.size.separator);
  return weight * weight * weight / size;
}

bool is_balanced_enough(const Bisection& cut) {
  const auto [lighter, heavier] = std::minmax(cut.size.load[kBlack], cut.size.load[kWhite]);
  return static_cast<double>(lighter) >= kLeastBalance * static_cast<double>(heavier);
}

}  // namespace

class Dissection::Attempt {
 public:
  Attempt(const Kernel& kernel, Piece root, const DissectionEffort& effort, const Options& options,
          int attempt, Milestone& top_is_cut)
      : effort_(effort),
        top_is_cut_(top_is_cut),
        smallest_task_(std::max(kSmallPiece, root.size() / (kTasksPerThread * omp_get_num_threads()))),
        exact_endpoints_(options.exact_endpoints),
        attempt_(attempt),
        depths_(kernel.graph().size, kInNoSeparator),
        greedy_(omp_get_num_threads(), MinimumFill(kernel.graph(), depths_.data())) {
    // The halo of the whole counts as a separator above the root.
    for (const Vertex vertex : kernel.halo()) depths_[vertex] = 0;
    tree_.depth = 1;
    root_.tree = &tree_;
    root_.random = Random(options.seed).branch(attempt);
    root_.component_size = root.size();
    root_.piece = std::move(root);
  }

  void start() { start(&root_); }

  [[nodiscard]] const Subtree& result() const {
    error_.rethrow();
    return tree_;
  }

 private:
  void start(Job* job) {
    const Vertex size = job->piece.size();
    if (size < smallest_task_) {
      error_.guard([&] { descend(*job); });
      return;
    }
    const bool is_top = !job->piece.is_leaf() && size > effort_.top_share * job->component_size;
    if (is_top) top_is_cut_.hold();
    start_task(error_, [this, job, is_top] {
      descend(*job);
      if (is_top) top_is_cut_.release();
    });
  }

  void descend(Job& job) {
    if (job.piece.graph.size > leaf_size(job) && job.tree->depth < kDeepest) split(job);
    if (job.children.empty()) job.tree->separator = std::move(job.piece.vertices);
    job.piece = {};
    job.unfinished = count_of(job.children);
    if (job.children.empty()) ascend(&job);
    for (Job& child : job.children) start(&child);
  }

  void ascend(Job* job) {
    do {
      job->tree->choose_order(greedy_[omp_get_thread_num()], effort_.assembly);
      job = job->parent;
    } while (job != nullptr && --job->unfinished == 0);
  }

  /// Gives the job children, unless the piece has no useful cut.
  void split(Job& job) {
    const Piece& piece = job.piece;
    std::vector<Distances> sources;
    if (sources.emplace_back(first_search(job)).empty()) {
      add_children(job, piece.components(effort_.leaf_size), job.density_above);
      if (job.parent == nullptr) measure_components(job.children);
      return;
    }
    const std::optional<Bisection> cut = find_cut(job, std::move(sources));
    if (!cut || !is_balanced_enough(*cut)) return;
    for (const Vertex vertex : cut->separator) {
      job.tree->separator.push_back(piece.vertices[vertex]);
      depths_[piece.vertices[vertex]] = job.tree->depth;
    }
    const double density = std::max(job.density_above, flops_per_vertex(*cut, piece.size()));
    add_children(job, piece.sides(*cut, leaf_size(job), threads_for(job)), density);
  }

  /// Pieces keep the breadth-first numbering of the whole, so their first vertex lies at one end, and
  /// the farthest vertex from it, which is the next source, completes a George-Liu step.
  /// Empty if the piece is not connected.
  Distances first_search(Job& job) const {
    const GraphView& graph = job.piece.graph;
    const Vertex source = attempt_ == 0 ? 0 : job.random.below(graph.size);
    if (!exact_endpoints_) return distances_from(graph, source);
    LevelStructure levels(graph, source);
    if (count_of(levels.order) < graph.size) return {};
    return exact_pair(graph, std::move(levels)).start.distance;
  }

  [[nodiscard]] std::optional<Bisection> find_cut(const Job& job, std::vector<Distances> sources) const {
    const Vertex size = job.piece.size();
    const Buffer<Weight> loads = job.piece.loads(kHaloShares[attempt_ % kHaloShares.size()]);
    const CutGraph graph{job.piece.graph, loads.data()};
    const bool is_small = size < kSmallPiece;
    const double share =
        is_small && job.density_above > 0 ? 0 : static_cast<double>(size) / job.component_size;
    const int threads = threads_for(job);
    if (share > effort_.top_share) return bisect(graph, std::move(sources), effort_.top, job.random, threads);

    const CutEffort& effort = share > effort_.middle_share ? effort_.middle : effort_.bottom;
    std::optional<Bisection> cut = bisect(graph, std::move(sources), effort, job.random, threads);
    if (is_small || (cut && flops_per_vertex(*cut, size) <= effort_.promotion * job.density_above))
      return cut;

    // Size is a poor guide in a chain of dense blocks, or where distances say little.
    CutEffort multilevel = effort_.top;
    multilevel.level_cuts = 0;
    std::optional<Bisection> other = bisect(graph, {}, multilevel, job.random, threads);
    return other && (!cut || other->cost() < cut->cost()) ? std::move(other) : std::move(cut);
  }

  [[nodiscard]] Vertex leaf_size(const Job& job) const {
    return std::max(effort_.leaf_size, job.component_size / effort_.most_leaves);
  }

  /// The piece's share of the team.
  static int threads_for(const Job& job) {
    const Offset size = job.piece.size();
    if (size < kSmallPiece) return 1;
    return static_cast<int>(1 + (size * omp_get_num_threads() - 1) / job.component_size);
  }

  static void add_children(Job& job, std::vector<Piece> pieces, double density_above) {
    job.children = std::vector<Job>(pieces.size());
    job.tree->children.resize(pieces.size());
    for (Vertex index = 0; index < count_of(pieces); ++index) {
      Job& child = job.children[index];
      child.parent = &job;
      child.piece = std::move(pieces[index]);
      child.tree = &job.tree->children[index];
      child.tree->depth = static_cast<Depth>(job.tree->depth + 1);
      child.random = job.random.branch(-1 - index);
      child.component_size = job.component_size;
      child.density_above = density_above;
    }
  }

  static void measure_components(std::vector<Job>& components) {
    Vertex largest = 1;
    for (const Job& component : components) largest = std::max(largest, component.piece.graph.size);
    for (Job& component : components) component.component_size = largest;
  }

  DissectionEffort effort_;
  Milestone& top_is_cut_;
  Vertex smallest_task_;
  bool exact_endpoints_;
  int attempt_;
  Buffer<Depth> depths_;
  std::vector<MinimumFill> greedy_;  ///< By thread.
  Job root_;
  Subtree tree_;
  FirstError error_;
};

Dissection::Dissection(const Kernel& kernel, Piece root, const DissectionEffort& effort,
                       const Options& options, bool try_greedy, Milestone& top_is_cut) {
  const auto add_attempt = [&](Piece piece) {
    attempts_.push_back(std::make_unique<Attempt>(kernel, std::move(piece), effort, options,
                                                  count_of(attempts_), top_is_cut));
  };
  const bool can_cut = root.size() > effort.leaf_size;
  Piece as_one_leaf;
  if (try_greedy && can_cut) as_one_leaf.vertices = root.vertices;
  for (int attempt = 1; can_cut && attempt < effort.attempts; ++attempt) add_attempt(root);
  std::unique_ptr<Attempt> as_default;
  if (can_cut && effort.includes_default) {
    as_default =
        std::make_unique<Attempt>(kernel, root, dissection_effort(Preset::Default), options, 0, top_is_cut);
  }
  add_attempt(std::move(root));
  if (as_default) attempts_.push_back(std::move(as_default));
  if (as_one_leaf.size() > 0) add_attempt(std::move(as_one_leaf));
  // Nothing may throw from here on: the tasks outlive this call.
  for (const auto& attempt : attempts_) attempt->start();
}

Dissection::~Dissection() = default;

CostedOrder Dissection::result() const {
  const Subtree* best = &attempts_.front()->result();
  for (const auto& attempt : attempts_) {
    if (attempt->result().flops < best->flops) best = &attempt->result();
  }
  CostedOrder result{{}, best->flops};
  best->append_order(result.order);
  return result;
}

}  // namespace terrace::detail
