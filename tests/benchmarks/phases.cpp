#include <iostream>

#include "base/support/profile.hpp"
#include "benchmarks/benchmarks.hpp"

namespace terrace::benchmarks {

// For a single graph it also prints the plans that were carried out on each level.
void phases(const Paths& paths) {
  Grid rows{{"% of the time", "ms"}};
  rows.front().insert(rows.front().end(), detail::kPhaseNames.begin(), detail::kPhaseNames.end());
  std::string trace;
  for_each_graph(paths, [&](const std::string& name, const Graph& graph) {
    detail::Profile profile;
    const double seconds = seconds_of([&] {
      const detail::ProfileScope scope(&profile);
      level_nd(graph);
    });
    const double total = profile.times().total();
    rows.push_back({name, fixed(1000 * seconds, 1)});
    for (std::size_t phase = 0; phase < detail::kPhaseNames.size(); ++phase)
      rows.back().push_back(fixed(100 * profile.times().total(static_cast<detail::Phase>(phase)) / total, 0));
    trace = profile.text();
  });
  print(rows);
  if (rows.size() == 2) std::cout << trace;
}

}  // namespace terrace::benchmarks
