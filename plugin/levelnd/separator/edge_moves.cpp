#include "levelnd/separator/edge_moves.hpp"

#include <algorithm>

#include "base/support/profile.hpp"

namespace terrace::detail {
namespace {

/// A pass ends after as many fruitless moves as there are vertices at the cut, divided by this.
constexpr std::size_t kCandidatesPerMove = 4;

class EdgeRefiner {
 public:
  EdgeRefiner(const CoarseLevel& level, Bisection& cut)
      : graph_(level.view()), strengths_(level.strengths.data()), cut_(cut), ties_(graph_.size) {
    double crossing = 0;
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      float all = 0;
      float across = 0;
      for (Offset arc = graph_.offsets[vertex]; arc < graph_.offsets[vertex + 1]; ++arc) {
        all += strengths_[arc];
        across += strengths_[arc] * static_cast<float>(cut.side[graph_.targets[arc]] ^ cut.side[vertex]);
      }
      ties_[vertex] = {all, across, 0};
      crossing += across;
    }
    cut.size.separator = static_cast<std::int64_t>(crossing / 2);
  }

  bool run_pass(int pass) {
    for (auto& heap : heaps_) heap.clear();
    for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
      if (ties_[vertex].across > 0) heaps_[cut_.side[vertex]].emplace_back(gain(vertex), vertex);
    }
    for (auto& heap : heaps_) std::make_heap(heap.begin(), heap.end());
    const std::size_t candidates = heaps_[kBlack].size() + heaps_[kWhite].size();
    const std::size_t patience = 1 + candidates / kCandidatesPerMove;
    VertexList moved;
    std::size_t best_moved = 0;
    double best_cost = cut_.cost();
    while (moved.size() - best_moved < patience) {
      const Vertex vertex = choose(pass);
      if (vertex == kNoVertex) break;
      ties_[vertex].moved_in = pass;
      flip(vertex);
      moved.push_back(vertex);
      for (const Vertex neighbor : graph_.neighbors(vertex)) {
        if (cut_.side[neighbor] == cut_.side[vertex] || ties_[neighbor].moved_in == pass) continue;
        push(neighbor);
      }
      if (const double cost = cut_.cost(); cost < best_cost) {
        best_cost = cost;
        best_moved = moved.size();
      }
    }
    for (; moved.size() > best_moved; moved.pop_back()) flip(moved.back());
    return best_moved > 0;
  }

 private:
  struct Ties {
    float all;
    float across;
    int moved_in;  ///< The last pass that moved the vertex.
  };

  [[nodiscard]] float gain(Vertex vertex) const { return 2 * ties_[vertex].across - ties_[vertex].all; }

  void push(Vertex vertex) {
    auto& heap = heaps_[cut_.side[vertex]];
    heap.emplace_back(gain(vertex), vertex);
    std::push_heap(heap.begin(), heap.end());
  }

  /// The best vertex of a side. A gain that fell since it was pushed is put right only here.
  Vertex best_of(Side side, int pass) {
    auto& heap = heaps_[side];
    while (!heap.empty()) {
      const auto [pushed_gain, vertex] = heap.front();
      const bool is_free = ties_[vertex].moved_in != pass;
      if (is_free && pushed_gain <= gain(vertex)) return vertex;
      std::pop_heap(heap.begin(), heap.end());
      heap.pop_back();
      if (is_free && ties_[vertex].across > 0) push(vertex);
    }
    return kNoVertex;
  }

  Vertex choose(int pass) {
    Vertex chosen = kNoVertex;
    double least = kNoCut;
    for (const Side side : {kBlack, kWhite}) {
      const Vertex vertex = best_of(side, pass);
      if (vertex == kNoVertex) continue;
      CutSize after = cut_.size;
      after.separator -= static_cast<std::int64_t>(gain(vertex));
      after.load[side] -= graph_.loads[vertex];
      after.load[opposite(side)] += graph_.loads[vertex];
      if (after.cost() < least) {
        least = after.cost();
        chosen = vertex;
      }
    }
    return chosen;
  }

  void flip(Vertex vertex) {
    const Side to = opposite(cut_.side[vertex]);
    cut_.size.separator -= static_cast<std::int64_t>(gain(vertex));
    cut_.move(graph_, vertex, to);
    ties_[vertex].across = ties_[vertex].all - ties_[vertex].across;
    for (Offset arc = graph_.offsets[vertex]; arc < graph_.offsets[vertex + 1]; ++arc) {
      const Vertex neighbor = graph_.targets[arc];
      ties_[neighbor].across += strengths_[arc] * static_cast<float>(2 * (cut_.side[neighbor] ^ to) - 1);
    }
  }

  CutGraph graph_;
  const float* strengths_;
  Bisection& cut_;
  Buffer<Ties> ties_;
  std::array<std::vector<std::pair<float, Vertex>>, 2> heaps_;
};

}  // namespace

void refine_edge_cut(const CoarseLevel& level, Bisection& cut, int most_passes) {
  const PhaseTimer timer(Phase::Moves);
  EdgeRefiner refiner(level, cut);
  for (int pass = 1; pass <= most_passes && refiner.run_pass(pass);) ++pass;
}

void dissolve_separator(const CutGraph& graph, Bisection& cut) {
  const Side lighter = cut.size.lighter_side();
  for (const Vertex vertex : cut.separator) cut.move(graph, vertex, lighter);
  cut.separator.clear();
}

void cover_edge_cut(const CutGraph& graph, Bisection& cut) {
  const Side lighter = cut.size.lighter_side();
  const auto is_across = [&](Vertex neighbor) { return cut.side[neighbor] == lighter; };
  cut.size.separator = 0;
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    const VertexSpan around = graph.neighbors(vertex);
    if (cut.side[vertex] == lighter || std::none_of(around.begin(), around.end(), is_across)) continue;
    cut.move(graph, vertex, kSeparator);
    cut.separator.push_back(vertex);
  }
}

}  // namespace terrace::detail
