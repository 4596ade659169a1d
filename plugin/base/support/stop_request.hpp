// Lets a host end a call early, as Python does on Ctrl-C.
#pragma once

#include <atomic>
#include <stdexcept>

namespace terrace::detail {

/// The host's flag for this thread's calls and their teams, if it has one.
inline thread_local const std::atomic<bool>* stop_request = nullptr;

/// Large allocations call this. All steps make them, and are safe against exceptions from them.
inline void stop_if_requested() {
  if (stop_request != nullptr && stop_request->load(std::memory_order_relaxed))
    throw std::runtime_error("the call was stopped");
}

}  // namespace terrace::detail
