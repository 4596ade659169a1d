#pragma once

#include "base/support/buffer.hpp"

namespace terrace::detail {

/// Throws std::invalid_argument for a vertex out of range.
void check_last(Vertex size, VertexSpan last);

/// The vertices of Options::last and the others, each in increasing order.
struct LastBlock {
  /// Throws as check_last does. Repeats do no harm.
  LastBlock(Vertex size, VertexSpan last);

  VertexFlags is_member;
  VertexList members;
  VertexList others;
};

}  // namespace terrace::detail
