// Prints the README's picture: flops against time on one thread, as geometric means of ratios to METIS.
#include "compare/chart.hpp"

#include <iostream>

#include "benchmarks/benchmarks.hpp"

namespace terrace::benchmarks {

void chart(const Paths& paths) {
  struct Entrant {
    const char* label;
    const char* name;  ///< Of a peer, or of one of our presets.
    bool is_ours;
    GeometricMean time = {};
    GeometricMean flops = {};
  };
  std::vector<Entrant> entrants{{"METIS", "metis", false},   {"Eigen's AMD", "amd", false},
                                {"Scotch", "scotch", false}, {"PETSc's nd", "nd", false},
                                {"fast", "fast", true},      {"default", "default", true},
                                {"strong", "strong", true}};
  for_each_graph(paths, [&](const std::string& /*name*/, const Graph& graph) {
    std::pair<double, double> base;
    for (Entrant& entrant : entrants) {
      const compare::TimedOrder order = entrant.is_ours ? run_plugin("levelnd", entrant.name, 1, graph, 1)
                                                        : run_peer(entrant.name, graph, 1);
      const double flops = factor_size(graph, order.permutation).flops;
      if (&entrant == &entrants.front()) base = {order.seconds, flops};
      entrant.time.add(order.seconds / base.first);
      entrant.flops.add(flops / base.second);
    }
  });
  std::vector<compare::ChartPoint> points(entrants.size());
  std::transform(entrants.begin(), entrants.end(), points.begin(), [](const Entrant& entrant) {
    return compare::ChartPoint{entrant.label, std::stod(entrant.time.text()), std::stod(entrant.flops.text()),
                               entrant.is_ours};
  });
  std::string picture = chart_of(points, {"ordering time / METIS's", "flops of the factorisation / METIS's"});
  picture.insert(picture.find('>'), R"( xmlns="http://www.w3.org/2000/svg" width="560")");
  picture.insert(
      picture.find('>') + 1,
      "<style>text{font:12px sans-serif;fill:#222;dominant-baseline:middle}.middle{text-anchor:middle}"
      ".end{text-anchor:end}.grid{stroke:#e4e4e4}.axis{stroke:#888}.ours{fill:#d95f02}.peer{fill:#4a6a8a}</"
      "style>"
      R"(<rect width="100%" height="100%" fill="white"/>)");
  std::cout << picture << '\n';
}

}  // namespace terrace::benchmarks
