#pragma once

#include "base/support/bucket_queue.hpp"
#include "envelope/by_components.hpp"

namespace terrace::detail {

/// An order with its profile, weights counted.
struct Skyline {
  Order order;
  std::int64_t profile = 0;
};

/// Sloan's numbering of a connected graph. The next vertex is the one with the least sum of a global
/// priority, which draws the front across the graph, and the growth of the front that it would cause.
///
/// Unlike Sloan, we discount the growth for a vertex of high degree, because the many vertices that it brings
/// into the front let more vertices be numbered without further growth.
class FrontGrower {
 public:
  explicit FrontGrower(const GraphView& graph);

  /// `guide` holds the global priorities, from 0 to `guide_range`; low goes first. One more vertex in the
  /// front costs as much as `growth_cost` units of priority.
  Skyline grow(Vertex start, const Buffer<float>& guide, float guide_range, double growth_cost);

 private:
  struct State {
    Weight growth;  ///< The weight of the vertex and its neighbours that are not yet in the front.
    Vertex touched_at;
  };

  Weight take_into_front(Vertex chosen, Vertex step);

  GraphView graph_;
  Buffer<Weight> full_growth_;
  Buffer<float> discount_;  ///< The factor by which the growth of each vertex is multiplied.
  float largest_growth_ = 0;
  Buffer<State> states_;
  Buffer<Vertex> is_outside_;
  Buffer<Vertex> fresh_;
  Buffer<Vertex> touched_;  ///< The vertices whose growth fell in this step.
  Vertex touched_count_ = 0;
  BucketQueue queue_;
};

}  // namespace terrace::detail
