#include "levelnd/separator/vertex_cut.hpp"

#include <algorithm>

namespace terrace::detail {
namespace {

/// Labels are recomputed after this many discharges per vertex. That costs a search, but stale labels send
/// excess in circles.
constexpr double kDischargesPerRelabel = 0.7;

}  // namespace

void VertexCutSolver::solve(const GraphView& graph, const std::uint8_t* attachments) {
  graph_ = graph;
  attachments_ = attachments;
  unreachable_ = 2 * static_cast<Label>(graph.size);
  nodes_.assign(graph.size, Node{});
  entrance_labels_.resize(graph.size);
  inflows_.clear();
  inflows_.resize(graph.arc_count());
  exits_.resize(graph.size + Offset{1});
  entrances_.resize(graph.size + Offset{1});
  next_active_.clear();
  for (Vertex vertex = 0; vertex < graph.size; ++vertex) {
    if ((attachments[vertex] & kToSource) != 0)
      add_excess(vertex, nodes_[vertex].flow = graph.weights[vertex]);
  }

  const auto is_stuck = [&](Vertex vertex) { return nodes_[vertex].exit_label >= unreachable_; };
  for (;;) {
    relabel_globally();
    next_active_.erase(std::remove_if(next_active_.begin(), next_active_.end(), is_stuck),
                       next_active_.end());
    if (next_active_.empty()) return;
    for (double budget = kDischargesPerRelabel * graph.size; budget > 0 && !next_active_.empty();) {
      active_.swap(next_active_);
      next_active_.clear();
      for (const Vertex vertex : active_) discharge_exit(vertex);
      budget -= count_of(active_);
    }
  }
}

inline Span<VertexCutSolver::Inflow> VertexCutSolver::inflows_of(Vertex vertex) {
  Inflow* first = inflows_.data() + graph_.offsets[vertex];
  return {first, first + nodes_[vertex].inflow_count};
}

inline void VertexCutSolver::add_excess(Vertex vertex, Weight amount) {
  if ((attachments_[vertex] & kToSink) != 0) return;
  if (nodes_[vertex].excess == 0) next_active_.push_back(vertex);
  nodes_[vertex].excess += amount;
}

// Excess at an exit never exceeds the flow through the vertex, so any one arc can take all of it.
void VertexCutSolver::discharge_exit(Vertex vertex) {
  const auto ranked = [&](Vertex entrance) {
    return std::uint64_t{entrance_labels_[entrance]} << 32U | static_cast<std::uint32_t>(entrance);
  };
  std::uint64_t lowest = ranked(vertex);
  for (const Vertex neighbor : graph_.neighbors(vertex)) lowest = std::min(lowest, ranked(neighbor));
  const auto target = static_cast<Vertex>(static_cast<std::uint32_t>(lowest));
  Node& node = nodes_[vertex];
  node.exit_label = std::min(entrance_labels_[target] + 1, unreachable_);
  if (node.exit_label == unreachable_) return;

  const Weight amount = std::exchange(node.excess, 0);
  if (target == vertex) {
    node.flow -= amount;
  } else {
    const Span<Inflow> inflows = inflows_of(target);
    Inflow* inflow = inflows.begin();
    while (inflow != inflows.end() && inflow->from != vertex) ++inflow;
    if (inflow == inflows.end()) {
      *inflow = {vertex, 0};
      ++nodes_[target].inflow_count;
    }
    inflow->amount += amount;
  }
  discharge_entrance(target, amount);
}

// Excess goes on through the vertex or back along an inflow, whichever leads nearer to the sink.
void VertexCutSolver::discharge_entrance(Vertex vertex, Weight excess) {
  Node& node = nodes_[vertex];
  for (;;) {
    const Weight room = graph_.weights[vertex] - node.flow;
    Label lowest = room > 0 ? node.exit_label : unreachable_ + 1;
    Inflow* back = nullptr;
    const Span<Inflow> inflows = inflows_of(vertex);
    for (Inflow& inflow : inflows) {
      if (nodes_[inflow.from].exit_label < lowest) {
        lowest = nodes_[inflow.from].exit_label;
        back = &inflow;
      }
    }
    entrance_labels_[vertex] = std::min(lowest, unreachable_ - 1) + 1;
    if (excess == 0) return;

    const Weight amount = std::min(excess, back == nullptr ? room : back->amount);
    excess -= amount;
    add_excess(back == nullptr ? vertex : back->from, amount);
    if (back == nullptr) {
      node.flow += amount;
    } else if ((back->amount -= amount) == 0) {
      *back = inflows[--node.inflow_count];
    }
  }
}

void VertexCutSolver::list_outflows() {
  first_outflow_.assign(graph_.size, kNoVertex);
  outflows_.clear();
  for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
    for (const Inflow& inflow : inflows_of(vertex)) {
      outflows_.push_back({vertex, first_outflow_[inflow.from]});
      first_outflow_[inflow.from] = count_of(outflows_) - 1;
    }
  }
}

// A backward search from the sink, whose levels alternate between exits and entrances.
void VertexCutSolver::relabel_globally() {
  const Label unreachable = unreachable_;
  Label* entrance_labels = entrance_labels_.data();
  Vertex* exits = exits_.data();
  Vertex* entrances = entrances_.data();
  Vertex exit_count = 0;
  list_outflows();
  for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
    const bool is_sink = (attachments_[vertex] & kToSink) != 0;
    entrance_labels[vertex] = unreachable;
    nodes_[vertex].exit_label = is_sink ? 0 : unreachable;
    exits[exit_count] = vertex;
    exit_count += static_cast<Vertex>(is_sink);
  }
  for (Label label = 1; exit_count > 0; label += 2) {
    Vertex entrance_count = 0;
    const auto reach_entrance = [&](Vertex vertex, bool has_arc) {
      const bool is_new = has_arc & (entrance_labels[vertex] == unreachable);
      entrances[entrance_count] = vertex;
      entrance_count += static_cast<Vertex>(is_new);
      entrance_labels[vertex] = std::min(entrance_labels[vertex], has_arc ? label : unreachable);
    };
    for (const Vertex vertex : VertexSpan(exits, exits + exit_count)) {
      reach_entrance(vertex, nodes_[vertex].flow < graph_.weights[vertex]);
      for (Vertex link = first_outflow_[vertex]; link != kNoVertex; link = outflows_[link].next) {
        reach_entrance(outflows_[link].to, true);
      }
    }
    exit_count = 0;
    const auto reach_exit = [&](Vertex vertex, Label offered) {
      const Label known = nodes_[vertex].exit_label;
      exits[exit_count] = vertex;
      exit_count += static_cast<Vertex>(offered < known);
      nodes_[vertex].exit_label = std::min(known, offered);
    };
    for (const Vertex vertex : VertexSpan(entrances, entrances + entrance_count)) {
      reach_exit(vertex, nodes_[vertex].flow > 0 ? label + 1 : unreachable);
      for (const Vertex neighbor : graph_.neighbors(vertex)) reach_exit(neighbor, label + 1);
    }
  }
}

void VertexCutSolver::cut_nearest(Side terminal, Buffer<Side>& sides) {
  if (terminal == kBlack) {
    cut_near_source(sides);
    return;
  }
  sides.resize(graph_.size);
  for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
    const Side unless_white = nodes_[vertex].exit_label < unreachable_ ? kSeparator : kBlack;
    sides[vertex] = entrance_labels_[vertex] < unreachable_ ? kWhite : unless_white;
  }
}

// Black is what the source or any leftover excess can still reach.
void VertexCutSolver::cut_near_source(Buffer<Side>& sides) {
  sides.assign(graph_.size, kWhite);
  Vertex count = 0;
  const auto reach_exit = [&](Vertex vertex) {
    exits_[count] = vertex;
    count += static_cast<Vertex>(sides[vertex] != kBlack);
    sides[vertex] = kBlack;
  };
  const auto leave_entrance = [&](Vertex vertex) {
    if (nodes_[vertex].flow < graph_.weights[vertex]) reach_exit(vertex);
    for (const Inflow& inflow : inflows_of(vertex)) reach_exit(inflow.from);
  };
  for (Vertex vertex = 0; vertex < graph_.size; ++vertex) {
    if ((attachments_[vertex] & kToSource) != 0) sides[vertex] = kSeparator;
    if (nodes_[vertex].excess > 0) reach_exit(vertex);
  }
  for (Vertex head = 0; head < count; ++head) {
    leave_entrance(exits_[head]);
    for (const Vertex neighbor : graph_.neighbors(exits_[head])) {
      if (sides[neighbor] != kWhite) continue;
      sides[neighbor] = kSeparator;
      leave_entrance(neighbor);
    }
  }
}

}  // namespace terrace::detail
