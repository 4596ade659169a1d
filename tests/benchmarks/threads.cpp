// How levelnd scales with threads: measured on this machine, and predicted for more cores than it has.
#include <atomic>
#include <iostream>
#include <thread>

#include "base/support/team.hpp"
#include "base/support/thread_count.hpp"
#include "benchmarks/benchmarks.hpp"
#include "compare/peers.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/elements.hpp"

namespace terrace::benchmarks {
namespace {

using Pattern = compare::PeerGraph<int>;

/// The time to give a task to another thread and to learn that it has ended. Each of two tasks waits for the
/// other to start.
double handover_seconds() {
  constexpr int kForks = 20000;
  std::atomic<int> started{0};
  double seconds = 0;
  detail::lead_team(2, [&](int /*index*/) {
    seconds = seconds_of([&] {
      for (int fork = 1; fork <= kForks; ++fork) {
        detail::fork_and_join(2, [&](int /*task*/) {
          for (++started; started < 2 * fork;) std::this_thread::yield();
        });
      }
    });
  });
  return seconds / kForks;
}

void for_each_mesh(const GraphVisitor& visit) {
  testing::Random random(1);
  visit("2D, 9-point", testing::grid(1000, 1000, 1, true));
  visit("3D, 7-point", testing::grid(100, 100, 100));
  visit("2D, scattered points", testing::scattered_mesh(1'000'000, 12, random));
  visit("3D, tetrahedra", testing::simplex_elements(3, 1, 80, random));
  visit("3D, quadratic tetrahedra", testing::simplex_elements(3, 2, 47, random));
}

/// What a caller waits for: the graph and its order.
void order(const Pattern& pattern, int threads) {
  Options options;
  options.threads = threads;
  level_nd(Graph::from_pattern(pattern.size, pattern.offsets.data(), pattern.indices.data(), threads),
           options);
}

detail::WorkAndSpan shortest_span(const Pattern& pattern, int cores, double handover) {
  const auto measure = [&] {
    return detail::measure_task_graph(cores, handover, [&](int /*index*/) { order(pattern, cores); });
  };
  detail::WorkAndSpan best = measure();
  for (int run = 1; run < kRuns; ++run) {
    const detail::WorkAndSpan next = measure();
    best.work = std::min(best.work, next.work);
    if (next.span.total() < best.span.total()) best.span = next.span;
  }
  return best;
}

void print_split(const std::string& name, const detail::Timesheet& span) {
  Grid rows{{"% of the span: " + name}};
  rows.front().insert(rows.front().end(), detail::kPhaseNames.begin(), detail::kPhaseNames.end());
  for (std::size_t level = 0; level < detail::kLevelNames.size(); ++level) {
    rows.push_back({detail::kLevelNames[level]});
    for (const double seconds : span.seconds[level])
      rows.back().push_back(fixed(100 * seconds / span.total(), 0));
  }
  print(rows);
}

}  // namespace

// No schedule on p cores is quicker than max(work / p, span), and a greedy one takes at most work / p + span.
void span(const Paths& paths) {
  constexpr int kCores = 16;
  Grid rows{{"16 cores", "n", "1 thread s", "work / that", "span / work", "speed-up at least", "at most"}};
  const double handover = handover_seconds();
  std::cout << "A handover takes " << fixed(1e6 * handover, 1) << " microseconds.\n\n";
  const auto add_row = [&](const std::string& name, const Graph& graph) {
    const Pattern pattern(graph, true);
    const double alone = least_seconds([&] { order(pattern, 1); });
    const auto [work, chain] = shortest_span(pattern, kCores, handover);
    print_split(name, chain);
    rows.push_back({name, std::to_string(graph.size()), fixed(alone, 2), fixed(work / alone, 2),
                    fixed(chain.total() / work, 3), fixed(alone / (work / kCores + chain.total()), 1),
                    fixed(alone / std::max(work / kCores, chain.total()), 1)});
  };
  paths.empty() ? for_each_mesh(add_row) : for_each_graph(paths, add_row);
  print(rows);
}

void threads(const Paths& paths) {
  const int most = detail::team_size(0, INT16_MAX);
  Grid rows{{"graph", "threads", "seconds", "speed-up", "times the team's lock is taken", "the arena's"}};
  const auto add_rows = [&](const std::string& name, const Graph& graph) {
    const Pattern pattern(graph, true);
    double alone = 0;
    for (int doubled = 1; doubled < 2 * most; doubled *= 2) {
      const int count = std::min(doubled, most);
      const double seconds = least_seconds([&] { order(pattern, count); });
      if (count == 1) alone = seconds;
      detail::Profile profile;
      const detail::ProfileScope scope(&profile);
      order(pattern, count);
      rows.push_back({name, std::to_string(count), fixed(seconds, 3), fixed(alone / seconds, 2),
                      std::to_string(profile.lockings(detail::Lock::Team)),
                      std::to_string(profile.lockings(detail::Lock::Arena))});
    }
  };
  paths.empty() ? for_each_mesh(add_rows) : for_each_graph(paths, add_rows);
  print(rows);
}

}  // namespace terrace::benchmarks
