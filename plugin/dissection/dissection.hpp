#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <vector>

#include "dissection/effort.hpp"
#include "dissection/kernel.hpp"
#include "dissection/piece.hpp"

namespace terrace::detail {

/// Runs a job once, on the thread that brings the count of ordered vertices up to a threshold.
class Milestone {
 public:
  Milestone(std::int64_t threshold, std::function<void()> job) : left_(threshold), job_(std::move(job)) {}

  void advance(std::int64_t vertices) {
    if ((left_ -= vertices) <= 0) reach();
  }

  void reach() {
    if (!reached_.exchange(true)) job_();
  }

 private:
  std::atomic<std::int64_t> left_;
  std::atomic<bool> reached_{false};
  std::function<void()> job_;
};

/// Nested dissection as tasks of an OpenMP team.
///
/// Nothing in it waits for a subtree, because libgomp leaves a waiting thread idle: the child that ends
/// last goes on with its parent, and all threads draw tasks at the team's closing barrier.
class Dissection {
 public:
  /// Starts the tasks. With `try_greedy`, a minimum-fill order of the whole graph competes too.
  Dissection(const Kernel& kernel, Piece root, const DissectionEffort& effort, const Options& options,
             bool try_greedy, Milestone& milestone);
  ~Dissection();

  /// The cheapest order, with exact flops. Call it once the team has ended.
  [[nodiscard]] CostedOrder result() const;

 private:
  class Attempt;
  std::vector<std::unique_ptr<Attempt>> attempts_;
};

}  // namespace terrace::detail
