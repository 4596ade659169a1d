// Each ordering and each solver runs in a process of its own, since no library among them can be told to
// stop. That also keeps their crashes and signal handlers away from the command.
#pragma once

#include <cstring>

#include <stdexcept>
#include "compare/contenders.hpp"

namespace terrace::compare {

class OutOfTime : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Returns what `work` returns, and throws what it throws, or OutOfTime. The limit is at least a second.
std::string bytes_within(double seconds, const std::function<std::string()>& work);

TimedOrder order_within(double seconds, const std::function<TimedOrder()>& work);

/// The same for a result that holds no pointer.
template <class Work>
auto within(double seconds, const Work& work) {
  decltype(work()) result;
  static_assert(std::is_trivially_copyable_v<decltype(result)>);
  const std::string bytes = bytes_within(seconds, [&] {
    result = work();
    return std::string(reinterpret_cast<const char*>(&result), sizeof result);
  });
  std::memcpy(&result, bytes.data(), sizeof result);
  return result;
}

}  // namespace terrace::compare
