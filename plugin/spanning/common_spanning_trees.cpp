#include <stdexcept>
#include <string>

#include "spanning/common_tree.hpp"

namespace terrace::spanning {
namespace {

void check(int vertex_count, const std::vector<Edge>& first, const std::vector<Edge>& second) {
  using std::to_string;
  if (vertex_count < 0) throw std::invalid_argument("the number of vertices is negative");
  if (first.size() != second.size()) {
    throw std::invalid_argument("the graphs have " + to_string(first.size()) + " and " +
                                to_string(second.size()) + " edges; they must pair up");
  }
  if (first.size() > static_cast<std::size_t>(std::numeric_limits<int>::max()))
    throw std::length_error("more than 2^31 - 1 edges");
  for (const std::vector<Edge>* graph : {&first, &second}) {
    for (const auto [from, to] : *graph) {
      if (from >= 0 && from < vertex_count && to >= 0 && to < vertex_count) continue;
      throw std::invalid_argument("edge (" + to_string(from) + ", " + to_string(to) +
                                  ") is out of range for " + to_string(vertex_count) + " vertices");
    }
  }
}

}  // namespace

// As in Grimbleby's search, each edge is first kept and then left out. But a whole tree is always at hand
// as proof that the branch is alive, so no dead branch is entered.
Outcome for_each_common_tree(int vertex_count, const std::vector<Edge>& first,
                             const std::vector<Edge>& second, const TreeVisitor& visit,
                             std::int64_t most_steps) {
  check(vertex_count, first, second);
  if (static_cast<int>(first.size()) < vertex_count - 1) return Outcome::Complete;
  CommonTree tree(vertex_count, first, second);
  tree.fill_greedily(most_steps);
  while (!tree.is_spanning()) {
    if (tree.steps() > most_steps) return Outcome::OutOfSteps;
    if (!tree.grow()) return Outcome::Complete;
  }

  struct Bar {
    int edge;
    int pinned_count;
  };
  std::vector<Bar> bars;
  for (;;) {
    while (tree.pinned_count() < static_cast<int>(tree.edges().size())) tree.pin_next();
    if (!visit(tree.edges(), tree.sign())) return Outcome::Stopped;
    for (bool replaced = false; !replaced;) {
      if (tree.pinned_count() == 0) return Outcome::Complete;
      if (tree.steps() > most_steps) return Outcome::OutOfSteps;
      const int edge = tree.unpin_last();
      for (; !bars.empty() && bars.back().pinned_count > tree.pinned_count(); bars.pop_back())
        tree.unbar(bars.back().edge);
      replaced = tree.replace(edge);
      if (replaced) bars.push_back({edge, tree.pinned_count()});
    }
  }
}

}  // namespace terrace::spanning
