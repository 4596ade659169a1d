#include "compare/time_limit.hpp"

#include "compare/numbers.hpp"
#include "compare/solvers.hpp"
#include "portable/system.hpp"

namespace terrace::compare {
namespace {

/// The last byte of a child's answer. Before it stands the result, or the error's message.
enum Outcome : char { kResult, kNoMemory, kBreakdown, kUnsolvable, kOtherError };

std::string answer_of(const std::function<std::string()>& work) try {
  return work() + char{kResult};
} catch (const std::bad_alloc&) {
  return {kNoMemory};
} catch (const Breakdown& error) {
  return error.what() + std::string{kBreakdown};
} catch (const Unsolvable& error) {
  return error.what() + std::string{kUnsolvable};
} catch (const std::exception& error) {
  return error.what() + std::string{kOtherError};
}

}  // namespace

std::string bytes_within(double seconds, const std::function<std::string()>& work) {
  seconds = std::max(seconds, 1.0);
  std::optional<std::string> answer = portable::run_in_child(seconds, [&] { return answer_of(work); });
  if (!answer) throw OutOfTime("it was stopped after " + significant(seconds) + " s (see --max-seconds)");
  const char outcome = answer->back();
  answer->pop_back();
  if (outcome == kNoMemory) throw std::bad_alloc();
  if (outcome == kBreakdown) throw Breakdown(*answer);
  if (outcome == kUnsolvable) throw Unsolvable(*answer);
  if (outcome == kOtherError) throw std::runtime_error(*answer);
  return std::move(*answer);
}

TimedOrder order_within(double seconds, const std::function<TimedOrder()>& work) {
  const std::string bytes = bytes_within(seconds, [&] {
    const TimedOrder found = work();
    const std::vector<Vertex>& order = found.permutation.old_of_new();
    std::string packed(reinterpret_cast<const char*>(&found.seconds), sizeof found.seconds);
    return packed.append(reinterpret_cast<const char*>(order.data()), order.size() * sizeof(Vertex));
  });
  TimedOrder result;
  std::memcpy(&result.seconds, bytes.data(), sizeof result.seconds);
  std::vector<Vertex> order((bytes.size() - sizeof result.seconds) / sizeof(Vertex));
  std::copy(bytes.begin() + sizeof result.seconds, bytes.end(), reinterpret_cast<char*>(order.data()));
  result.permutation = Permutation::from_old_of_new(std::move(order));
  return result;
}

}  // namespace terrace::compare
