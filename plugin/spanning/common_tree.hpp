#pragma once

#include <array>

#include "spanning/forest.hpp"
#include "terrace/spanning.hpp"

namespace terrace::spanning {

/// A set of edges that is a forest in both graphs, and can grow by matroid intersection.
class CommonTree {
 public:
  /// Spare and Held edges may be exchanged; Barred ones stay out and Pinned ones stay in.
  enum class State : std::uint8_t { Spare, Barred, Held, Pinned };

  CommonTree(int vertex_count, const std::vector<Edge>& first, const std::vector<Edge>& second);

  [[nodiscard]] const std::vector<int>& edges() const { return edges_; }
  [[nodiscard]] bool is_spanning() const { return static_cast<int>(edges_.size()) + 1 >= vertex_count_; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  /// The pinned edges are the first of edges(), in the order of their pinning.
  [[nodiscard]] int pinned_count() const { return pinned_count_; }
  void pin_next() { states_[edges_[pinned_count_++]] = State::Pinned; }
  int unpin_last();

  /// Takes every edge that fits as it comes, for a quick start.
  void fill_greedily(std::int64_t most_steps);
  /// Gets one more edge, exchanging others if need be. False if no larger common forest exists.
  bool grow();
  /// Bars a held edge and spans again without it. If that cannot be done, changes nothing and returns false.
  bool replace(int edge);
  void unbar(int edge) { states_[edge] = State::Spare; }

  /// Only for a spanning tree.
  int sign();

 private:
  [[nodiscard]] bool joins_trees(int graph, int edge) const {
    return forests_[graph].root(ends_[edge][graph].from) != forests_[graph].root(ends_[edge][graph].to);
  }
  void add(int edge);
  void remove(int edge, State state);
  int find_exchange_path();
  void reach(int edge, int from);
  void reach_cycle_in_second(int spare);
  void reach_cut_in_first(int held);

  int vertex_count_;
  std::vector<std::array<Edge, 2>> ends_;
  std::array<Forest, 2> forests_;
  std::vector<State> states_;
  std::vector<int> edges_;
  std::vector<int> places_;  ///< By edge: its place in edges_.
  int pinned_count_ = 0;
  std::int64_t steps_ = 0;

  std::vector<int> queue_;
  std::vector<int> reached_from_;  ///< By edge.
  std::vector<std::int64_t> edge_marks_;
  std::vector<std::int64_t> vertex_marks_;
  std::int64_t search_ = 0;
  std::int64_t mark_ = 0;
  std::vector<int> matching_;
};

}  // namespace terrace::spanning
