#include <gtest/gtest.h>

#include <thread>

#include "base/portable/sanitizer.hpp"
#include "base/support/arena.hpp"
#include "base/support/assertion.hpp"
#include "base/support/buffer.hpp"
#include "base/support/parallel.hpp"
#include "test_support/graphs.hpp"

namespace terrace::testing {
namespace {

using detail::Buffer;
using detail::ScratchScope;

TEST(Arena, BlocksOfAnySizeKeepTheirContentsAcrossThreads) {
  const ScratchScope scope;
  std::vector<Buffer<int>> blocks(64);
  detail::run_in_team(4, [&] {
    for (int round = 0; round < 12; ++round) {
      detail::for_each_task(detail::count_of(blocks), true, [&](int index) {
        Random random(round * 1000 + index);
        Buffer<int>& block = blocks[index];
        EXPECT_EQ(std::count(block.begin(), block.end(), index), block.size());
        block = Buffer<int>(1 + random.below(1 << random.below(index == 0 ? 24 : 17)), index);
      });
    }
  });
}

TEST(Arena, JoinsWhatIsFreedAndReusesIt) {
  constexpr std::size_t kBytes = 1 << 16;
  detail::Arena arena;
  const std::array blocks{arena.allocate(kBytes), arena.allocate(kBytes), arena.allocate(kBytes),
                          arena.allocate(kBytes)};
  for (const int index : {0, 2, 1}) arena.deallocate(blocks[index], kBytes);
  EXPECT_EQ(arena.allocate(3 * kBytes), blocks[0]);
}

TEST(Arena, ABlockMayCrossTheEndsOfAScopeEitherWay) {
  for (const int size : {10, 100'000}) {
    Buffer<int> from_heap(size, 1);
    Buffer<int> from_outer;
    Buffer<int> from_inner;
    {
      const ScratchScope outer;
      from_outer.assign(size, 2);
      Buffer<int> freed_inside(size, 0);
      const ScratchScope inner;
      from_inner.assign(size, 3);
      from_heap = freed_inside = Buffer<int>(size + 1, 4);
      const std::vector<Buffer<int>> scribbles(20, Buffer<int>(size, 5));
    }
    EXPECT_EQ(from_outer, Buffer<int>(size, 2));
    EXPECT_EQ(from_inner, Buffer<int>(size, 3));
    std::thread([&] { from_inner = Buffer<int>(); }).join();
    EXPECT_EQ(from_heap, Buffer<int>(size + 1, 4));
  }
}

TEST(Arena, AddressSanitizerSeesItsBlocks) {
  if (!detail::kHasAddressSanitizer) GTEST_SKIP() << "this build has no AddressSanitizer";
  const ScratchScope scope;
  for (const std::size_t bytes : {40, 400'000}) {
    void* const block = detail::allocate_scratch(bytes);
    auto* const items = static_cast<volatile char*>(block);
    EXPECT_DEATH(items[bytes] = 1, "AddressSanitizer");
    EXPECT_DEATH(items[-1] = 1, "AddressSanitizer");
    detail::free_scratch(block, bytes);
    EXPECT_DEATH(items[0] = 1, "AddressSanitizer");
  }
}

}  // namespace
}  // namespace terrace::testing
