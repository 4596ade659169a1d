#include "benchmarks/benchmarks.hpp"
#include "benchmarks/boost_peers.hpp"
#include "terrace/peripheral.hpp"

namespace terrace::benchmarks {

void band(const Paths& paths) {
  constexpr Vertex kLargestForBoost = 8000;  // Boost's Sloan takes quadratic time.
  struct Row {
    const char* type;
    const char* preset;
    std::array<GeometricMean, 6> means{};
    double worst = 0;
  };
  std::vector<Row> rows;
  for (const char* type : {"gpsrcm", "sloan"}) {
    for (const char* preset : {"fast", "default", "strong"}) rows.push_back({type, preset});
  }
  const auto ratio = [](std::int64_t one, std::int64_t other) {
    return static_cast<double>(one) / static_cast<double>(other);
  };
  for_each_graph(paths, [&](const std::string& /*name*/, const Graph& graph) {
    const compare::TimedOrder boost =
        graph.size() <= kLargestForBoost ? boost_sloan(graph) : compare::TimedOrder();
    for (Row& row : rows) {
      const compare::TimedOrder rcm = run_peer("rcm", graph);
      const compare::TimedOrder order =
          run_plugin(row.type, row.preset, 1, graph, std::string(row.preset) == "strong" ? 1 : kRuns);
      const Envelope base = envelope(graph, rcm.permutation);
      const Envelope own = envelope(graph, order.permutation);
      row.means[0].add(ratio(own.bandwidth, base.bandwidth));
      row.means[1].add(ratio(own.profile, base.profile));
      row.means[2].add(own.rms_wavefront / base.rms_wavefront);
      row.means[3].add(order.seconds / rcm.seconds);
      row.worst = std::max(row.worst, ratio(own.bandwidth, base.bandwidth));
      if (graph.size() > kLargestForBoost) continue;
      row.means[4].add(ratio(own.profile, envelope(graph, boost.permutation).profile));
      row.means[5].add(order.seconds / boost.seconds);
    }
  });
  Grid grid{{"/ PETSc's rcm", "bandwidth", "profile", "wavefront", "time", "profile / Boost's Sloan",
             "time / Boost's", "worst bandwidth"}};
  for (const Row& row : rows) {
    grid.push_back({std::string(row.type) + " " + row.preset});
    for (const GeometricMean& mean : row.means) grid.back().push_back(mean.text());
    grid.back().push_back(fixed(row.worst, 2));
  }
  print(grid);
}

void endpoints(const Paths& paths) {
  Grid rows{{"matrix", "n", "pseudo-diameter", "restarts", "seconds"}};
  const auto measure = [&](const std::string& name, const Graph& graph) {
    Vertex from = 0;  // The highest degree is hardly ever in a small component.
    const auto degree = [&](Vertex vertex) { return graph.offsets()[vertex + 1] - graph.offsets()[vertex]; };
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
      from = degree(vertex) > degree(from) ? vertex : from;
    PeripheralPair pair;
    const double seconds = seconds_of([&] { pair = find_pseudo_peripheral_pair(graph, from); });
    rows.push_back({name, std::to_string(graph.size()), std::to_string(pair.diameter),
                    std::to_string(pair.restarts), fixed(seconds, 3)});
  };
  for_each_graph(paths, measure);
  measure("star", testing::star(300'000));
  print(rows);
}

}  // namespace terrace::benchmarks
