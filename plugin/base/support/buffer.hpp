#pragma once

#include <cstdint>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#include "base/support/scratch_memory.hpp"
#include "terrace/types.hpp"

namespace terrace::detail {

/// Allocates scratch memory. With `kLeavesUnset`, an item that is given no value is left uninitialised.
template <class T, bool kLeavesUnset>
struct ScratchAllocator : std::allocator<T> {
  template <class Other>
  struct rebind {  // NOLINT(readability-identifier-naming): the standard's name
    using other = ScratchAllocator<Other, kLeavesUnset>;
  };

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_scratch(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_scratch(block, count * sizeof(T)); }

  template <class Item, class... Arguments>
  void construct(Item* place, Arguments&&... arguments) {
    if constexpr (kLeavesUnset && sizeof...(Arguments) == 0) {
      ::new (static_cast<void*>(place)) Item;
    } else {
      ::new (static_cast<void*>(place)) Item(std::forward<Arguments>(arguments)...);
    }
  }
};

/// A vector that leaves new items unset unless given a value, so scratch space costs only what is touched.
template <class T>
using Buffer = std::vector<T, ScratchAllocator<T, true>>;

/// A vector in scratch memory whose new items are zero, as in a plain std::vector.
template <class T>
using List = std::vector<T, ScratchAllocator<T, false>>;

using VertexList = List<Vertex>;
/// A set of vertices: 1 for a member, by vertex.
using VertexFlags = List<std::uint8_t>;

constexpr Vertex kNoVertex = -1;

template <class Container>
Vertex count_of(const Container& items) {
  return static_cast<Vertex>(items.size());
}

/// A stretch of an array that someone else owns.
template <class T>
class Span {
 public:
  Span() = default;
  Span(T* first, T* last) : first_(first), last_(last) {}
  template <class Container>
  Span(Container& items)  // NOLINT(google-explicit-constructor): converts as std::span does
      : first_(items.data()), last_(items.data() + items.size()) {}

  [[nodiscard]] T* data() const { return first_; }
  [[nodiscard]] T* begin() const { return first_; }
  [[nodiscard]] T* end() const { return last_; }
  [[nodiscard]] std::ptrdiff_t size() const { return last_ - first_; }
  [[nodiscard]] bool empty() const { return first_ == last_; }
  T& operator[](std::ptrdiff_t index) const { return first_[index]; }

 private:
  T* first_ = nullptr;
  T* last_ = nullptr;
};

using VertexSpan = Span<const Vertex>;

}  // namespace terrace::detail
