// Reorderer on sequences of 100 steps, against a fresh order at every step. One thread.
#include <malloc.h>

#include "benchmarks/benchmarks.hpp"
#include "terrace/reorderer.hpp"
#include "test_support/sequences.hpp"

namespace terrace::benchmarks {
namespace {

constexpr int kStepsPerMetis = 20;

double heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

std::vector<std::string> follow(const std::string& name, const testing::Sequence& next) {
  Options options;
  options.threads = 1;
  Reorderer reorderer(options);
  Graph graph = next();
  reorderer.order(graph);
  double seconds = 0;
  double fresh_seconds = 0;
  double metis_seconds = 0;
  GeometricMean flops;
  double worst = 0;
  for (int step = 0; step < testing::kSequenceSteps; ++step) {
    graph = next();
    seconds += seconds_of([&] { reorderer.order(graph); });
    Permutation fresh;
    fresh_seconds += seconds_of([&] { fresh = level_nd(graph, options); });
    const double ratio = reorderer.factor_size().flops / factor_size(graph, fresh).flops;
    flops.add(ratio);
    worst = std::max(worst, ratio);
    if (step % kStepsPerMetis == kStepsPerMetis / 2)
      metis_seconds += kStepsPerMetis * run_peer("metis", graph, 1).seconds;
  }
  const double with_state = heap_bytes();
  reorderer = Reorderer();
  const double graph_bytes = 12.0 * graph.size() + 8.0 * static_cast<double>(graph.edge_count());
  return {name,
          std::to_string(graph.size()),
          fixed(seconds / fresh_seconds, 3),
          fixed(seconds / metis_seconds, 3),
          flops.text(),
          fixed(worst, 3),
          fixed((with_state - heap_bytes() - graph_bytes) / graph.size(), 0)};
}

}  // namespace

void reorder(const Paths& paths) {
  Grid rows{{"sequence", "last n", "time / fresh", "/ METIS", "flops / fresh", "worst",
             "kept B/row beside the graph"}};
  for_each_graph(paths, [&](const std::string& name, const Graph& mesh) {
    rows.push_back(follow(name + ", contact", testing::moving_contact(mesh)));
    rows.push_back(follow(name + ", crack", testing::growing_crack(mesh)));
    rows.push_back(follow(name + ", refinement", testing::local_refinement(mesh)));
  });
  rows.push_back(follow("pose graph", testing::pose_graph(60000)));
  print(rows);
}

}  // namespace terrace::benchmarks
