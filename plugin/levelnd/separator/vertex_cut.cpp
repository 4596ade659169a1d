// Max flow by push-relabel. Each vertex is split into an entrance and an exit, joined by an arc whose
// capacity is the vertex's weight. Edges have unlimited capacity. A label estimates the number of residual
// arcs to the sink. Threads may push at once, since stale labels only send flow the long way round: the work
// ends when a search shows that no excess can reach the sink.
#include "levelnd/separator/vertex_cut.hpp"

#include <algorithm>
#include <thread>

#include "base/levels/rounds.hpp"

namespace terrace::detail {
namespace {

/// Labels are recomputed after this many discharges per vertex. That costs a search, but stale labels send
/// excess in circles.
constexpr double kDischargesPerRelabel = 0.7;
/// A thread needs this many arcs of the graph to repay its atomic operations.
constexpr Offset kArcsPerFlowThread = 10000;

class Preflow {
 public:
  Preflow(const GraphView& graph, const std::uint8_t* attachments)
      : graph_(graph),
        attachments_(attachments),
        unreachable_(2 * static_cast<Label>(graph.size)),
        nodes_(graph.size),
        entrance_labels_(graph.size),
        exit_labels_(graph.size),
        inflows_(graph.arc_count()),
        outflow_to_(graph.size) {
    Slices(graph.size).for_each_index([this](Vertex vertex) {
      Node& node = nodes_[vertex];
      node.flow = (attachments_[vertex] & kToSource) != 0 ? graph_.weights[vertex] : 0;
      node.excess = is_sink(vertex) ? 0 : node.flow;
      node.inflow_count = 0;
      node.is_locked.store(false, std::memory_order_relaxed);
    });
  }

  void maximize() {
    const VertexList sinks = select(graph_.size, [&](Vertex vertex) { return is_sink(vertex); });
    for (;;) {
      relabel_globally(sinks);
      const VertexList active = select(graph_.size, [&](Vertex vertex) {
        return nodes_[vertex].excess > 0 && exit_labels_[vertex] < unreachable_;
      });
      if (active.empty()) return;
      const int parts = std::min(count_of(active), useful_threads());
      for_each_task(parts, true, [&](int part) {
        const auto start = [&](int number) { return active.data() + active.size() * number / parts; };
        const auto budget = 1 + static_cast<Offset>(kDischargesPerRelabel * graph_.size / parts);
        (this->*(parts > 1 ? &Preflow::discharge<true> : &Preflow::discharge<false>))(
            {start(part), start(part + 1)}, budget);
      });
    }
  }

  /// The cut around the nodes that the last search has reached, which lie on the side `reached`.
  [[nodiscard]] Buffer<Side> cut_around(Side reached) const {
    const Relaxed<Label>* near = (reached == kWhite ? entrance_labels_ : exit_labels_).data();
    const Relaxed<Label>* far = (reached == kWhite ? exit_labels_ : entrance_labels_).data();
    return tabulate(graph_.size, [=, unreachable = unreachable_](Vertex vertex) {
      const Side unless_reached = far[vertex] < unreachable ? kSeparator : opposite(reached);
      return near[vertex] < unreachable ? reached : unless_reached;
    });
  }

  /// Labels with 0 what the source or any leftover excess can still reach.
  void search_from_source() {
    Slices(graph_.size).for_each_index([this](Vertex vertex) {
      const bool has_excess = nodes_[vertex].excess > 0;
      entrance_labels_[vertex] = (attachments_[vertex] & kToSource) != 0 ? 0 : unreachable_;
      exit_labels_[vertex] = has_excess ? 0 : unreachable_;
    });
    const VertexList exits = select(graph_.size, [&](Vertex vertex) { return exit_labels_[vertex] == 0; });
    search_in_rounds(graph_, {exits.begin(), exits.end()}, [&](SearchPart& part) {
      Buffer<Vertex>& entrances = part.spare;
      entrances.clear();
      claim(part.level, entrance_labels_.data(), 0, part.shared, entrances);
      claim_neighbors(graph_, part.level, entrance_labels_.data(), 0, part.shared, entrances);
      part.level.clear();
      for (const Vertex vertex : entrances) {
        if (has_room(vertex)) part.level.push_back(vertex);
        for (const Inflow& inflow : inflows_of(vertex)) part.level.push_back(inflow.from);
      }
      entrances.clear();
      claim(part.level, exit_labels_.data(), 0, part.shared, entrances);
      part.level.swap(entrances);
    });
  }

 private:
  struct Node {
    Weight flow;             ///< From entrance to exit.
    Relaxed<Weight> excess;  ///< At the exit. An entrance passes its excess on at once.
    Vertex inflow_count;
    std::atomic<bool> is_locked;  ///< Guards the flow and the inflows.
  };

  struct Inflow {
    Vertex from;
    Weight amount;
  };

  [[nodiscard]] bool is_sink(Vertex vertex) const { return (attachments_[vertex] & kToSink) != 0; }
  [[nodiscard]] bool has_room(Vertex vertex) const { return nodes_[vertex].flow < graph_.weights[vertex]; }
  [[nodiscard]] Weight outflow_of(Vertex vertex) const { return nodes_[vertex].flow - nodes_[vertex].excess; }

  Span<Inflow> inflows_of(Vertex vertex) {
    Inflow* first = inflows_.data() + graph_.offsets[vertex];
    return {first, first + nodes_[vertex].inflow_count};
  }

  /// Null if no flow goes from the exit `from` to the entrance `to`.
  Inflow* find_inflow(Vertex from, Vertex to) {
    for (Inflow& inflow : inflows_of(to)) {
      if (inflow.from == from) return &inflow;
    }
    return nullptr;
  }

  /// Follows the excess of some exits, first in, first out.
  template <bool kShared>
  void discharge(VertexSpan exits, Offset budget) {
    VertexList next(exits.begin(), exits.end());
    for (VertexList active; budget > 0 && !next.empty(); budget -= count_of(active)) {
      active.swap(next);
      next.clear();
      for (const Vertex vertex : active) discharge_exit<kShared>(vertex, next);
    }
  }

  // Excess at an exit never exceeds the flow through the vertex, so any one arc can take all of it.
  template <bool kShared>
  void discharge_exit(Vertex vertex, VertexList& next) {
    const auto ranked = [labels = entrance_labels_.data()](Vertex entrance) {
      return std::uint64_t{labels[entrance]} << 32U | static_cast<std::uint32_t>(entrance);
    };
    std::uint64_t lowest = ranked(vertex);
    for (const Vertex neighbor : graph_.neighbors(vertex)) lowest = std::min(lowest, ranked(neighbor));
    const Label label = std::min(static_cast<Label>(lowest >> 32U) + 1, unreachable_);
    exit_labels_[vertex] = label;
    if (label == unreachable_) return;
    const auto target = static_cast<Vertex>(static_cast<std::uint32_t>(lowest));
    while (kShared && nodes_[target].is_locked.exchange(true, std::memory_order_acquire))
      std::this_thread::yield();

    const Weight amount = nodes_[vertex].excess;
    if (nodes_[vertex].excess.add(-amount, kShared) > amount) next.push_back(vertex);
    if (target == vertex) {
      nodes_[vertex].flow -= amount;
    } else if (Inflow* inflow = find_inflow(vertex, target)) {
      inflow->amount += amount;
    } else {
      inflows_[graph_.offsets[target] + nodes_[target].inflow_count++] = {vertex, amount};
    }
    discharge_entrance<kShared>(target, amount, next);
    if (kShared) nodes_[target].is_locked.store(false, std::memory_order_release);
  }

  // Excess goes on through the vertex or back along an inflow, whichever leads nearer to the sink.
  template <bool kShared>
  void discharge_entrance(Vertex vertex, Weight excess, VertexList& next) {
    Node& node = nodes_[vertex];
    for (;;) {
      const Weight room = graph_.weights[vertex] - node.flow;
      Label lowest = room > 0 ? Label{exit_labels_[vertex]} : unreachable_ + 1;
      Inflow* back = nullptr;
      const Span<Inflow> inflows = inflows_of(vertex);
      for (Inflow& inflow : inflows) {
        if (const Label label = exit_labels_[inflow.from]; label < lowest) {
          lowest = label;
          back = &inflow;
        }
      }
      entrance_labels_[vertex] = std::min(lowest, unreachable_ - 1) + 1;
      if (excess == 0) return;

      const Weight amount = std::min(excess, back == nullptr ? room : back->amount);
      const Vertex exit = back == nullptr ? vertex : back->from;
      excess -= amount;
      if (back == nullptr) {
        node.flow += amount;
      } else if ((back->amount -= amount) == 0) {
        *back = inflows[--node.inflow_count];
      }
      if (!is_sink(exit) && nodes_[exit].excess.add(amount, kShared) == 0) next.push_back(exit);
    }
  }

  /// A backward search from the sink, whose levels alternate between exits and entrances.
  void relabel_globally(VertexSpan sinks) {
    Slices(graph_.size).for_each_index([this](Vertex vertex) {
      entrance_labels_[vertex] = unreachable_;
      exit_labels_[vertex] = is_sink(vertex) ? 0 : unreachable_;
      if (is_sink(vertex) || outflow_of(vertex) == 0) outflow_to_[vertex] = vertex;
      for (const Inflow& inflow : inflows_of(vertex))
        outflow_to_[inflow.from] = inflow.amount == outflow_of(inflow.from) ? vertex : kNoVertex;
    });
    search_in_rounds(graph_, {sinks.begin(), sinks.end()}, [&](SearchPart& part) {
      const Label label = 2 * part.distance;
      part.drop_undercut(exit_labels_.data(), label);
      list_entrances_before(part.level, part.spare);
      part.level.clear();
      claim(part.spare, entrance_labels_.data(), label + 1, part.shared, part.level);
      part.spare.clear();
      claim(part.level, exit_labels_.data(), label + 2, part.shared, part.spare);
      claim_neighbors(graph_, part.level, exit_labels_.data(), label + 2, part.shared, part.spare);
      part.level.swap(part.spare);
    });
  }

  /// Lists the entrances that have a residual arc to one of the exits.
  void list_entrances_before(VertexSpan exits, Buffer<Vertex>& entrances) {
    entrances.resize(2 * exits.size());
    Vertex count = 0;
    for (const Vertex vertex : exits) {
      entrances[count] = vertex;
      count += static_cast<Vertex>(has_room(vertex));
      const Vertex target = outflow_to_[vertex];
      if (target != kNoVertex) {
        entrances[count] = target;
        count += static_cast<Vertex>(target != vertex);
        continue;
      }
      entrances.resize(entrances.size() + graph_.degree(vertex));
      for (const Vertex neighbor : graph_.neighbors(vertex)) {
        if (find_inflow(vertex, neighbor) != nullptr) entrances[count++] = neighbor;
      }
    }
    entrances.resize(count);
  }

  GraphView graph_;
  const std::uint8_t* attachments_;
  Label unreachable_;
  Buffer<Node> nodes_;
  Buffer<Relaxed<Label>> entrance_labels_;
  Buffer<Relaxed<Label>> exit_labels_;
  Buffer<Inflow> inflows_;  ///< Laid out like the arcs of the graph.
  /// By exit: the entrance that gets all its outflow; the vertex itself if none does, kNoVertex if several
  /// do.
  Buffer<Relaxed<Vertex>> outflow_to_;
};

}  // namespace

std::array<Buffer<Side>, 2> minimum_vertex_cuts(const GraphView& graph, const std::uint8_t* attachments) {
  const ThreadShare share(
      static_cast<int>(std::clamp<Offset>(graph.arc_count() / kArcsPerFlowThread, 1, useful_threads())));
  Preflow flow(graph, attachments);
  flow.maximize();
  Buffer<Side> near_sink = flow.cut_around(kWhite);
  flow.search_from_source();
  return {flow.cut_around(kBlack), std::move(near_sink)};
}

}  // namespace terrace::detail
