#include "levelnd/separator/coarsening.hpp"

#include <algorithm>
#include <cstring>

#include "base/graph/vertex_sets.hpp"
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
/// Vertices are shuffled only within blocks of this size, which keeps memory access local.
constexpr Vertex kShuffleBlock = 64;
/// A level reserves this many times the arcs that it would have with the mean degree of the finer level.
constexpr double kSpareRoom = 1.25;
/// Each thread of a contraction needs scratch space for all clusters.
constexpr int kMostContractingThreads = 8;

/// Stands in for CoarseLevel::strengths on the original graph.
struct UnitStrengths {
  float operator[](Offset /*arc*/) const { return 1; }
};

template <class Visit>
void visit_locally_shuffled(Vertex size, Random& random, const Visit& visit) {
  std::array<Vertex, kShuffleBlock> block{};
  for (Vertex first = 0, count = 0; first < size; first += count) {
    count = std::min(kShuffleBlock, size - first);
    for (Vertex index = 0; index < count; ++index) {
      block[index] = first + index;
      std::swap(block[index], block[index - random.below(index + 1)]);
    }
    std::for_each_n(block.begin(), count, visit);
  }
}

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

/// Each vertex that is still alone joins the neighbour with the highest ratio of edge strength to weight, or
/// that neighbour's cluster. Returns the leader of each vertex's cluster.
template <class Strengths>
Buffer<Vertex> choose_leaders(const GraphView& graph, Strengths strengths, double heaviest, Random& random) {
  constexpr Vertex kNoiseSteps = 1024;
  Buffer<Vertex> leader(graph.size, kNoVertex);
  Buffer<Weight> weight(graph.weights, graph.weights + graph.size);
  Buffer<float> appeal(graph.size);
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const float noise = kNoise / kNoiseSteps * static_cast<float>(random.below(kNoiseSteps));
    appeal[vertex] = (1 + noise) / static_cast<float>(weight[vertex]);
  }
  visit_locally_shuffled(graph.size, random, [&](Vertex vertex) {
    if (leader[vertex] != kNoVertex) return;
    leader[vertex] = vertex;
    const Vertex partner = most_appealing_neighbor(graph, strengths, appeal.data(), vertex);
    const Vertex head = leader[partner] == kNoVertex ? partner : leader[partner];
    if (head == vertex || weight[head] + weight[vertex] > heaviest) return;
    leader[vertex] = leader[partner] = head;
    weight[head] += weight[vertex];
    appeal[vertex] = appeal[partner] = appeal[head] = kClusterAppeal / static_cast<float>(weight[head]);
  });
  return leader;
}

/// Replaces leaders by cluster numbers, and returns how many there are.
Vertex number_clusters(Buffer<Vertex>& leader) {
  Buffer<Vertex> number(leader.size());
  Vertex count = 0;
  for (Vertex vertex = 0; vertex < count_of(leader); ++vertex) {
    number[vertex] = count;
    count += static_cast<Vertex>(leader[vertex] == vertex);
  }
  for (Vertex& cluster : leader) cluster = number[cluster];
  return count;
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
CoarseArcs contract_slice(CutGraph graph, Strengths strengths, const VertexSets& clusters, Vertex first,
                          Vertex end, CoarseLevel& level) {
  CoarseArcs own;
  const auto make_room = [&](double arcs) {
    return own.resize(std::min(static_cast<Offset>(kSpareRoom * arcs), graph.arc_count()));
  };
  const Vertex* cluster_of = level.cluster_of.data();
  Vertex* targets = make_room(static_cast<double>(graph.arc_count()) * (end - first) / graph.size);
  Buffer<float> tie(clusters.count(), 0);
  Buffer<Vertex> seen_from(clusters.count(), kNoVertex);
  Offset arcs = 0;
  for (Vertex coarse = first; coarse < end; ++coarse) {
    const Offset start = arcs;
    Weight weight = 0;
    Weight load = 0;
    seen_from[coarse] = coarse;
    for (const Vertex member : clusters[coarse]) {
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
void contract(const CutGraph& graph, Strengths strengths, Vertex count, int threads, CoarseLevel& level) {
  const VertexSets clusters = VertexSets::from_labels(level.cluster_of, count);
  level.graph = LocalGraph(count, 0);
  level.loads.resize(count);
  const Slices slices(count, std::min(threads, kMostContractingThreads));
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

std::vector<CoarseLevel> coarsen(const CutGraph& graph, Vertex target_size, Random& random, int threads) {
  const PhaseTimer timer(Phase::Coarsen);
  const double heaviest = kHeaviestCluster * graph.total_weight() / target_size;
  std::vector<CoarseLevel> levels;
  const auto add_level = [&](const CutGraph& finer, auto strengths) {
    if (finer.size <= target_size) return false;
    CoarseLevel level;
    level.cluster_of = choose_leaders(finer, strengths, heaviest, random);
    const Vertex count = number_clusters(level.cluster_of);
    if (has_coarsening_stalled(finer.size, count)) return false;
    contract(finer, strengths, count, threads, level);
    levels.push_back(std::move(level));
    return true;
  };
  bool shrinking = add_level(graph, UnitStrengths{});
  while (shrinking) shrinking = add_level(levels.back().view(), levels.back().strengths.data());
  return levels;
}

}  // namespace terrace::detail
