#include "factor_check/policy.hpp"

namespace terrace::detail {
namespace {

/// Each step adds the time of a solve to every solve, so beyond this another factorisation is tried.
constexpr int kMostStepsOfASoundFactor = 2;

/// Refinement mends only solves, and not the inertia or the determinant. A singular matrix may be meant so,
/// as in inverse iteration, where checked solves would fail. So such a factor can only replace a useless one.
bool is_last_resort(const Accuracy& accuracy, const ErrorLimits& limits) {
  return accuracy.is_singular || accuracy.unrefined_error > limits.usable;
}

bool is_sound(const Attempt& attempt, const ErrorLimits& limits) {
  const Accuracy& accuracy = attempt.accuracy;
  return attempt.method != Method::Alone && accuracy.error <= limits.sound &&
         !is_last_resort(accuracy, limits) && accuracy.refinement_steps <= kMostStepsOfASoundFactor;
}

/// A long run of doubtful matrices should not pay for two factorisations each. So our order and the solver's
/// are compared after 0, 1, 2, 4, 8 and so on of them, and in between the last winner is tried first.
bool follows_last_winner(const Verdict& previous) {
  return (previous.doubts & (previous.doubts - 1)) != 0;
}

Method first_method(const Situation& situation) {
  const bool stays_alone =
      situation.previous.method == Method::Alone && follows_last_winner(situation.previous);
  if (!situation.is_finite || situation.starts_alone || stays_alone) return Method::Alone;
  return situation.has_old_order ? Method::OldOrder : Method::NewOrder;
}

bool needs_no_comparison(const Situation& situation, const Attempt& first) {
  const double expected = follows_last_winner(situation.previous) ? situation.previous.accuracy.error : 0;
  const bool is_favoured = first.method == Method::Alone || follows_last_winner(situation.previous);
  return !situation.is_finite ||
         (is_favoured &&
          first.accuracy.error <= std::max(situation.limits.usable, ErrorLimits::kMargin * expected));
}

bool beats(const Accuracy& ours, const Accuracy& alone, const ErrorLimits& limits) {
  const double good_enough = is_last_resort(ours, limits) ? limits.usable : limits.sound;
  return ours.error <= limits.usable &&
         alone.error > std::max(good_enough, ErrorLimits::kMargin * ours.error);
}

}  // namespace

std::optional<Method> next_method(const Situation& situation, const std::vector<Attempt>& attempts) {
  const ErrorLimits& limits = situation.limits;
  if (attempts.empty()) return first_method(situation);
  const Attempt& last = attempts.back();
  if (is_sound(last, limits) || (attempts.size() == 1 && needs_no_comparison(situation, last)))
    return std::nullopt;

  const auto find = [&](Method method) {
    return std::find_if(attempts.begin(), attempts.end(),
                        [&](const Attempt& one) { return one.method == method; });
  };
  if (&*find(last.method) != &last) {  // The winner was made again, and must be as good as it was.
    const bool has_held = last.method == Method::Alone || last.accuracy.error <= limits.usable;
    return has_held ? std::nullopt : std::optional(Method::Alone);
  }
  const auto none = attempts.end();
  const auto other = find(Method::OtherPivots);
  const auto alone = find(Method::Alone);
  auto ours = find(Method::NewOrder) != none ? find(Method::NewOrder) : find(Method::OldOrder);
  // No other order of ours would make the matrix regular.
  const bool is_only_singular =
      ours != none && ours->accuracy.is_singular && ours->accuracy.error <= limits.usable;
  if (!is_only_singular && find(Method::NewOrder) == none) return Method::NewOrder;
  if (!is_only_singular && other == none) return Method::OtherPivots;
  if (alone == none) return Method::Alone;
  if (other != none && other->accuracy.error < ours->accuracy.error) ours = other;
  const Method winner = beats(ours->accuracy, alone->accuracy, limits)
                            ? std::max(ours->method, Method::NewOrder)
                            : Method::Alone;
  return winner == last.method ? std::nullopt : std::optional(winner);
}

Verdict verdict_on(const Situation& situation, const Attempt& last) {
  // A failure says nothing about which order is better, so the next matrix starts afresh.
  const bool is_doubtful = std::isfinite(last.accuracy.error) && !is_sound(last, situation.limits);
  return {last.method, last.accuracy, is_doubtful ? situation.previous.doubts + 1 : 0,
          last.method != Method::Alone && last.accuracy.is_singular,
          last.accuracy.unrefined_error <= situation.limits.sound};
}

}  // namespace terrace::detail
