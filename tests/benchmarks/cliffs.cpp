// Hunts for graphs on which levelnd falls behind its peers. Arguments: cases, most rows, first seed, preset.
#include <metis.h>

#include <iostream>

#include "benchmarks/benchmarks.hpp"
#include "compare/peers.hpp"
#include "levelnd/dissection/level_nd.hpp"
#include "terrace/metrics.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/plain_amd.hpp"

namespace terrace::benchmarks {
namespace {

constexpr std::size_t kShown = 10;
/// Shorter times are mostly noise.
constexpr double kTellingSeconds = 0.005;

/// METIS knows nothing of `last`, so those vertices are moved to the end of its order.
compare::TimedOrder metis_order(const testing::Mixture& mixture) {
  compare::PeerGraph<idx_t> peer(mixture.graph, false);
  std::vector<idx_t> weights(mixture.graph.weights().begin(), mixture.graph.weights().end());
  std::vector<idx_t> order(peer.size);
  std::vector<idx_t> inverse(peer.size);
  const double seconds = seconds_of([&] {
    METIS_NodeND(&peer.size, peer.offsets.data(), peer.indices.data(), weights.data(), nullptr, order.data(),
                 inverse.data());
  });
  std::vector<bool> is_last(peer.size);
  for (const Vertex vertex : mixture.last) is_last[vertex] = true;
  std::stable_partition(order.begin(), order.end(), [&](idx_t vertex) { return !is_last[vertex]; });
  return {Permutation::from_old_of_new({order.begin(), order.end()}), seconds};
}

using Ranking = std::multimap<double, std::string, std::greater<>>;

void print_worst(const char* title, const Ranking& ranking) {
  GeometricMean mean;
  for (const auto& entry : ranking) mean.add(entry.first);
  std::cout << title << ": mean " << mean.text() << " over " << ranking.size() << " cases\n";
  std::for_each_n(ranking.begin(), std::min(kShown, ranking.size()), [](const auto& entry) {
    std::cout << "  " << fixed(entry.first, 3) << "  " << entry.second << '\n';
  });
}

}  // namespace

void cliffs(const Paths& arguments) {
  const auto number = [&](std::size_t index, int usual) {
    return index < arguments.size() ? std::stoi(arguments[index]) : usual;
  };
  Options options = testing::with_preset(parse_preset(arguments.size() > 3 ? arguments[3] : "default"));
  options.threads = 1;
  detail::Policy policy = detail::policy_of(options);
  policy.flops_per_supernode = 0;  // The flops that auto adds on purpose would hide those that it loses.
  Ranking flops;
  Ranking times;
  for (int seed = number(2, 0); seed < number(2, 0) + number(0, 3000); ++seed) {
    const testing::Mixture mixture = testing::random_mixture(seed, number(1, 10'000));
    if (mixture.graph.edge_count() == 0) continue;
    const auto flops_of = [&](const Permutation& order) { return factor_size(mixture.graph, order).flops; };
    const compare::TimedOrder metis = metis_order(mixture);
    const double amd = flops_of(testing::plain_amd(mixture.graph, mixture.last));
    Permutation ours;
    options.last = mixture.last;
    const double seconds = seconds_of([&] { ours = level_nd_with(mixture.graph, policy, options); });
    const std::string name = "seed " + std::to_string(seed) + ": " + mixture.recipe;
    const double best = std::min(amd, flops_of(metis.permutation));
    flops.emplace(flops_of(ours) / best, name + (best == amd ? " [AMD]" : " [METIS]"));
    if (std::max(seconds, metis.seconds) > kTellingSeconds) times.emplace(seconds / metis.seconds, name);
  }
  print_worst("flops over the better of METIS and AMD or CAMD", flops);
  print_worst("time over METIS", times);
}

}  // namespace terrace::benchmarks
