#include "levelnd/separator/coarsening.hpp"

#include <algorithm>
#include <cstring>

#include "base/graph/subgraph.hpp"
#include "base/support/parallel.hpp"
#include "base/support/profile.hpp"
#include "levelnd/policy/piece_rules.hpp"

namespace terrace::detail {
namespace {

/// A cluster weighs at most this many times the mean of the coarsest level, so that cuts can balance.
constexpr double kHeaviestCluster = 3;
/// A neighbour that is already in a cluster attracts a vertex this many times as strongly as an unclustered
/// one of the same weight. A higher value makes fewer levels and rougher clusters.
constexpr float kClusterAppeal = 0.42F;
/// Appeal varies at random by this share, which breaks ties and makes hierarchies differ.
constexpr float kNoise = 0.2F;
/// Vertices choose their clusters in this many rounds. Those of one round choose at once, blind to each
/// other.
constexpr int kRounds = 16;
/// The fewest clusters that are worth a task.
constexpr Vertex kLeastSlice = 256;
/// A level reserves this many times the arcs that it would have with the mean degree of the finer level.
constexpr double kSpareRoom = 1.25;
/// Each thread of a contraction needs scratch space for all clusters.
constexpr int kMostContractingThreads = 16;

/// Stands in for CoarseLevel::strengths on the original graph.
struct UnitStrengths {
  float operator[](Offset /*arc*/) const { return 1; }
};

/// The bits of a positive float sort as it does, so one integer maximum finds both value and vertex.
template <class Strengths>
Vertex most_appealing_neighbor(const GraphView& graph, Strengths strengths, const float* appeal,
                               Vertex vertex) {
  std::uint64_t best = static_cast<std::uint32_t>(vertex);
  for (Offset arc = graph.offsets[vertex]; arc < graph.offsets[vertex + 1]; ++arc) {
    const float rating = strengths[arc] * appeal[graph.targets[arc]];
    std::uint32_t bits = 0;
    std::memcpy(&bits, &rating, sizeof bits);
    best = std::max(best, std::uint64_t{bits} << 32U | static_cast<std::uint32_t>(graph.targets[arc]));
  }
  return static_cast<Vertex>(static_cast<std::uint32_t>(best));
}

/// Each cluster is a linked list that starts at its leader.
struct Clusters {
  Buffer<Vertex> leader;  ///< By vertex.
  Buffer<Vertex> next;
  VertexList leaders = {};
};

/// Each vertex that is still alone joins the neighbour with the highest ratio of edge strength to weight, or
/// that neighbour's cluster. A round takes one vertex at random from each run of kRounds.
template <class Strengths>
Clusters choose_clusters(const GraphView& graph, Strengths strengths, double heaviest, std::uint64_t salt) {
  Clusters clusters{positions_in({}, graph.size), positions_in({}, graph.size)};
  Vertex* leader = clusters.leader.data();
  Buffer<Weight> weight = tabulate(graph.size, [=](Vertex vertex) { return graph.weights[vertex]; });
  Buffer<float> appeal = tabulate(graph.size, [=](Vertex vertex) {
    const auto noise = static_cast<std::uint8_t>(scramble(salt + vertex));
    return (1 + kNoise / UINT8_MAX * noise) / static_cast<float>(graph.weights[vertex]);
  });
  const auto join = [&](Vertex vertex, Vertex partner) {
    if (leader[vertex] != kNoVertex) return;
    leader[vertex] = vertex;
    const Vertex head = leader[partner] == kNoVertex ? partner : leader[partner];
    if (head == vertex || weight[head] + weight[vertex] > heaviest) return;
    leader[vertex] = leader[partner] = head;
    clusters.next[vertex] = std::exchange(clusters.next[head], vertex);
    weight[head] += weight[vertex];
    appeal[vertex] = appeal[partner] = appeal[head] = kClusterAppeal / static_cast<float>(weight[head]);
  };
  const Slices runs((graph.size - 1) / kRounds + 1, useful_threads(), kLeastSlice);
  for (int round = 0; round < kRounds; ++round) {
    const auto choices = runs.map([&](Vertex first, Vertex end) {
      Buffer<std::pair<Vertex, Vertex>> chosen(end - first);
      Vertex count = 0;
      for (Vertex run = first; run < end; ++run) {
        const auto turn = static_cast<Vertex>((scramble(salt - run) ^ round) % kRounds);
        chosen[count].first = std::min(run * kRounds + turn, graph.size - 1);
        count += static_cast<Vertex>(leader[chosen[count].first] == kNoVertex);
      }
      chosen.resize(count);
      for (auto& [vertex, partner] : chosen)
        partner = most_appealing_neighbor(graph, strengths, appeal.data(), vertex);
      return chosen;
    });
    for (const auto& chosen : choices) {
      for (const auto& [vertex, partner] : chosen) join(vertex, partner);
    }
  }
  clusters.leaders = select(graph.size, [=](Vertex vertex) { return leader[vertex] == vertex; });
  return clusters;
}

/// The arcs of some coarse vertices, and spare room.
struct CoarseArcs {
  Buffer<Vertex> targets;
  Buffer<float> strengths;

  Vertex* resize(Offset arcs) {
    targets.resize(arcs + 1);
    strengths.resize(arcs + 1);
    return targets.data();
  }
};

/// Fills in the coarse vertices `first` .. `end` - 1. Their offsets are relative to the arcs that it returns.
template <class Strengths>
CoarseArcs contract_slice(CutGraph graph, Strengths strengths, const Clusters& clusters, Vertex first,
                          Vertex end, CoarseLevel& level) {
  CoarseArcs own;
  const auto make_room = [&](double arcs) {
    return own.resize(std::min(static_cast<Offset>(kSpareRoom * arcs), graph.arc_count()));
  };
  const Vertex* cluster_of = level.cluster_of.data();
  Vertex* targets = make_room(static_cast<double>(graph.arc_count()) * (end - first) / graph.size);
  Buffer<float> tie(clusters.leaders.size(), 0);
  Buffer<Vertex> seen_from(clusters.leaders.size(), kNoVertex);
  Offset arcs = 0;
  for (Vertex coarse = first; coarse < end; ++coarse) {
    const Offset start = arcs;
    Weight weight = 0;
    Weight load = 0;
    seen_from[coarse] = coarse;
    for (Vertex member = clusters.leaders[coarse]; member != kNoVertex; member = clusters.next[member]) {
      weight += graph.weights[member];
      load += graph.loads[member];
      if (const Offset needed = arcs + graph.degree(member);
          needed >= static_cast<Offset>(own.targets.size())) {
        targets = make_room(static_cast<double>(needed) * (end - first) / (coarse - first + 1));
      }
      for (Offset arc = graph.offsets[member], last = graph.offsets[member + 1]; arc < last; ++arc) {
        const Vertex target = targets[arcs] = cluster_of[graph.targets[arc]];
        arcs += static_cast<Offset>(seen_from[target] != coarse);
        seen_from[target] = coarse;
        tie[target] += strengths[arc];
      }
    }
    tie[coarse] = 0;
    for (Offset arc = start; arc < arcs; ++arc) own.strengths[arc] = std::exchange(tie[targets[arc]], 0.0F);
    level.graph.offsets[coarse + 1] = arcs;
    level.graph.weights[coarse] = weight;
    level.loads[coarse] = load;
  }
  return own;
}

/// Concatenates the arcs of the slices, and makes the offsets relative to the result.
CoarseArcs joined(std::vector<CoarseArcs> parts, const Slices& slices, Buffer<Offset>& offsets) {
  std::vector<Offset> starts{0};
  for (int slice = 0; slice < slices.count(); ++slice)
    starts.push_back(starts.back() + offsets[slices.start(slice + 1)]);
  CoarseArcs all;
  all.resize(starts.back());
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    const CoarseArcs part = std::move(parts[slice]);
    std::copy_n(part.targets.begin(), offsets[end], all.targets.begin() + starts[slice]);
    std::copy_n(part.strengths.begin(), offsets[end], all.strengths.begin() + starts[slice]);
    for (Vertex coarse = first; coarse < end; ++coarse) offsets[coarse + 1] += starts[slice];
  });
  return all;
}

template <class Strengths>
void contract(const CutGraph& graph, Strengths strengths, Clusters clusters, CoarseLevel& level) {
  const Vertex count = count_of(clusters.leaders);
  const Buffer<Vertex> numbers = positions_in(clusters.leaders, graph.size);
  level.cluster_of = std::move(clusters.leader);
  translate(level.cluster_of, numbers);
  level.graph = LocalGraph(count, 0);
  level.loads.resize(count);
  const Slices slices(count, std::min(useful_threads(), kMostContractingThreads), kLeastSlice);
  std::vector<CoarseArcs> parts(slices.count());
  slices.for_each([&](int slice, Vertex first, Vertex end) {
    parts[slice] = contract_slice(graph, strengths, clusters, first, end, level);
  });
  CoarseArcs all =
      slices.count() == 1 ? std::move(parts.front()) : joined(std::move(parts), slices, level.graph.offsets);
  level.graph.targets = std::move(all.targets);
  level.strengths = std::move(all.strengths);
}

}  // namespace

std::vector<CoarseLevel> coarsen(const CutGraph& graph, Vertex target_size, Random& random) {
  const PhaseTimer timer(Phase::Coarsen);
  const double heaviest = kHeaviestCluster * graph.total_weight() / target_size;
  std::vector<CoarseLevel> levels;
  const auto add_level = [&](const CutGraph& finer, auto strengths) {
    if (finer.size <= target_size) return false;
    Clusters clusters = choose_clusters(finer, strengths, heaviest, random.next());
    if (has_coarsening_stalled(finer.size, count_of(clusters.leaders))) return false;
    CoarseLevel level;
    contract(finer, strengths, std::move(clusters), level);
    levels.push_back(std::move(level));
    return true;
  };
  bool shrinking = add_level(graph, UnitStrengths{});
  while (shrinking) shrinking = add_level(levels.back().view(), levels.back().strengths.data());
  return levels;
}

}  // namespace terrace::detail
