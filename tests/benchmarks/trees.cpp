#include "benchmarks/benchmarks.hpp"
#include "benchmarks/boost_peers.hpp"
#include "spanning/forest.hpp"

namespace terrace::benchmarks {
namespace {

using Edges = std::vector<spanning::Edge>;

/// The original forest as Schach describes it: a root and a father for each vertex, and nothing else.
class ArrayForest {
 public:
  explicit ArrayForest(int size)
      : roots_(Permutation::identity(size).old_of_new()), fathers_(size, spanning::kNone) {}

  [[nodiscard]] int root(int vertex) const { return roots_[vertex]; }

  void link(int one, int other, int /*label*/) {
    std::replace(roots_.begin(), roots_.end(), root(one), root(other));
    while (one != spanning::kNone) other = std::exchange(one, std::exchange(fathers_[one], other));
  }

  /// Sweeps until no root changes, which is the quadratic step.
  void unlink(int one, int other) {
    const int lower = fathers_[one] == other ? one : other;
    fathers_[lower] = spanning::kNone;
    roots_[lower] = lower;
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t vertex = 0; vertex < roots_.size(); ++vertex) {
        if (fathers_[vertex] == spanning::kNone || roots_[vertex] == roots_[fathers_[vertex]]) continue;
        roots_[vertex] = roots_[fathers_[vertex]];
        changed = true;
      }
    }
  }

 private:
  std::vector<int> roots_;
  std::vector<int> fathers_;
};

/// Grimbleby's search, which tries every set of edges that has no cycle.
template <class Forest>
std::int64_t exhaustive_count(int vertex_count, const Edges& first, const Edges& second) {
  Forest one(vertex_count);
  Forest other(vertex_count);
  std::vector<int> chosen;
  std::int64_t count = 0;
  for (int edge = 0;; ++edge) {
    const int missing = vertex_count - 1 - static_cast<int>(chosen.size());
    count += missing == 0 ? 1 : 0;
    if (missing == 0 || edge + missing > static_cast<int>(first.size())) {
      if (chosen.empty()) return count;
      edge = chosen.back();
      chosen.pop_back();
      one.unlink(first[edge].from, first[edge].to);
      other.unlink(second[edge].from, second[edge].to);
    } else if (one.root(first[edge].from) != one.root(first[edge].to) &&
               other.root(second[edge].from) != other.root(second[edge].to)) {
      one.link(first[edge].from, first[edge].to, edge);
      other.link(second[edge].from, second[edge].to, edge);
      chosen.push_back(edge);
    }
  }
}

std::int64_t pruned_count(int vertex_count, const Edges& first, const Edges& second) {
  std::int64_t count = 0;
  for_each_common_tree(vertex_count, first, second,
                       [&](const std::vector<int>& /*edges*/, int /*sign*/) { return ++count > 0; });
  return count;
}

/// A random connected graph without loops, its edges in random order.
Edges random_edges(int vertex_count, int edge_count, testing::Random& random) {
  Edges edges;
  const std::vector<int> names = testing::random_permutation(vertex_count, random).old_of_new();
  const Permutation places = testing::random_permutation(edge_count, random);
  for (const int place : places.old_of_new()) {
    const int later = place + 1 < vertex_count ? place + 1 : 1 + random.below(vertex_count - 1);
    edges.push_back({names[later], names[random.below(later)]});
  }
  return edges;
}

}  // namespace

void trees(const Paths& /*paths*/) {
  constexpr int kPairs = 10;
  constexpr int kMostEdgesForBoost = 25;  // Beyond this it takes minutes.
  const std::array methods{exhaustive_count<ArrayForest>, exhaustive_count<spanning::Forest>, pruned_count,
                           boost_common_tree_count};
  Grid rows{{"vertices, edges", "mean trees", "arrays ms", "Schach ms", "Terrace ms", "Boost ms",
             "Boost miscounts"}};
  testing::Random random(1);
  for (const auto& size : {std::pair(10, 14), {10, 20}, {20, 25}, {20, 32}, {28, 36}}) {
    std::array<double, methods.size()> seconds{};
    std::int64_t total = 0;
    int miscounts = 0;
    for (int pair = 0; pair < kPairs;) {
      const Edges first = random_edges(size.first, size.second, random);
      const Edges second = random_edges(size.first, size.second, random);
      const std::int64_t expected = pruned_count(size.first, first, second);
      if (expected == 0) continue;
      ++pair;
      total += expected;
      for (std::size_t method = 0; method < methods.size() - (size.second > kMostEdgesForBoost ? 1 : 0);
           ++method) {
        std::int64_t count = 0;
        seconds[method] += least_seconds([&] { count = methods[method](size.first, first, second); },
                                         size.second > 25 ? 1 : kRuns);
        if (count != expected && method + 1 < methods.size()) throw std::logic_error("the searches disagree");
        miscounts += count == expected ? 0 : 1;
      }
    }
    rows.push_back(
        {std::to_string(size.first) + ", " + std::to_string(size.second), std::to_string(total / kPairs)});
    for (const double sum : seconds)
      rows.back().push_back(sum == 0 ? "-" : compare::significant(1000 * sum / kPairs));
    rows.back().push_back(std::to_string(miscounts));
  }
  print(rows);
}

}  // namespace terrace::benchmarks
