#pragma once

#include "compare/comparison.hpp"

namespace terrace::compare {

/// One HTML page that needs no other file and runs no script.
class Report {
 public:
  void add(const Comparison& comparison, const Graph& graph);
  void add_failure(const std::string& file, const std::string& cause);
  [[nodiscard]] std::string page(const std::vector<Comparison>& batch) const;

 private:
  std::string sections_;
};

}  // namespace terrace::compare
