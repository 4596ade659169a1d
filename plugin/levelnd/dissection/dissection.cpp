// Carries out the plans of policy/piece_rules.hpp, and decides nothing itself.
#include "levelnd/dissection/dissection.hpp"

#include "base/levels/peripheral.hpp"
#include "base/support/assertion.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/dissection/piece.hpp"
#include "levelnd/dissection/subtree.hpp"
#include "levelnd/policy/graph_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"
#include "levelnd/reduction/hubs.hpp"
#include "levelnd/separator/around_hubs.hpp"

namespace terrace::detail {
namespace {

constexpr Depth kInNoSeparator = std::numeric_limits<Depth>::max();
/// Dividing a piece into components also takes a level of the tree, so each separator may take two levels.
static_assert(2 * kDeepestLevel + 2 < kInNoSeparator);
/// Smaller pieces are not worth a task.
constexpr Vertex kLeastTask = 400;
/// The most tasks for each thread. More would balance no better, and each task costs a handover.
constexpr Vertex kTasksPerThread = 64;

/// A piece on its way down the tree.
struct Job {
  Piece piece;
  Random random;
  Ancestry above;
  bool may_have_hubs = true;  ///< If a piece has none, its sides are not searched for any.
};

/// The boundary of the reduced graph counts as a separator at depth 0, above the root.
EliminationContext context_for(const ReducedGraph& reduced) {
  EliminationContext context(reduced.graph(), kInNoSeparator);
  for (const Vertex vertex : reduced.boundary()) context.depths[vertex] = 0;
  return context;
}

std::vector<Job> jobs_for(std::vector<Piece> pieces, const Random& random, const Ancestry& above,
                          bool may_have_hubs) {
  std::vector<Job> jobs;
  jobs.reserve(pieces.size());
  for (Piece& piece : pieces)
    jobs.push_back({std::move(piece), random.branch(-1 - count_of(jobs)), above, may_have_hubs});
  return jobs;
}

Vertex vertex_count(const std::vector<Job>& jobs) {
  Vertex count = 0;
  for (const Job& job : jobs) count += job.piece.size();
  return count;
}

/// The vertices of a piece, with those of `separator` as a second stage.
VertexSets stages_of(const Piece& piece, VertexSpan separator) {
  VertexList stage(piece.size());
  for (const Vertex vertex : separator) stage[vertex] = 1;
  VertexSets stages = VertexSets::from_labels(stage, 2);
  translate(stages.members(), piece.vertices);
  return stages;
}

class Dissector {
 public:
  Dissector(const ReducedGraph& reduced, Strategy strategy, bool exact_endpoints)
      : strategy_(std::move(strategy)),
        exact_endpoints_(exact_endpoints),
        context_(context_for(reduced)),
        greedy_(team_threads(), MinimumFill(context_)) {}

  CostedOrder run(Job root) {
    Subtree tree;
    tree.depth = 1;
    component_size_ = root.piece.size();
    order(root, tree, std::nullopt);
    return tree.order();
  }

 private:
  /// `subdomain_size` is nothing while no separator of this dissection lies above the piece, and 0 within a
  /// subdomain.
  void order(Job& job, Subtree& tree, std::optional<Vertex> subdomain_size) {
    const AssemblyEffort& assembly = strategy_.assembly;
    tree.size = job.piece.size();
    const Vertex own_subdomain_size = subdomain_size.value_or(std::max(1, tree.size / assembly.subdomains));
    std::vector<Job> children = divide(job, tree);
    if (children.empty()) tree.separator = std::move(job.piece.vertices);
    job.piece = {};
    TERRACE_ASSERT(count_of(tree.separator) + vertex_count(children) == tree.size);
    std::optional<Vertex> subdomain_size_below;
    if (subdomain_size || !tree.separator.empty())
      subdomain_size_below = tree.size <= own_subdomain_size ? 0 : own_subdomain_size;
    tree.children.resize(children.size());
    const Vertex least_task = std::max(kLeastTask, component_size_ / kTasksPerThread / team_threads());
    for_each_task(count_of(children), tree.size >= 2 * least_task, [&](int index) {
      tree.children[index].depth = static_cast<Depth>(tree.depth + 1);
      order(children[index], tree.children[index], subdomain_size_below);
    });
    const bool is_subdomain = own_subdomain_size > 0 && (tree.size <= own_subdomain_size || children.empty());
    if (!subdomain_size) {
      tree.order_component(greedy(), assembly, own_subdomain_size, job.random);
    } else if (is_subdomain || tree.has_order() || assembly.multisection_levels > 0) {
      tree.choose_order(greedy(), assembly);
    }
  }

  /// Returns the components of the piece, or else the two sides of its separator. A leaf has neither.
  std::vector<Job> divide(Job& job, Subtree& tree) {
    if (job.piece.is_leaf()) {
      trace_plan(job.above.separators, "leaf", tree.size);
      return {};
    }
    const PhaseTimer timer(cutting_below(job.above.separators));
    const ThreadShare share(tree.size < kLeastTask ? 1 : threads_for(tree.size, component_size_));
    std::vector<Distances> sources = std::move(job.piece.searches);
    if (add_fresh_searches(job, sources)) return follow_plans(job, sources, tree);
    trace_plan(job.above.separators, "components", tree.size);
    std::vector<Piece> components = job.piece.components(leaf_size(job.above, component_size_, strategy_));
    if (tree.depth == 1) {
      component_size_ = 1;
      for (const Piece& component : components)
        component_size_ = std::max(component_size_, component.graph.size);
    }
    return jobs_for(std::move(components), job.random, job.above, job.may_have_hubs);
  }

  std::vector<Job> follow_plans(const Job& job, std::vector<Distances>& sources, Subtree& tree) {
    const Piece& piece = job.piece;
    const VertexList hubs = job.may_have_hubs ? find_hubs(piece.graph) : VertexList();
    PieceFacts facts{piece.measure(), job.above, extent_of(sources.back()).farthest, !hubs.empty()};
    const Buffer<Weight> loads = piece.loads(facts.size.boundary, strategy_.boundary_share);
    std::optional<Bisection> cut;
    for (;;) {
      const Plan plan = plan_for(facts, strategy_);
      trace_plan(job.above.separators, plan.name, tree.size);
      switch (plan.action) {
        case Plan::Action::Cut:
          keep_cheaper(cut,
                       bisect_with_hubs({piece.graph, loads.data()}, hubs, sources, plan.effort, job.random));
          facts.tried_class = plan.effort_class;
          if (cut)
            facts.cut = {count_of(cut->separator), static_cast<double>(cut->size.separator),
                         cut->size.balance(), cut->coarsening_gain};
          break;
        case Plan::Action::Greedy:
          tree.try_greedily(stages_of(piece, plan.keeps_cut ? VertexSpan(cut->separator) : VertexSpan()),
                            greedy());
          facts.greedy = {tree.flops, least_flops(piece.graph)};
          break;
        case Plan::Action::Split:
          return split(job, facts, *cut, sources, tree);
        case Plan::Action::Leaf:
          return {};
      }
    }
  }

  std::vector<Job> split(const Job& job, const PieceFacts& facts, const Bisection& cut,
                         const std::vector<Distances>& sources, Subtree& tree) {
    for (const Vertex vertex : cut.separator) {
      tree.separator.push_back(job.piece.vertices[vertex]);
      TERRACE_ASSERT(context_.depths[tree.separator.back()] == kInNoSeparator);
      context_.depths[tree.separator.back()] = tree.depth;
    }
    const Ancestry below = ancestry_below(facts, strategy_);
    return jobs_for(job.piece.sides(cut, sources, inherited_searches(below, strategy_),
                                    leaf_size(below, component_size_, strategy_)),
                    job.random, below, facts.has_hubs);
  }

  /// Adds new breadth-first searches to `sources`, and returns false if the piece is not connected. A piece
  /// that inherits no search is numbered breadth first, so its last vertex is the farthest from its first.
  /// Searching from both therefore amounts to a George-Liu step, and the two searches can run at once.
  bool add_fresh_searches(Job& job, std::vector<Distances>& sources) const {
    const PhaseTimer timer(Phase::Search);
    const GraphView& graph = job.piece.graph;
    VertexList starts{0, graph.size - 1};
    if (!sources.empty()) {
      starts = {farthest_from(sources)};
    } else if (strategy_.variant != 0 || exact_endpoints_) {
      starts = {strategy_.variant == 0 ? 0 : job.random.below(graph.size)};
    }
    const auto fresh = sources.insert(sources.end(), starts.size(), {});
    for_each_task(count_of(starts), useful_threads() > 1,
                  [&](int index) { fresh[index] = search_from_end(graph, starts[index]); });
    return !sources.back().empty();
  }

  /// Empty if the graph is not connected.
  [[nodiscard]] Distances search_from_end(const GraphView& graph, Vertex source) const {
    if (!exact_endpoints_) return distances_from(graph, source);
    LevelStructure levels(graph, source);
    if (count_of(levels.order) < graph.size) return {};
    return exact_pair(graph, std::move(levels)).start.distance;
  }

  MinimumFill& greedy() { return greedy_[thread_index()]; }

  Strategy strategy_;
  bool exact_endpoints_;
  /// The size of the largest component. It is final before the first task starts.
  Vertex component_size_ = 0;
  EliminationContext context_;
  std::vector<MinimumFill> greedy_;  ///< By thread.
};

}  // namespace

CostedOrder dissect(const ReducedGraph& reduced, VertexList vertices, const Ancestry& above,
                    const Policy& policy, const Options& options) {
  const Vertex size = count_of(vertices);
  if (size <= fitted_to(size, policy.main()).leaf_size) return order_greedily(reduced, vertices);
  const int count = count_of(policy.attempts);
  std::vector<Piece> roots(count);
  roots.back() = Piece::of(reduced.graph(), std::move(vertices), reduced.boundary());
  std::fill(roots.begin(), roots.end() - 1, roots.back());
  std::vector<CostedOrder> orders(count);
  for_each_task(count, true, [&](int index) {
    Strategy strategy = fitted_to(size, policy.attempts[index]);
    const Random random = Random(options.seed).branch(strategy.variant);
    orders[index] = Dissector(reduced, std::move(strategy), options.exact_endpoints)
                        .run({std::move(roots[index]), random, above});
    TERRACE_ASSERT(count_of(orders[index].order) == size);
    if (count > 1) reduced.recount(orders[index]);
  });
  const auto is_cheaper = [](const CostedOrder& one, const CostedOrder& other) {
    return one.flops < other.flops;
  };
  return std::move(*std::min_element(orders.begin(), orders.end(), is_cheaper));
}

CostedOrder order_greedily(const ReducedGraph& reduced, const VertexList& vertices) {
  VertexSets stage;
  stage.add_set(vertices);
  return order_greedily(reduced, stage);
}

CostedOrder order_greedily(const ReducedGraph& reduced, const VertexSets& stages) {
  trace_plan(0, "greedy order", count_of(stages.members()));
  EliminationContext context = context_for(reduced);
  Elimination result = MinimumFill(context).eliminate(stages, {}, 1);
  return {std::move(result.order), result.flops};
}

VertexList order_greedily(const GraphView& graph, VertexSpan vertices, const VertexSets& cliques) {
  EliminationContext context(graph, 0);
  VertexSets stage;
  stage.add_set(vertices);
  return MinimumFill(context).eliminate(stage, cliques, 0).order;
}

}  // namespace terrace::detail
