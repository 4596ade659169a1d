#pragma once

#include <limits>

#include "base/graph/graph_view.hpp"
#include "base/graph/vertex_sets.hpp"

namespace terrace::detail {

constexpr Vertex kUnreached = std::numeric_limits<Vertex>::max();

enum Mark : std::uint8_t { kSeen = 0, kUnseen = 1 };

/// What a search found.
struct Reach {
  Vertex count = 0;   ///< The length of the queue.
  Vertex widest = 0;  ///< The most vertices that were waiting in the queue at one time.
};

/// Breadth-first search from the first `seeds` entries of `queue` through the unseen vertices, which it
/// marks and appends. The queue needs one spare place. `distances` gets their levels, by vertex.
Reach search(const GraphView& graph, Vertex seeds, Mark* marks, Vertex* queue, Vertex* distances);

/// The same from one `source`, when only the queue and its length are wanted.
Vertex search_from(const GraphView& graph, Vertex source, Mark* marks, Vertex* queue);

/// Scans one level, the queue from `head` up to `tail`, and appends the next. Returns the queue's new end.
Vertex scan_level(GraphView graph, Vertex head, Vertex tail, Mark* marks, Vertex* queue);

/// The distances from one source, by vertex.
using Distances = Buffer<Vertex>;

/// Empty if the graph is not connected.
Distances distances_from(const GraphView& graph, Vertex source);

/// The least and the largest distance from one source.
struct Extent {
  Vertex nearest = 0;
  Vertex farthest = 0;
};

Extent extent_of(const Distances& distances);

/// The first vertex that is farthest from the nearest of the sources.
Vertex farthest_from(const std::vector<Distances>& sources);

/// The connected components, sorted by their lowest vertex, each in breadth-first order from that vertex. The
/// vertices in `left_out`, which must be distinct, count as absent.
VertexSets connected_components(const GraphView& graph, VertexSpan left_out = {});

}  // namespace terrace::detail
