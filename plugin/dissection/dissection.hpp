#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <vector>

#include "dissection/effort.hpp"
#include "dissection/kernel.hpp"
#include "dissection/piece.hpp"

namespace terrace::detail {

/// Runs a job on the thread that releases the last hold. It starts with one.
class Milestone {
 public:
  explicit Milestone(std::function<void()> job) : job_(std::move(job)) {}

  void hold() { ++holds_; }
  void release() {
    if (--holds_ == 0) job_();
  }

 private:
  std::atomic<Vertex> holds_{1};
  std::function<void()> job_;
};

/// Nested dissection as tasks of an OpenMP team.
///
/// Nothing in it waits for a subtree, because libgomp leaves a waiting thread idle: the child that ends
/// last goes on with its parent, and all threads draw tasks at the team's closing barrier.
class Dissection {
 public:
  /// Starts the tasks. With `try_greedy`, a minimum-fill order of the whole graph competes too.
  /// `top_is_cut` is held until the pieces that take the most memory have been cut.
  Dissection(const Kernel& kernel, Piece root, const DissectionEffort& effort, const Options& options,
             bool try_greedy, Milestone& top_is_cut);
  ~Dissection();

  /// The cheapest order, with exact flops. Call it once the team has ended.
  [[nodiscard]] CostedOrder result() const;

 private:
  class Attempt;
  std::vector<std::unique_ptr<Attempt>> attempts_;
};

}  // namespace terrace::detail
