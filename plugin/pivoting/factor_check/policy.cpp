#include "pivoting/factor_check/policy.hpp"

namespace terrace::detail {
namespace {

/// Each step of refinement adds a solve to every solve, so beyond this many another factorisation is tried.
constexpr int kMostAcceptedSteps = 2;

/// Refinement mends only the solves, and not the inertia or the determinant that a program may read.
bool relies_on_refinement(const Accuracy& accuracy, const ErrorLimits& limits) {
  return accuracy.unrefined_error > limits.usable;
}

/// Whether a factor of ours is so good that the solver's own need not be made for comparison.
bool is_accepted(const Attempt& attempt, const ErrorLimits& limits) {
  const Accuracy& accuracy = attempt.accuracy;
  return attempt.method != Method::Alone && accuracy.error <= limits.accurate && !accuracy.is_singular &&
         !relies_on_refinement(accuracy, limits) && accuracy.refinement_steps <= kMostAcceptedSteps;
}

/// In a long run of matrices whose factors are not accepted, few should pay for two factorisations. So our
/// order and the solver's are compared only after 0, 1, 2, 4, 8, ... rejections_in_a_row, and in between the
/// last winner goes first.
bool follows_last_winner(const Verdict& previous) {
  const bool is_power_of_two = (previous.rejections_in_a_row & (previous.rejections_in_a_row - 1)) == 0;
  return !is_power_of_two;
}

Method first_method(const Situation& situation) {
  const bool stays_alone =
      situation.previous.method == Method::Alone && follows_last_winner(situation.previous);
  if (!situation.is_finite || situation.starts_alone || stays_alone) return Method::Alone;
  return situation.has_old_order ? Method::OldOrder : Method::NewOrder;
}

bool needs_no_comparison(const Situation& situation, const Attempt& first) {
  const Accuracy& accuracy = first.accuracy;
  const bool is_in_run = follows_last_winner(situation.previous);
  if (first.method != Method::Alone)
    return is_in_run && accuracy.error <= situation.limits.accurate && !accuracy.is_singular;
  const double expected = is_in_run ? situation.previous.accuracy.error : 0;
  return !situation.is_finite ||
         accuracy.error <= std::max(situation.limits.usable, ErrorLimits::kMargin * expected);
}

/// Whether our factor should replace the solver's own. Inverse iteration, or a Krylov method around the
/// solver, can use any factor of a singular matrix, and would be stopped by our check of each solve. So for a
/// singular matrix our factor wins only if the solver's has failed.
bool beats(const Accuracy& ours, const Accuracy& alone, const ErrorLimits& limits) {
  if (ours.error > limits.usable) return false;
  if (ours.is_singular) return std::isinf(alone.error);
  const double good_enough = relies_on_refinement(ours, limits) ? limits.usable : limits.accurate;
  return alone.error > std::max(good_enough, ErrorLimits::kMargin * ours.error);
}

}  // namespace

std::optional<Method> next_method(const Situation& situation, const std::vector<Attempt>& attempts) {
  const ErrorLimits& limits = situation.limits;
  if (attempts.empty()) return first_method(situation);
  const Attempt& last = attempts.back();
  if (is_accepted(last, limits) || (attempts.size() == 1 && needs_no_comparison(situation, last)))
    return std::nullopt;

  const auto find = [&](Method method) {
    return std::find_if(attempts.begin(), attempts.end(),
                        [&](const Attempt& one) { return one.method == method; });
  };
  if (&*find(last.method) != &last) {  // The winner was factored again, and must still be usable.
    const bool has_held = last.method == Method::Alone || last.accuracy.error <= limits.usable;
    return has_held ? std::nullopt : std::optional(Method::Alone);
  }
  const auto none = attempts.end();
  const auto other = find(Method::OtherPivots);
  const auto alone = find(Method::Alone);
  auto ours = find(Method::NewOrder) != none ? find(Method::NewOrder) : find(Method::OldOrder);
  // No other order of ours would make the matrix nonsingular.
  const bool is_only_singular =
      ours != none && ours->accuracy.is_singular && ours->accuracy.error <= limits.usable;
  if (!is_only_singular && find(Method::NewOrder) == none) return Method::NewOrder;
  if (!is_only_singular && other == none) return Method::OtherPivots;
  if (alone == none) return Method::Alone;
  if (other != none && other->accuracy.error < ours->accuracy.error) ours = other;
  // The old order is gone once the solver has made its own.
  const Method remade = ours->method == Method::OldOrder ? Method::NewOrder : ours->method;
  const Method winner = beats(ours->accuracy, alone->accuracy, limits) ? remade : Method::Alone;
  return winner == last.method ? std::nullopt : std::optional(winner);
}

Verdict verdict_on(const Situation& situation, const Attempt& last) {
  // A failure says nothing about which order is better, so the next matrix starts afresh.
  const bool is_refused = std::isfinite(last.accuracy.error) && !is_accepted(last, situation.limits);
  return {last.method, last.accuracy, is_refused ? situation.previous.rejections_in_a_row + 1 : 0,
          last.method != Method::Alone && last.accuracy.is_singular,
          last.accuracy.unrefined_error <= situation.limits.accurate};
}

}  // namespace terrace::detail
