#include "distributed/top_separators/coarsening.hpp"

#include "base/support/profile.hpp"
#include "distributed/top_separators/gathered_cuts.hpp"
#include "levelnd/policy/distributed_rules.hpp"
#include "levelnd/policy/piece_rules.hpp"

namespace terrace::detail {
namespace {

/// The piece and the load of each own vertex, on one level of coarsening.
struct Layer {
  Buffer<Vertex> pieces;  ///< Indices into OpenPieces; kNoVertex for a vertex in none of them.
  Buffer<Weight> loads;
};

/// A cluster may span ranks. Each sends the cluster's owner the arcs and the weight of its own members.
struct ClusterArc {
  Vertex cluster;
  Vertex neighbor;
};
struct ClusterWeight {
  Vertex cluster;
  Weight weight;
  Weight load;
};

/// Each vertex chooses as its centre the vertex with the lowest hash among itself and its neighbours. Unlike
/// a matching this needs no rounds of proposals, and a centre's owner sees the whole cluster.
class Clustering {
 public:
  Clustering(const DistributedGraph& graph, const Layer& layer, std::uint64_t salt)
      : graph_(graph),
        layer_(layer),
        centers_(choose_centers(salt)),
        own_centers_(find_own_centers()),
        layout_(graph.ranks(), count_of(own_centers_)) {}

  [[nodiscard]] Vertex cluster_count() const { return layout_.size(); }

  DistributedGraph contract(Layer& coarse) const {
    Ranks& ranks = graph_.ranks();
    const Vertex first = layout_.start(ranks.own());
    Buffer<Vertex> numbers(own_centers_.size());
    std::iota(numbers.begin(), numbers.end(), first);
    Buffer<Vertex> clusters = spread(numbers);
    graph_.update_ghosts(clusters);
    Buckets<ClusterArc> arcs;
    Buckets<ClusterWeight> weights;
    list_arcs(clusters, arcs, weights);
    LocalGraph rows = rows_of(ranks.exchange(std::move(arcs)).items, first);
    coarse = {{}, Buffer<Weight>(rows.size(), 0)};
    for (const Vertex center : own_centers_) coarse.pieces.push_back(layer_.pieces[center]);
    for (const ClusterWeight& cluster_weight : ranks.exchange(std::move(weights)).items) {
      rows.weights[cluster_weight.cluster - first] += cluster_weight.weight;
      coarse.loads[cluster_weight.cluster - first] += cluster_weight.load;
    }
    return {ranks, layout_, std::move(rows)};
  }

  /// Gives each own vertex the value of its cluster.
  [[nodiscard]] Buffer<Vertex> spread(const Buffer<Vertex>& by_own_cluster) const {
    Buffer<Vertex> at_centers(graph_.local_count(), 0);
    for (Vertex cluster = 0; cluster < count_of(own_centers_); ++cluster)
      at_centers[own_centers_[cluster]] = by_own_cluster[cluster];
    graph_.update_ghosts(at_centers);
    Buffer<Vertex> values(graph_.local_count(), 0);
    for (Vertex vertex = 0; vertex < graph_.own_count(); ++vertex) {
      if (centers_[vertex] != kNoVertex) values[vertex] = at_centers[centers_[vertex]];
    }
    return values;
  }

 private:
  [[nodiscard]] Buffer<Vertex> choose_centers(std::uint64_t salt) const {
    // A key has the hash in its high bits and the position in the row in its low bits. So one minimum finds
    // both, and ties are broken in the same way on any layout.
    Buffer<std::uint32_t> hashes(graph_.local_count());
    for (Vertex vertex = 0; vertex < count_of(hashes); ++vertex)
      hashes[vertex] = static_cast<std::uint32_t>(scramble(salt + graph_.global_number(vertex)));
    const GraphView view = graph_.view();
    Buffer<Vertex> centers(view.size, kNoVertex);
    for (Vertex vertex = 0; vertex < view.size; ++vertex) {
      if (layer_.pieces[vertex] == kNoVertex) continue;
      const VertexSpan around = view.neighbors(vertex);
      std::uint64_t lowest = std::uint64_t{hashes[vertex]} << 32U;
      for (std::uint32_t place = 0; place < around.size(); ++place)
        lowest = std::min(lowest, std::uint64_t{hashes[around[place]]} << 32U | (place + 1));
      const auto place = static_cast<std::uint32_t>(lowest);
      centers[vertex] = place == 0 ? vertex : around[place - 1];
    }
    return centers;
  }

  [[nodiscard]] VertexList find_own_centers() const {
    VertexFlags is_center(graph_.local_count());
    Buffer<Vertex> numbers(graph_.local_count(), kNoVertex);
    for (Vertex vertex = 0; vertex < graph_.own_count(); ++vertex) {
      if (centers_[vertex] == kNoVertex) continue;
      is_center[centers_[vertex]] = 1;
      numbers[vertex] = graph_.global_number(centers_[vertex]);
    }
    graph_.update_ghosts(numbers);
    for (Vertex ghost = graph_.own_count(); ghost < graph_.local_count(); ++ghost) {
      if (const Vertex center = graph_.own_vertex(numbers[ghost]); center != kNoVertex) is_center[center] = 1;
    }
    VertexList centers;
    for (Vertex vertex = 0; vertex < graph_.own_count(); ++vertex) {
      if (is_center[vertex] != 0) centers.push_back(vertex);
    }
    return centers;
  }

  /// Lists the clusters' arcs and weights by owner. A small table of recent arcs drops nearly all duplicates.
  void list_arcs(const Buffer<Vertex>& clusters, Buckets<ClusterArc>& arcs,
                 Buckets<ClusterWeight>& weights) const {
    constexpr std::size_t kRemembered = 1024;
    const GraphView view = graph_.view();
    auto members = Buckets<Vertex>::of(graph_.local_count(), [&](const auto& add) {
      for (Vertex vertex = 0; vertex < view.size; ++vertex) {
        if (centers_[vertex] != kNoVertex) add(centers_[vertex], vertex);
      }
    });
    Buffer<ClusterArc> all_arcs(view.size);
    Buffer<ClusterWeight> all_weights;
    Offset count = 0;
    Buffer<std::uint64_t> recent(kRemembered, ~std::uint64_t{0});
    for (Vertex center = 0; center < graph_.local_count(); ++center) {
      if (members[center].empty()) continue;
      ClusterWeight cluster_weight{clusters[members[center][0]], 0, 0};
      const std::uint64_t own = static_cast<std::uint64_t>(cluster_weight.cluster) << 32U;
      for (const Vertex member : members[center]) {
        cluster_weight.weight += view.weights[member];
        cluster_weight.load += layer_.loads[member];
        if (const auto needed = static_cast<std::size_t>(count + view.degree(member));
            needed > all_arcs.size())
          all_arcs.resize(2 * needed);
        for (const Vertex neighbor : view.neighbors(member)) {
          const auto other = static_cast<std::uint32_t>(clusters[neighbor]);
          all_arcs[count] = {cluster_weight.cluster, clusters[neighbor]};
          count += static_cast<int>(std::exchange(recent[other % kRemembered], own | other) != (own | other));
        }
      }
      all_weights.push_back(cluster_weight);
    }
    all_arcs.resize(count);
    arcs = by_owner(all_arcs);
    weights = by_owner(all_weights);
  }

  template <class Item>
  [[nodiscard]] Buckets<Item> by_owner(const Buffer<Item>& items) const {
    return Buckets<Item>::of(graph_.ranks().count(), [&](const auto& add) {
      for (const Item& item : items) add(layout_.owner_of(item.cluster), item);
    });
  }

  [[nodiscard]] LocalGraph rows_of(const Buffer<ClusterArc>& arcs, Vertex first) const {
    auto by_row = Buckets<Vertex>::of(count_of(own_centers_), [&](const auto& add) {
      for (const ClusterArc& arc : arcs) {
        if (arc.cluster != arc.neighbor) add(arc.cluster - first, arc.neighbor);
      }
    });
    LocalGraph rows(count_of(own_centers_), by_row.starts.back());
    Vertex* end = rows.targets.data();
    for (Vertex row = 0; row < rows.size(); ++row) {
      std::sort(by_row[row].begin(), by_row[row].end());
      end = std::unique_copy(by_row[row].begin(), by_row[row].end(), end);
      rows.offsets[row + 1] = end - rows.targets.data();
      rows.weights[row] = 0;
    }
    return rows;
  }

  const DistributedGraph& graph_;
  const Layer& layer_;
  Buffer<Vertex> centers_;  ///< The centre of each own vertex, as a local vertex.
  VertexList own_centers_;
  RowLayout layout_;
};

class CoarseCutter {
 public:
  CoarseCutter(const DistributedCoarsening& settings, OpenPieces& pieces)
      : settings_(settings), pieces_(pieces) {}

  /// Returns the side of each own vertex. The depth of the recursion is logarithmic in the size.
  Buffer<Vertex> cut_coarser(const DistributedGraph& graph, const Layer& layer, double size, int level) {
    const Clustering clustering(graph, layer, settings_.random.branch(level).next());
    Layer coarse;
    const DistributedGraph contracted = clustering.contract(coarse);
    Counts sizes(pieces_.size());
    for (const Vertex piece : coarse.pieces) ++sizes[piece];
    graph.ranks().sum(sizes);
    const double count = clustering.cluster_count();
    if (*std::max_element(sizes.begin(), sizes.end()) > settings_.largest_gathered &&
        !has_coarsening_stalled(size, count))
      return clustering.spread(cut_coarser(contracted, coarse, count, level + 1));
    return clustering.spread(cut_gathered(contracted, coarse, sizes));
  }

 private:
  Buffer<Vertex> cut_gathered(const DistributedGraph& graph, Layer& layer, const Counts& sizes) {
    VertexSets members = VertexSets::from_labels(layer.pieces, count_of(pieces_));
    OpenPieces coarse;
    for (int index = 0; index < count_of(pieces_); ++index) {
      const CutEffort effort = in_narrow_corridor(pieces_[index].effort);
      coarse.push_back(
          {pieces_[index].node, static_cast<Vertex>(sizes[index]), members.editable(index), {}, effort});
    }
    std::vector<Distances> no_searches;
    Buffer<Side> sides(graph.own_count(), kBlack);
    GatheredCuts{graph, layer.loads, no_searches, settings_.random, settings_.threads}.cut(coarse, sides);
    for (int index = 0; index < count_of(pieces_); ++index)
      pieces_[index].cut = {coarse[index].cut.separator};
    return {sides.begin(), sides.end()};
  }

  const DistributedCoarsening& settings_;
  OpenPieces& pieces_;
};

}  // namespace

void DistributedCoarsening::cut(const DistributedGraph& graph, const Buffer<Weight>& loads,
                                OpenPieces& pieces, Buffer<Side>& sides) const {
  const PhaseTimer timer(Phase::Coarsen);
  if (pieces.empty()) return;
  Layer layer{Buffer<Vertex>(graph.own_count(), kNoVertex), loads};
  for (int index = 0; index < count_of(pieces); ++index) {
    for (const Vertex vertex : pieces[index].own) layer.pieces[vertex] = index;
  }
  const Buffer<Vertex> found =
      CoarseCutter(*this, pieces).cut_coarser(graph, layer, graph.layout().size(), 0);
  for (const OpenPiece& piece : pieces) {
    for (const Vertex vertex : piece.own) sides[vertex] = static_cast<Side>(found[vertex]);
  }
}

}  // namespace terrace::detail
