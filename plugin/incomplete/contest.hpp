// Chooses between our own order, reverse Cuthill-McKee and the given order, by their ILU(0) factors.
#pragma once

#include "incomplete/least_discard.hpp"
#include "incomplete/trial.hpp"

namespace terrace::detail {

/// An order must lower a figure to this share, to replace a plainer one. Nearer than that, luck decides.
constexpr double kClearGain = 0.98;
/// A factor that discards little may still have unstable solves. It counts as stable if kQuickSteps steps of
/// GMRES bring the residual down to kStableResidual, as one mostly does. Otherwise the orders are compared by
/// kTrialSteps steps. More of those choose better and take longer.
constexpr int kQuickSteps = 3;
constexpr double kStableResidual = 0.25;
constexpr int kTrialSteps = 8;

template <class Number>
struct Entrant {
  VertexList order;
  IncompleteLu<Number> factor;
};

template <class Number>
bool is_stable(const IncompleteLu<Number>& factor) {
  return !has_broken_down(factor) && residual_after(kQuickSteps, factor, kStableResidual) < kStableResidual;
}

/// Among stable factors, the one that discards least wins, and in a tie the plainest. A loser is seldom
/// factored to its end.
template <class Number>
VertexList least_discarding(Entrant<Number> own, const std::array<VertexList, 2>& plain) {
  double least = own.factor.discarded();
  for (const int index : {1, 0}) {
    const VertexList& order = plain[index];
    own.factor.restart();
    if (!own.factor.eliminate_all(order, least / kClearGain) || !is_stable(own.factor)) continue;
    least = own.factor.discarded();
    own.order = order;
  }
  return std::move(own.order);
}

/// `plain` holds the given order and reverse Cuthill-McKee. propose(terms) makes an Entrant for our own
/// order. If every factor breaks down, the given order wins.
template <class Propose>
VertexList winner(const std::array<VertexList, 2>& plain, const Propose& propose) {
  auto own = propose(Terms::Moduli);
  if (is_stable(own.factor)) return least_discarding(std::move(own), plain);
  const auto figure_of = [](const auto& factor) {
    return has_broken_down(factor) ? std::numeric_limits<double>::infinity()
                                   : residual_after(kTrialSteps, factor);
  };
  std::pair best{plain.front(), std::numeric_limits<double>::infinity()};
  const auto enter = [&](const VertexList& order, double figure) {
    if (figure < kClearGain * best.second) best = {order, figure};
  };
  const double own_figure = figure_of(own.factor);
  for (const VertexList& order : plain) {
    own.factor.restart();
    own.factor.eliminate_all(order);
    enter(order, figure_of(own.factor));
  }
  enter(own.order, own_figure);
  // A breakdown hangs on a few pivots, and a slightly different order often avoids it.
  if (std::isinf(own_figure)) {
    const auto second = propose(Terms::Squares);
    enter(second.order, figure_of(second.factor));
  }
  return std::move(best.first);
}

}  // namespace terrace::detail
