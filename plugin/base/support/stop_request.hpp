// Lets a host end a call early, as Python does on Ctrl-C.
#pragma once

#include <atomic>
#include <stdexcept>

namespace terrace::detail {

/// The host sets this flag to stop the call that this thread and its team are working on. May be null.
inline thread_local const std::atomic<bool>* stop_request = nullptr;

/// Every large allocation calls this. All steps make such allocations, and are safe if one throws.
inline void stop_if_requested() {
  if (stop_request != nullptr && stop_request->load(std::memory_order_relaxed))
    throw std::runtime_error("the call was stopped");
}

}  // namespace terrace::detail
