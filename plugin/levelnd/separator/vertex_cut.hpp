#pragma once

#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

/// Which terminals a vertex is joined to, as bits.
enum Attachment : std::uint8_t { kFree = 0, kToSource = 1, kToSink = 2 };

/// Finds the lightest set of vertices that meets every path from source to sink, by push-relabel.
///
/// Each vertex is split into an entrance and an exit, joined by an arc whose capacity is the vertex's weight.
/// Edges have unlimited capacity. An object holds scratch space for one thread.
class VertexCutSolver {
 public:
  /// `attachments` holds Attachment bits by vertex. Both arguments must outlive the calls below.
  void solve(const GraphView& graph, const std::uint8_t* attachments);

  /// The minimum cut that lies nearest to the source (black) or to the sink (white).
  void cut_nearest(Side terminal, Buffer<Side>& sides);

 private:
  /// A lower bound on the number of residual arcs to the sink.
  using Label = std::uint32_t;

  struct Node {
    Weight flow;    ///< From entrance to exit.
    Weight excess;  ///< At the exit. An entrance passes its excess on at once.
    Label exit_label;
    Vertex inflow_count;
  };

  struct Inflow {
    Vertex from;
    Weight amount;
  };

  struct Outflow {
    Vertex to;
    Vertex next;
  };

  void relabel_globally();
  void list_outflows();
  void discharge_exit(Vertex vertex);
  void discharge_entrance(Vertex vertex, Weight excess);
  void add_excess(Vertex vertex, Weight amount);
  void cut_near_source(Buffer<Side>& sides);
  Span<Inflow> inflows_of(Vertex vertex);

  GraphView graph_;
  const std::uint8_t* attachments_ = nullptr;
  Label unreachable_ = 0;
  Buffer<Node> nodes_;
  Buffer<Label> entrance_labels_;
  Buffer<Inflow> inflows_;  ///< Laid out like the arcs of the graph.
  Buffer<Vertex> first_outflow_;
  Buffer<Outflow> outflows_;
  Buffer<Vertex> exits_;
  Buffer<Vertex> entrances_;
  VertexList active_;
  VertexList next_active_;
};

}  // namespace terrace::detail
