#include "benchmarks/benchmarks.hpp"
#include "dissection/level_nd.hpp"
#include "test_support/plain_amd.hpp"

namespace terrace::benchmarks {
namespace {

using detail::CutEffort;
using detail::DissectionEffort;

struct Summary {
  std::array<GeometricMean, 4> means;  ///< Flops, nnz(L), and time on one and two threads.
  std::pair<double, std::string> worst;
};

double amd_flops(const Graph& graph) {
  return factor_size(graph, testing::plain_amd(graph)).flops;
}

/// Takes the named parts out of the default preset, by their first letters.
DissectionEffort without(std::string_view letters) {
  const auto lacks = [&](char letter) { return letters.find(letter) != std::string_view::npos; };
  DissectionEffort effort = detail::dissection_effort({});
  for (CutEffort* cut : {&effort.top, &effort.middle, &effort.bottom}) {
    cut->half_levels = !lacks('h');
    cut->trimming = !lacks('t');
    if (lacks('f')) cut->flow_rounds = 0;
    if (lacks('v')) cut->passes = 0;
    if (lacks('m')) cut->hierarchies = cut->rescues = 0;
  }
  if (lacks('s')) effort.assembly.annealing = 0;
  if (lacks('a')) {
    effort.amd = detail::AmdUse::Never;
    effort.has_greedy_rival = false;
  }
  return effort;
}

}  // namespace

void fill(const Paths& paths) {
  const std::array<const char*, 3> presets{"fast", "default", "strong"};
  std::array<Summary, 3> summaries;
  Grid rows{{"flops / METIS", "n", "amd", "fast", "default", "strong", "default time 1", "time 2"}};
  for_each_graph(paths, [&](const std::string& name, const Graph& graph) {
    const compare::TimedOrder metis = run_peer("metis", graph);
    const FactorSize base = factor_size(graph, metis.permutation);
    const double amd = amd_flops(graph);
    std::vector<std::string> row{name, std::to_string(graph.size()), fixed(amd / base.flops, 3)};
    std::vector<std::string> times;
    for (std::size_t preset = 0; preset < presets.size(); ++preset) {
      const int runs = preset == 2 ? 1 : kRuns;
      const compare::TimedOrder alone = run_plugin("levelnd", presets[preset], 1, graph, runs);
      const double paired = run_plugin("levelnd", presets[preset], 2, graph, runs).seconds;
      const FactorSize own = factor_size(graph, alone.permutation);
      const std::array ratios{own.flops / base.flops,
                              static_cast<double>(own.nonzeros) / static_cast<double>(base.nonzeros),
                              alone.seconds / metis.seconds, paired / metis.seconds};
      for (std::size_t figure = 0; figure < ratios.size(); ++figure)
        summaries[preset].means[figure].add(ratios[figure]);
      summaries[preset].worst =
          std::max(summaries[preset].worst, {own.flops / std::min(base.flops, amd), name});
      row.push_back(fixed(ratios[0], 3));
      if (preset == 1) times = {fixed(ratios[2], 3), fixed(ratios[3], 3)};
    }
    row.insert(row.end(), times.begin(), times.end());
    rows.push_back(row);
  });
  print(rows);
  Grid totals{{"/ METIS", "flops", "nnz(L)", "time, 1 thread", "2 threads", "worst / min(METIS, AMD)", "on"}};
  for (std::size_t preset = 0; preset < presets.size(); ++preset) {
    const auto& [means, worst] = summaries[preset];
    totals.push_back({presets[preset], means[0].text(), means[1].text(), means[2].text(), means[3].text(),
                      fixed(worst.first, 3), worst.second});
  }
  print(totals);
}

void parts(const Paths& paths) {
  const std::vector<std::pair<const char*, const char*>> variants{{"level sets alone", "htfvmsa"},
                                                                  {"+ half-level sets", "tfvmsa"},
                                                                  {"+ trimming", "fvmsa"},
                                                                  {"+ max flow", "vmsa"},
                                                                  {"+ vertex moves", "msa"},
                                                                  {"+ multilevel cuts", "sa"},
                                                                  {"+ annealing", "a"},
                                                                  {"+ AMD and greedy (default)", ""},
                                                                  {"default without half-level sets", "h"},
                                                                  {"default without trimming", "t"},
                                                                  {"default without max flow", "f"}};
  std::vector<GeometricMean> means(variants.size() + 2);
  for_each_graph(paths, [&](const std::string& /*name*/, const Graph& graph) {
    const double base = factor_size(graph, run_peer("metis", graph, 1).permutation).flops;
    for (std::size_t index = 0; index < variants.size(); ++index) {
      means[index].add(factor_size(graph, level_nd_with(graph, without(variants[index].second), {})).flops /
                       base);
    }
    for (std::size_t seed = 0; seed < 2; ++seed) {
      testing::Random random(seed);
      const Graph relabelled = testing::shuffled(graph, random);
      means[variants.size() + seed].add(factor_size(relabelled, level_nd(relabelled)).flops / base);
    }
  });
  Grid rows{{"variant", "flops / METIS"}};
  for (std::size_t index = 0; index < means.size(); ++index) {
    rows.push_back({index < variants.size() ? variants[index].first : "default, input relabelled at random",
                    means[index].text()});
  }
  print(rows);
}

}  // namespace terrace::benchmarks
