#pragma once

#include <vector>

namespace terrace::spanning {

constexpr int kNone = -1;

/// The forest of Schach, "An improved implementation of Grimbleby's algorithm" (1983). Each vertex links
/// to its root, father, first son and next brother, so a change walks only the tree that it affects.
/// Every operation takes linear time at most, and none recurses.
class Forest {
 public:
  explicit Forest(int size);

  [[nodiscard]] int root(int vertex) const { return links_[vertex].root; }
  [[nodiscard]] int father(int vertex) const { return links_[vertex].father; }
  [[nodiscard]] int son(int vertex) const { return links_[vertex].son; }
  [[nodiscard]] int brother(int vertex) const { return links_[vertex].brother; }
  /// The label of the edge to the father.
  [[nodiscard]] int label(int vertex) const { return links_[vertex].label; }

  void make_root(int vertex);
  /// Joins the trees of two vertices, which must differ; that of `other` keeps its root.
  void link(int one, int other, int label);
  /// Removes the edge between two vertices, which must exist.
  void unlink(int one, int other);

  /// Calls `visit` on `top` and all its descendants.
  template <class Visit>
  void for_each_below(int top, const Visit& visit) const {
    for (int vertex = top;;) {
      visit(vertex);
      if (son(vertex) != kNone) {
        vertex = son(vertex);
        continue;
      }
      while (vertex != top && brother(vertex) == kNone) vertex = father(vertex);
      if (vertex == top) return;
      vertex = brother(vertex);
    }
  }

 private:
  struct Links {
    int root;
    int father;
    int son;
    int brother;
    int label;
  };

  void hang(int vertex, int new_father, int label);
  void add_son(int vertex, int new_father, int label);
  void remove_son(int vertex);
  void set_roots(int top, int new_root);

  std::vector<Links> links_;
};

}  // namespace terrace::spanning
