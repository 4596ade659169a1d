#pragma once

#include <array>
#include <cstdio>
#include <new>
#include <stdexcept>

namespace terrace::adapters {

/// An exception as plain data, which can cross a C boundary or go to another rank.
struct Failure {
  enum class Kind { None, InvalidInput, TooLarge, OutOfMemory, Internal };
  static constexpr std::size_t kMessageSize = 256;

  Kind kind = Kind::None;
  std::array<char, kMessageSize> message{};

  Failure() = default;
  Failure(Kind cause, const char* text) : kind(cause) {
    std::snprintf(message.data(), message.size(), "%s", text);
  }

  explicit operator bool() const { return kind != Kind::None; }
};

template <class Work>
Failure attempt(const Work& work) noexcept {
  try {
    work();
    return {};
  } catch (const std::invalid_argument& error) {
    return {Failure::Kind::InvalidInput, error.what()};
  } catch (const std::length_error& error) {
    return {Failure::Kind::TooLarge, error.what()};
  } catch (const std::bad_alloc&) {
    return {Failure::Kind::OutOfMemory, "out of memory while ordering"};
  } catch (const std::exception& error) {
    return {Failure::Kind::Internal, error.what()};
  }
}

}  // namespace terrace::adapters
