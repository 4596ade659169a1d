#pragma once

#include <gmock/gmock.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "terrace/types.hpp"

namespace terrace::testing {

using ::testing::HasSubstr;
using ::testing::UnorderedElementsAreArray;

/// Matches a function that throws an Error whose message holds `cause`.
template <class Error = std::invalid_argument>
auto fails_with(const std::string& cause) {
  return ::testing::ThrowsMessage<Error>(HasSubstr(cause));
}

/// Matches an order that ends with the vertices of `last`, in any sequence.
inline auto ends_with(const std::vector<Vertex>& last) {
  const auto tail = [count = last.size()](const std::vector<Vertex>& order) {
    return std::vector<Vertex>(order.end() - count, order.end());
  };
  return ::testing::ResultOf(tail, UnorderedElementsAreArray(last));
}

}  // namespace terrace::testing
