#pragma once

#include "levelnd/separator/bisection.hpp"

namespace terrace::detail {

/// Which terminals a vertex is joined to, as bits.
enum Attachment : std::uint8_t { kFree = 0, kToSource = 1U << kBlack, kToSink = 1U << kWhite };

/// The lightest sets of vertices that meet every path from the source (black) to the sink (white): the one
/// nearest to the source, and the one nearest to the sink. Each is unique, so neither depends on the threads.
/// `attachments` holds Attachment bits by vertex.
std::array<Buffer<Side>, 2> minimum_vertex_cuts(const GraphView& graph, const std::uint8_t* attachments);

}  // namespace terrace::detail
