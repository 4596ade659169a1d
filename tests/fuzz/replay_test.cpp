#include <gtest/gtest.h>

#include <filesystem>

#include "files/bytes.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

TEST(FuzzCorpus, EveryFileAndEachOfItsTruncationsIsReadOrRefused) {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(TERRACE_FUZZ_CORPUS)) {
    const std::string bytes = terrace::files::read_bytes(entry.path(), 1'000'000);
    for (std::size_t size = 0; size <= bytes.size(); ++size) {
      EXPECT_NO_THROW(LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), size))
          << entry.path();
    }
    ++files;
  }
  EXPECT_GT(files, 5);
}
