#pragma once

#include <cstdint>

namespace terrace {

using Vertex = std::int32_t;
using Offset = std::int64_t;
using Weight = std::int32_t;

}  // namespace terrace
