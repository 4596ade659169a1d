#pragma once

#include <gtest/gtest.h>

#include <string>

namespace terrace::testing {

/// Whether `work` throws an Error whose message holds `cause`.
template <class Error = std::invalid_argument, class Work>
::testing::AssertionResult fails_with(const std::string& cause, const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    if (std::string(error.what()).find(cause) != std::string::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "wanted '" << cause << "' in: " << error.what();
  }
  return ::testing::AssertionFailure() << "no error; wanted '" << cause << "'";
}

}  // namespace terrace::testing
