#include "levelnd/reduction/low_degree.hpp"

#include <algorithm>
#include <array>

#include "base/graph/invariants.hpp"
#include "base/graph/subgraph.hpp"
#include "base/support/profile.hpp"
#include "base/symbolic/column_cost.hpp"
#include "levelnd/policy/graph_rules.hpp"

namespace terrace::detail {
namespace {

/// Vertices up to this degree are examined. A higher limit takes more time and gives no less fill.
constexpr int kLargestDegree = 3;
/// Testing for an edge scans the shorter list, and is skipped if both are longer. That keeps the pass linear.
constexpr Vertex kLongestScan = 64;

/// A graph that can lose vertices and gain edges. Lists drop dead entries only when they are read.
class ShrinkingGraph {
 public:
  explicit ShrinkingGraph(const GraphView& graph) : lists_(graph.size), gone_(graph.size, 0) {
    pool_.reserve(graph.arc_count() + graph.arc_count() / 2);
    pool_.assign(graph.targets, graph.targets + graph.arc_count());
    for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
      const Vertex degree = graph.degree(vertex);
      lists_[vertex] = {graph.offsets[vertex], degree, degree, degree};
    }
  }

  [[nodiscard]] bool is_gone(Vertex vertex) const { return gone_[vertex] != 0; }
  [[nodiscard]] Vertex degree(Vertex vertex) const { return lists_[vertex].degree; }

  VertexSpan neighbors(Vertex vertex) {
    List& list = lists_[vertex];
    Vertex* first = pool_.data() + list.start;
    if (list.length != list.degree) {
      Vertex kept = 0;
      for (Vertex index = 0; index < list.length; ++index) {
        first[kept] = first[index];
        kept += static_cast<Vertex>(!is_gone(first[index]));
      }
      list.length = kept;
    }
    return {first, first + list.length};
  }

  bool has_edge(Vertex one, Vertex other) {
    if (degree(other) < degree(one)) std::swap(one, other);
    const VertexSpan around = neighbors(one);
    return std::count(around.begin(), around.end(), other) != 0;
  }

  void remove(Vertex vertex) {
    for (const Vertex neighbor : neighbors(vertex)) --lists_[neighbor].degree;
    gone_[vertex] = 1;
  }

  void add_arc(Vertex from, Vertex to) {
    List& list = lists_[from];
    if (list.length == list.capacity) make_room(from);
    pool_[list.start + list.length++] = to;
    ++list.degree;
  }

 private:
  struct List {
    Offset start;
    Vertex length;
    Vertex capacity;
    Vertex degree;
  };

  /// Leaves a fixed share of the list free, so that a hub is not compacted for every new edge.
  void make_room(Vertex vertex) {
    List& list = lists_[vertex];
    neighbors(vertex);
    if (list.length + Offset{list.length} / 8 < list.capacity) return;
    const auto start = static_cast<Offset>(pool_.size());
    list.capacity = static_cast<Vertex>(std::min<Offset>(2 * Offset{list.length} + 2, count_of(lists_)));
    pool_.resize(start + list.capacity);
    std::copy_n(pool_.begin() + list.start, list.length, pool_.begin() + start);
    list.start = start;
  }

  Buffer<List> lists_;
  Buffer<std::uint8_t> gone_;
  Buffer<Vertex> pool_;
};

class Reducer {
 public:
  Reducer(const GraphView& graph, const VertexFlags& last)
      : graph_(graph), last_(last), weights_(graph.weights), size_(graph.size) {}

  /// Lower degrees go first, so that a tree is peeled from its leaves without fill. The leaves take turns, so
  /// that a chain is eliminated from both ends, which halves the height of its elimination tree.
  void run() {
    for (Vertex vertex = size_ - 1; vertex >= 0; --vertex) enqueue(vertex);
    Offset next_leaf = 0;
    for (Vertex degree = 0; degree <= kLargestDegree;) {
      VertexList& waiting = waiting_[degree];
      if (static_cast<Offset>(waiting.size()) == (degree == 1 ? next_leaf : 0)) {
        ++degree;
        continue;
      }
      const Vertex vertex = degree == 1 ? waiting[next_leaf++] : waiting.back();
      if (degree != 1) waiting.pop_back();
      if (!graph_.is_gone(vertex) && graph_.degree(vertex) == degree && try_to_eliminate(vertex)) degree = 0;
    }
  }

  [[nodiscard]] Vertex eliminated_count() const { return count_of(result_.eliminated); }

  Reduction finish() {
    Offset arcs = 0;
    for (Vertex vertex = 0; vertex < size_; ++vertex) {
      if (graph_.is_gone(vertex)) continue;
      result_.kept.push_back(vertex);
      arcs += graph_.degree(vertex);
    }
    const Buffer<Vertex> local = positions_in(result_.kept, size_);
    LocalGraph& remaining = result_.remaining = LocalGraph(count_of(result_.kept), arcs);
    arcs = 0;
    for (const Vertex vertex : result_.kept) {
      for (const Vertex neighbor : graph_.neighbors(vertex)) remaining.targets[arcs++] = local[neighbor];
      remaining.offsets[local[vertex] + 1] = arcs;
      remaining.weights[local[vertex]] = weights_[vertex];
    }
    TERRACE_ASSERT(is_simple_and_symmetric(remaining.view()));
    return std::move(result_);
  }

 private:
  struct Neighborhood {
    std::array<Vertex, kLargestDegree> members{};
    Vertex size = 0;
    Vertex gap_count = 0;  ///< Pairs of members without an edge.
    std::pair<Vertex, Vertex> gap;
  };

  void enqueue(Vertex vertex) {
    if (graph_.degree(vertex) <= kLargestDegree && last_[vertex] == 0)
      waiting_[graph_.degree(vertex)].push_back(vertex);
  }

  /// Finds the missing edges among the neighbours. Returns false if two of them have lists too long to scan.
  bool find_gaps(Vertex vertex, Neighborhood& around) {
    for (const Vertex neighbor : graph_.neighbors(vertex)) around.members[around.size++] = neighbor;
    for (Vertex first = 0; first < around.size; ++first) {
      for (Vertex second = 0; second < first; ++second) {
        const Vertex one = around.members[first];
        const Vertex other = around.members[second];
        if (std::min(graph_.degree(one), graph_.degree(other)) > kLongestScan) return false;
        if (graph_.has_edge(one, other)) continue;
        around.gap = {one, other};
        ++around.gap_count;
      }
    }
    return true;
  }

  /// Eliminating a vertex is harmless if it makes no fill, or one edge with an end that is no heavier than
  /// the vertex. That end can then replace the vertex in any separator.
  [[nodiscard]] bool is_harmless(Vertex vertex, const Neighborhood& around) const {
    if (around.gap_count != 1) return around.gap_count == 0;
    return std::min(weights_[around.gap.first], weights_[around.gap.second]) <= weights_[vertex];
  }

  bool try_to_eliminate(Vertex vertex) {
    Neighborhood around;
    if (!find_gaps(vertex, around) || !is_harmless(vertex, around)) return false;
    graph_.remove(vertex);
    if (around.gap_count == 1) {
      graph_.add_arc(around.gap.first, around.gap.second);
      graph_.add_arc(around.gap.second, around.gap.first);
    }
    Weight below = 0;
    for (Vertex index = 0; index < around.size; ++index) {
      below += weights_[around.members[index]];
      enqueue(around.members[index]);
    }
    result_.eliminated.push_back(vertex);
    result_.flops += supernode_flops(weights_[vertex], below);
    return true;
  }

  ShrinkingGraph graph_;
  const VertexFlags& last_;
  const Weight* weights_;
  Vertex size_;
  std::array<VertexList, kLargestDegree + 1> waiting_;
  Reduction result_;
};

}  // namespace

std::optional<Reduction> eliminate_low_degrees(const GraphView& graph, const VertexFlags& last) {
  const PhaseTimer timer(Phase::Reduce);
  const auto candidates = static_cast<Vertex>(
      sum_over(graph.size, [&](Vertex vertex) { return graph.degree(vertex) <= kLargestDegree; }));
  if (!is_worth_shrinking(graph.size, candidates)) return std::nullopt;
  Reducer reducer(graph, last);
  reducer.run();
  if (!is_worth_shrinking(graph.size, reducer.eliminated_count())) return std::nullopt;
  return reducer.finish();
}

}  // namespace terrace::detail
