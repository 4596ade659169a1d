#pragma once

#include <memory>
#include <vector>

#include "dissection/effort.hpp"
#include "dissection/kernel.hpp"

namespace terrace::detail {

/// Nested dissection as tasks of an OpenMP team.
///
/// Nothing in it waits for a subtree, because libgomp leaves a waiting thread idle: the child that ends
/// last goes on with its parent, and all threads draw tasks at the team's closing barrier.
class Dissection {
 public:
  /// Starts the tasks. With `try_greedy`, a minimum-fill order of the whole graph competes too.
  Dissection(const Kernel& kernel, const DissectionEffort& effort, const Options& options, bool try_greedy);
  ~Dissection();

  /// The cheapest order, with exact flops. Call it once the team has ended.
  [[nodiscard]] CostedOrder result() const;

 private:
  class Attempt;
  std::vector<std::unique_ptr<Attempt>> attempts_;
};

}  // namespace terrace::detail
