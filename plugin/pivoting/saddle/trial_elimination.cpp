#include "pivoting/saddle/trial_elimination.hpp"

namespace terrace::detail {

void TrialElimination::restart() {
  for (const Step& step : steps_) step_of_[step.row] = kNoVertex;
  steps_.clear();
}

// One step of the bordering method: it solves with the factors so far for the new row and the new column.
bool TrialElimination::eliminate(Vertex row, double least_share) {
  const Vertex count = count_of(steps_);
  Vertex first = count;
  matrix_.for_each_entry_pair(row, [&](const EntryPair& pair) {
    const Vertex step = step_of_[pair.neighbor];
    if (step == kNoVertex) return;
    border_[step] = {pair.entry, pair.mirror};
    first = std::min(first, step);
  });
  double pivot = matrix_.diagonal(row);
  double terms = 0;
  earlier_.clear();
  for (Vertex step = first; step < count; ++step) {
    const auto [in_row, in_column] = std::exchange(border_[step], {});
    if (in_row == 0 && in_column == 0) continue;
    for (const Multipliers& later : steps_[step].later) {
      border_[later.step].first -= in_row * later.upper;
      border_[later.step].second -= in_column * later.lower;
    }
    earlier_.push_back({step, in_row / steps_[step].pivot, in_column / steps_[step].pivot});
    pivot -= earlier_.back().lower * in_column;
    terms += std::abs(earlier_.back().lower * in_column);
  }
  if (std::abs(pivot) <= least_share * terms) return false;
  for (const auto& [step, lower, upper] : earlier_) steps_[step].later.push_back({count, lower, upper});
  step_of_[row] = count;
  steps_.push_back({row, pivot, {}});
  border_.resize(steps_.size());
  return true;
}

}  // namespace terrace::detail
