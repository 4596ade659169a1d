#include "benchmarks/benchmarks.hpp"
#include "levelnd/dissection/level_nd.hpp"
#include "test_support/plain_amd.hpp"

namespace terrace::benchmarks {
namespace {

/// Flops, nnz(L), and the flops along the heaviest chain of the elimination tree.
std::array<double, 3> costs_of(const Graph& graph, const Permutation& order) {
  const detail::GraphView view = detail::view_of(graph);
  const detail::EliminationTree tree = postordered_tree(view, order.old_of_new());
  const detail::Buffer<Weight> below = weights_below(view, tree);
  std::vector<double> path(graph.size());
  for (Vertex column = 0; column < graph.size(); ++column) {
    path[column] += detail::supernode_flops(view.weights[tree.order[column]], below[column]);
    if (const Vertex parent = tree.parent[column]; parent >= 0)
      path[parent] = std::max(path[parent], path[column]);
  }
  const FactorSize size = count_factor(view, tree, below);
  return {size.flops, static_cast<double>(size.nonzeros), *std::max_element(path.begin(), path.end())};
}

struct Summary {
  std::array<GeometricMean, 5> means;  ///< The three costs, and the time on one and two threads.
  std::pair<double, std::string> worst;
  std::pair<double, std::string> slowest;
};

double amd_flops(const Graph& graph) {
  return factor_size(graph, testing::plain_amd(graph)).flops;
}

/// Takes the named parts out of the default preset, by their first letters.
detail::Policy without(std::string_view letters) {
  const auto lacks = [&](char letter) { return letters.find(letter) != std::string_view::npos; };
  detail::Policy policy = detail::policy_of({});
  detail::Strategy& strategy = policy.attempts.front();
  for (detail::EffortClass& effort_class : strategy.classes) {
    detail::CutEffort& cut = effort_class.effort;
    cut.half_levels = !lacks('h');
    cut.trimming = !lacks('t');
    if (lacks('f')) cut.flow_rounds = 0;
    if (lacks('v')) cut.passes = 0;
    if (lacks('m')) cut.hierarchies = cut.extra_hierarchies = 0;
  }
  if (lacks('s')) strategy.assembly.annealing = 0;
  if (lacks('a')) policy.amd = {};
  return policy;
}

}  // namespace

// `strong` takes so long that it runs only once, on two threads.
void fill(const Paths& paths) {
  constexpr int kFillRuns = 2;
  const std::array<std::string, 3> presets{"fast", "default", "strong"};
  std::array<Summary, 3> summaries;
  Grid rows{{"flops / METIS", "n", "amd", "fast", "default", "strong", "default time 1", "time 2"}};
  for_each_graph(paths, [&](const std::string& name, const Graph& graph) {
    const compare::TimedOrder metis = run_peer("metis", graph, kFillRuns);
    const auto base = costs_of(graph, metis.permutation);
    const double amd = amd_flops(graph);
    rows.push_back({name, std::to_string(graph.size()), fixed(amd / base[0], 3)});
    rows.back().resize(rows.front().size());
    for (std::size_t preset = 0; preset < presets.size(); ++preset) {
      const bool is_strong = presets[preset] == "strong";
      auto& [means, worst, slowest] = summaries[preset];
      const compare::TimedOrder paired =
          run_plugin("levelnd", presets[preset].c_str(), 2, graph, is_strong ? 1 : kFillRuns);
      const auto own = costs_of(graph, paired.permutation);
      for (std::size_t cost = 0; cost < own.size(); ++cost) means[cost].add(own[cost] / base[cost]);
      means[4].add(paired.seconds / metis.seconds);
      worst = std::max(worst, {own[0] / std::min(base[0], amd), name});
      rows.back()[3 + preset] = fixed(own[0] / base[0], 3);
      if (is_strong) continue;
      const double alone =
          run_plugin("levelnd", presets[preset].c_str(), 1, graph, kFillRuns).seconds / metis.seconds;
      means[3].add(alone);
      slowest = std::max(slowest, {alone, name});
      rows.back()[6] = fixed(alone, 3);
      rows.back()[7] = fixed(paired.seconds / metis.seconds, 3);
    }
  });
  print(rows);
  Grid totals{
      {"/ METIS", "flops", "nnz(L)", "path", "time, 1 thread", "2 threads", "worst", "on", "slowest", "on"}};
  for (std::size_t preset = 0; preset < presets.size(); ++preset) {
    const auto& [means, worst, slowest] = summaries[preset];
    totals.push_back({presets[preset]});
    for (const GeometricMean& mean : means) totals.back().push_back(mean.text());
    for (const auto& [ratio, name] : {worst, slowest})
      totals.back().insert(totals.back().end(), {name.empty() ? "-" : fixed(ratio, 3), name});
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
                                                                  {"+ AMD (default)", ""},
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
