#pragma once

#include <atomic>

namespace terrace::detail {

/// A number that several threads may read and write at once. Its accesses do not order any others.
template <class T>
class Relaxed {
 public:
  Relaxed() = default;
  Relaxed(T value) : value_(value) {}  // NOLINT(google-explicit-constructor): stands in for a T
  Relaxed(const Relaxed& other) : value_(other) {}
  Relaxed& operator=(Relaxed other) {  // NOLINT(performance-unnecessary-value-param): it is one number
    value_.store(other, kOrder);
    return *this;
  }
  operator T() const { return value_.load(kOrder); }  // NOLINT(google-explicit-constructor): as above

  // These are quicker if the number is not `shared` with other threads at present.

  /// Returns the old value.
  T add(T term, bool shared) {
    if (shared) return value_.fetch_add(term, kOrder);
    const T old = *this;
    *this = old + term;
    return old;
  }

  /// Returns false, and changes nothing, unless `lower` is below the value.
  bool lower_to(T lower, bool shared) {
    T old = *this;
    if (!shared) *this = lower < old ? lower : old;
    while (shared && lower < old && !value_.compare_exchange_weak(old, lower, kOrder)) continue;
    return lower < old;
  }

 private:
  static constexpr std::memory_order kOrder = std::memory_order_relaxed;
  std::atomic<T> value_;
};

}  // namespace terrace::detail
