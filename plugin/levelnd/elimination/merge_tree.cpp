// Once the subdomains are eliminated, an order of the separators is a binary tree of merges. Each merge
// eliminates the segments that only its two sides touch, and the other segments of those sides are its
// boundary: the rows below its diagonal block. Dissection gives one such tree, chosen from the top and blind
// to what lies below. A rotation changes two merges and no other, so its gain is quick to count:
//
//          top                    top
//       middle  lowered   ->   middle  raised
//     kept  raised           kept  lowered
//
// Tensor networks are contracted the same way (Kalachev, Panteleev and Yung, arXiv 2108.05665).
#include "levelnd/elimination/merge_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/support/assertion.hpp"
#include "base/support/parallel.hpp"
#include "base/symbolic/column_cost.hpp"
#include "base/symbolic/elimination_tree.hpp"
#include "levelnd/elimination/segment_sets.hpp"

namespace terrace::detail {
namespace {

/// At first a rotation may raise the cost of its merges by up to this share. More would scramble the tree.
constexpr double kFirstTemperature = 0.15;
/// Every sweep visits the subtrees that have at least kAlwaysVisited of all flops. Every second sweep lowers
/// that limit by the factor kShareFall, every fourth by its square, and so on.
constexpr double kAlwaysVisited = 0.04;
constexpr double kShareFall = 0.3;
/// One long run is hardly better than the best of a few runs with this many steps, which can run in parallel.
constexpr double kStepsOfOneRun = 10000;
/// Bounds the memory, which is a bit for each pair of a node and a segment. Only networks come near it.
constexpr double kMostPairs = 4e7;

class MergeTree {
 public:
  MergeTree(const Multisector& multisector, double path_weight, Random random)
      : multisector_(multisector),
        path_weight_(path_weight),
        random_(random),
        leaves_(multisector.subdomain_count),
        nodes_(leaves_),
        boundaries_(2 * leaves_, multisector.weights) {
    merge_in_given_order();
    find_boundaries();
  }

  /// Makes only the rotations that gain.
  Merges descend() {
    survey(0);
    sweep(0);
    const double with_path = survey(0);
    TERRACE_ASSERT(eliminates_all_segments());
    return {turns(), {nodes_.back().total, with_path}};
  }

  Merges anneal(double steps, Random random) {
    random_ = random;
    double visited = 0;
    for (unsigned round = 1; visited < steps; ++round) {
      double share = kAlwaysVisited;
      for (unsigned rest = round; rest % 2 == 0; rest /= 2) share *= kShareFall;
      survey(share);
      sweep(kFirstTemperature * (1 - visited / steps));
      visited += count_of(top_down_);
    }
    return descend();
  }

 private:
  struct Node {
    std::array<Vertex, 2> children{kNoVertex, kNoVertex};
    Weight width = 0;  ///< The weight of the segments that this merge eliminates.
    Weight boundary = 0;
    double flops = 0;
    double total = 0;        ///< The flops of its subtree.
    double path = 0;         ///< The most flops on one path through its subtree.
    double path_weight = 0;  ///< Falls with the node's distance from the longest path of the whole tree.
  };

  void merge_in_given_order() {
    Buffer<Vertex> link(2 * Offset{leaves_});
    std::iota(link.begin(), link.end(), 0);
    const auto merge = [&](Vertex one, Vertex other) {
      one = find_root(link.data(), one);
      other = find_root(link.data(), other);
      if (one == other) return;
      link[one] = link[other] = count_of(nodes_);
      nodes_.push_back({{one, other}});
    };
    for (Vertex segment = 0; segment < multisector_.free_count; ++segment) {
      for (const Vertex subdomain : multisector_.subdomains[segment])
        merge(multisector_.subdomains[segment][0], subdomain);
    }
    for (Vertex subdomain = 1; subdomain < leaves_; ++subdomain) merge(0, subdomain);
  }

  /// A free segment is in the boundary of each node on the paths from its subdomains up to, but not
  /// including, their lowest common ancestor. For a boundary segment, those paths go on to the root.
  void find_boundaries() {
    Buffer<Vertex> parent(nodes_.size(), kNoVertex);
    Buffer<Vertex> passed = parent;
    for (Vertex node = leaves_; node < count_of(nodes_); ++node) {
      for (const Vertex child : nodes_[node].children) parent[child] = node;
    }
    for (Vertex segment = 0; segment < multisector_.subdomains.count(); ++segment) {
      const Weight weight = multisector_.weights[segment];
      const Vertex meeting =
          segment < multisector_.free_count ? meeting_of(segment, parent, passed) : kNoVertex;
      if (meeting != kNoVertex) nodes_[meeting].width += weight;
      for (Vertex node : multisector_.subdomains[segment]) {
        for (; node != meeting && boundaries_.insert(node, segment); node = parent[node])
          nodes_[node].boundary += weight;
      }
    }
    for (Node& node : nodes_) node.total = node.flops = supernode_flops(node.width, node.boundary);
  }

  /// The lowest common ancestor of the segment's subdomains. Parents must have higher numbers than their
  /// children, as they do until the first rotation. `passed` marks the nodes already climbed for this
  /// segment.
  [[nodiscard]] Vertex meeting_of(Vertex segment, const Buffer<Vertex>& parent,
                                  Buffer<Vertex>& passed) const {
    Vertex meeting = multisector_.subdomains[segment][0];
    for (Vertex node : multisector_.subdomains[segment]) {
      while (node != meeting && passed[node] != segment) {
        Vertex& lower = node < meeting ? node : meeting;
        passed[lower] = segment;
        lower = parent[lower];
      }
    }
    return meeting;
  }

  /// Rotations move segments from one merge to another, and must lose none.
  [[nodiscard]] bool eliminates_all_segments() const {
    Weight left = std::accumulate(multisector_.weights.data(),
                                  multisector_.weights.data() + multisector_.free_count, 0);
    for (const Node& node : nodes_) left -= node.width;
    return left == 0;
  }

  void sum_up(Node& node) const {
    const Node& one = nodes_[node.children[0]];
    const Node& other = nodes_[node.children[1]];
    node.total = node.flops + one.total + other.total;
    node.path = node.flops + std::max(one.path, other.path);
  }

  /// Lists in top_down_ the merges whose subtrees have at least this share of the flops, and updates their
  /// sums and path weights. Returns the cost of the whole tree.
  double survey(double share) {
    Node& root = nodes_.back();
    const double least = share * root.total;
    top_down_.assign(1, count_of(nodes_) - 1);
    for (Vertex head = 0; head < count_of(top_down_); ++head) {
      for (const Vertex child : nodes_[top_down_[head]].children) {
        if (child >= leaves_ && nodes_[child].total >= least) top_down_.push_back(child);
      }
    }
    for (auto node = top_down_.rbegin(); node != top_down_.rend(); ++node) sum_up(nodes_[*node]);
    root.path_weight = path_weight_;
    for (const Vertex node : top_down_) {
      const Node& own = nodes_[node];
      for (const Vertex child : own.children) {
        const double nearness = nodes_[child].path / (1 + own.path - own.flops);
        nodes_[child].path_weight = own.path_weight * nearness * nearness;
      }
    }
    return root.total + path_weight_ * root.path;
  }

  /// Computes Merges::turns. It must follow survey(0), which lists all merges.
  [[nodiscard]] Buffer<Vertex> turns() const {
    Buffer<Vertex> result(multisector_.free_count, 0);
    Vertex turn = count_of(top_down_);
    for (const Vertex node : top_down_) {
      boundaries_.for_each_only_in(nodes_[node].children[0], node,
                                   [&](Vertex segment) { result[segment] = turn; });
      --turn;
    }
    return result;
  }

  void sweep(double temperature) {
    constexpr Vertex kSteps = 1 << 16;
    for (const Vertex top : top_down_) {
      const Vertex draw = random_.below(kSteps);
      const double chance = static_cast<double>(draw) / kSteps;
      for (int choice = draw; choice < draw + 4; ++choice) {
        if (rotate(nodes_[top], top, choice / 2 % 2, choice % 2, 1 + temperature * chance * chance * chance))
          break;
      }
    }
  }

  /// Makes the rotation if the two merges then cost less than `tolerance` times their present cost.
  bool rotate(Node& upper, Vertex top, int side, int grandside, double tolerance) {
    const Vertex middle = upper.children[side];
    if (middle < leaves_) return false;
    Node& lower = nodes_[middle];
    const Vertex lowered = upper.children[1 - side];
    const Vertex raised = lower.children[grandside];
    const Vertex kept = lower.children[1 - grandside];
    const auto [width, shared] = boundaries_.weigh_common(kept, lowered, raised, top);
    if (width + shared == 0) return false;

    Node new_lower = lower;
    new_lower.children[grandside] = lowered;
    new_lower.width = width;
    new_lower.boundary = (nodes_[kept].boundary - width - shared) + (nodes_[lowered].boundary - width);
    new_lower.flops = supernode_flops(width, new_lower.boundary);
    sum_up(new_lower);
    const Weight upper_width = upper.width + lower.width - width;
    const double upper_flops = supernode_flops(upper_width, upper.boundary);
    const double path = upper_flops + std::max(new_lower.path, nodes_[raised].path);
    const double before = lower.flops + upper.flops + upper.path_weight * upper.path;
    if (new_lower.flops + upper_flops + upper.path_weight * path >= tolerance * before) return false;

    boundaries_.assign_common(middle, kept, lowered, raised, top);
    lower = new_lower;
    upper.children[1 - side] = raised;
    upper.width = upper_width;
    upper.flops = upper_flops;
    sum_up(upper);
    return true;
  }

  const Multisector& multisector_;
  double path_weight_;
  Random random_;
  Vertex leaves_;  ///< The first nodes are the subdomains, and the last is the root.
  std::vector<Node> nodes_;
  SegmentSets boundaries_;  ///< By node.
  VertexList top_down_;
};

}  // namespace

std::optional<Merges> anneal_merges(const Multisector& multisector, const AnnealingEffort& effort) {
  const double subdomains = multisector.subdomain_count;
  if (subdomains < 3 || subdomains * count_of(multisector.weights) > kMostPairs) return std::nullopt;
  MergeTree start(multisector, effort.path_weight, effort.random);
  const int count =
      static_cast<int>(std::clamp<double>(effort.steps / kStepsOfOneRun, 1, kMostAnnealingRuns));
  const int first = count * effort.caller / effort.caller_count;
  const int own_count = count * (effort.caller + 1) / effort.caller_count - first;
  // Annealing may end worse than it started, so the result of plain descent is a candidate too.
  std::vector<Merges> runs(1 + own_count);
  runs.front() = start.descend();
  for_each_task(own_count, true, [&](int run) {
    runs[1 + run] = MergeTree(start).anneal(effort.steps / count, effort.random.branch(first + run));
  });
  const auto is_cheaper = [](const Merges& one, const Merges& other) {
    return one.cost.with_path < other.cost.with_path;
  };
  return std::move(*std::min_element(runs.begin(), runs.end(), is_cheaper));
}

}  // namespace terrace::detail
