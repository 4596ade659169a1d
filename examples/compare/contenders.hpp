#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "terrace/ordering.hpp"

namespace terrace::compare {

struct TimedOrder {
  Permutation permutation;
  double seconds = 0;  ///< Of the ordering itself, without converting the graph for it.
};

/// An ordering to compare, and what a user types to get it; empty where a solver does not offer it.
struct Contender {
  std::string name;
  std::function<TimedOrder(const Graph&, const Options&)> order;
  std::string petsc_type;
  std::string eigen_type;
  bool is_ours = false;
};

/// Terrace's orderings, then the peers that were installed when this was built.
const std::vector<Contender>& contenders();

/// It reads the values, and so has no `order` and is not among contenders().
const Contender& mdf_contender();

/// Throws std::invalid_argument, listing the names, for an unknown one.
const Contender& find_contender(const std::string& name);

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace terrace::compare
