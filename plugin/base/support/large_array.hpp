#pragma once

#include <vector>

#include "base/portable/pages.hpp"
#include "base/support/parallel.hpp"

namespace terrace::detail {

/// A plain vector of `count` copies of `value`. Most of the time goes to the system's clearing of new pages,
/// so those are huge where possible, and the whole team asks for them in advance.
template <class T>
std::vector<T> large_array(std::size_t count, T value) {
  std::vector<T> array;
  array.reserve(count);
  prefer_huge_pages(array.data(), count * sizeof(T));
  constexpr std::size_t kBytesPerThread = kHugePage / 4;
  const std::size_t parts = std::min<std::size_t>(useful_threads(), count * sizeof(T) / kBytesPerThread);
  for_each_task(static_cast<int>(parts), true, [&](int part) {
    populate_pages(array.data() + count / parts * part, count / parts * sizeof(T));
  });
  array.resize(count, value);
  return array;
}

}  // namespace terrace::detail
