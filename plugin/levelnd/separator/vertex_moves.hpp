#pragma once

#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

/// Vertex Fiduccia-Mattheyses refinement: a separator vertex joins one side and pulls its neighbours on
/// the other side into the separator. An object holds scratch space for one thread.
class MoveRefiner {
 public:
  /// Passes alternate between the sides. Each gives up after `patience` times |S| fruitless moves.
  void refine(const CutGraph& graph, Bisection& cut, double patience, int most_passes);

 private:
  static constexpr int kBuckets = 64;

  /// Gains only grow during a pass, so a vertex is pushed again rather than moved.
  struct Entry {
    Vertex vertex;
    Vertex next;
  };

  void start_pass(const CutGraph& graph, const Bisection& cut, Side from);
  bool run_pass(const CutGraph& graph, Bisection& cut, Side to, double patience);
  /// Returns how many arcs it has read.
  Offset move_out(const CutGraph& graph, Bisection& cut, Vertex vertex, Side to);
  void push(VertexSpan vertices, Weight rise);
  Vertex pop(const Bisection& cut);

  Buffer<Weight> gains_;
  Buffer<Entry> entries_;
  std::array<Vertex, kBuckets> heads_{};
  std::uint64_t occupied_ = 0;
  std::int64_t buckets_per_weight_ = 1;
  Vertex entry_count_ = 0;
  VertexList moved_;
  VertexList pulled_;
  Buffer<Vertex> touched_;
  Buffer<Vertex> adjacent_;
};

}  // namespace terrace::detail
