#pragma once

#include "base/graph/graph_view.hpp"
#include "base/graph/vertex_sets.hpp"
#include "base/support/bucket_queue.hpp"
#include "base/support/vertex_map.hpp"

namespace terrace::detail {

/// The outcome of eliminating some vertices of a graph.
struct Elimination {
  VertexList order;
  double flops = 0;    ///< The exact flops of the columns in `order`.
  double path = 0;     ///< About the most flops on one path of their elimination tree.
  VertexSets cliques;  ///< The fill that the eliminated vertices leave among the others.
};

using Depth = std::uint8_t;

/// The state common to all eliminations of one dissection. Those that run at once order disjoint subtrees.
struct EliminationContext {
  EliminationContext(const GraphView& whole, Depth depth)
      : graph(whole), depths(whole.size, depth), numbers(whole.size, kNoVertex) {}

  GraphView graph;
  Buffer<Depth> depths;    ///< By vertex: the depth of the separator that holds it.
  Buffer<Vertex> numbers;  ///< By vertex: its variable while it is being ordered, and kNoVertex otherwise.
};

/// Greedy elimination on a quotient graph, with the approximate degrees of Amestoy, Davis and Duff.
///
/// It orders part of a graph and sees the rest, the boundary, so its counts are those of the final factor.
/// An object holds scratch space for one thread.
class MinimumFill {
 public:
  explicit MinimumFill(EliminationContext& context)
      : context_(&context),
        graph_(context.graph),
        depths_(context.depths.data()),
        local_(context.numbers.data()) {}

  /// Orders the vertices of `stages`, one stage after the other, except that a vertex may go early if that
  /// adds no fill. Neighbours in separators above `depth` are the boundary. All other neighbours count as
  /// already eliminated, and `cliques` is the fill that their elimination left.
  Elimination eliminate(const VertexSets& stages, const VertexSets& cliques, Depth depth);

  [[nodiscard]] EliminationContext& context() const { return *context_; }

 private:
  /// An uneliminated vertex, with those found to be indistinguishable from it.
  struct Variable {
    Offset start;  ///< In lists_: first its elements, then its variables.
    Vertex element_count;
    Vertex length;
    Weight degree;  ///< An upper bound on the weight of its neighbours.
    std::uint32_t hash;
    Vertex next_in_bucket;
    Vertex next_member;  ///< The merged vertices form a ring.
  };

  /// A clique left by a pivot.
  struct Element {
    std::int64_t outside;  ///< stamp_ plus its weight outside the front.
    Offset start;          ///< In members_.
    Vertex length;         ///< 0 once absorbed.
    Weight weight;
  };

  /// The new elements that have not yet been added to a variable's long list. See postpone_long_lists.
  struct Backlog {
    Vertex first = kNoVertex;  ///< In postponed_.
    Vertex count = 0;
  };
  struct Postponed {
    Vertex element;
    Vertex next;
  };

  void build_lists(VertexSpan vertices, const VertexSets& cliques, Depth depth);
  Offset list_free_neighbors(Depth depth);
  void complete_lists(const VertexSets& cliques, Offset used);
  Vertex number_of(Vertex vertex);
  void start_variables(const VertexSets& stages);
  void open_stage(Vertex size);
  void eliminate_pivot(Vertex pivot, VertexList& order);
  Weight gather_front(Vertex pivot);
  void chain_pivots(Weight& front_weight, VertexList& order);
  void postpone_long_lists(Vertex pivot);
  void catch_up(Vertex variable);
  void measure_elements();
  bool update_lists(Vertex variable, Vertex pivot);
  void merge_indistinguishable();
  bool are_indistinguishable(Vertex one, Vertex other);
  void store_front(Vertex pivot, Weight front_weight);
  void reclaim_members();
  void append_members(Vertex variable, VertexList& list) const;
  void collect_cliques(VertexSets& cliques) const;
  [[nodiscard]] BucketQueue::Key score(Weight degree, Weight in_clique, Weight weight) const;

  EliminationContext* context_;
  GraphView graph_;
  const Depth* depths_;
  Vertex* local_;
  VertexMap boundary_numbers_;
  VertexList global_;        ///< The vertices to order, then the boundary.
  Vertex free_count_ = 0;    ///< How many are to be ordered.
  Vertex open_count_ = 0;    ///< How many of those belong to the stages so far.
  Buffer<Vertex> stage_of_;  ///< By variable; kNoVertex in the boundary.
  Weight remaining_weight_ = 0;
  double flops_ = 0;
  Buffer<float> paths_;   ///< By pivot: the most flops on a path that ends in it.
  float path_below_ = 0;  ///< The largest paths_ of the elements that the current pivot has absorbed.

  Buffer<Variable> variables_;
  Buffer<Weight> weights_;  ///< Negative while in the front, 0 once eliminated or merged.
  Buffer<Vertex> lists_;
  Buffer<Element> elements_;  ///< By pivot.
  VertexList pivots_;
  Buffer<Vertex> members_;
  Offset members_used_ = 0;
  Buffer<Vertex> front_;  ///< The neighbours of the pivot.
  Vertex front_size_ = 0;
  Vertex long_list_ = 0;           ///< Longer lists may be updated late.
  std::vector<Backlog> backlogs_;  ///< By variable; empty if no list is long.
  std::vector<Postponed> postponed_;
  VertexList postponed_variables_;  ///< The variables of the front whose update is postponed.
  VertexList kept_neighbors_;
  VertexList clique_members_;  ///< The members of the given cliques, as variables.
  Buffer<Vertex> buckets_;     ///< All empty between pivots.
  Buffer<std::int64_t> marks_;
  std::int64_t mark_ = 0;
  std::int64_t stamp_ = 0;
  BucketQueue queue_;
};

}  // namespace terrace::detail
