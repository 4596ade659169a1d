#pragma once

#include <cstdint>

#include "terrace/version.h"

namespace terrace {

using Vertex = std::int32_t;
using Offset = std::int64_t;
using Weight = std::int32_t;

}  // namespace terrace
