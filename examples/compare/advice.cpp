#include "compare/advice.hpp"

#include <algorithm>

#include "compare/numbers.hpp"

namespace terrace::compare {
namespace {

/// Times within this factor of the least are equal but for noise.
constexpr double kTie = 1.05;
/// On a small matrix, terrace::SparseLU is Eigen's own, so a difference of milliseconds is noise too.
constexpr double kTieOfLuSeconds = 0.005;

/// Lower is better: an order that solves comes first, and then one that a user can ask for.
int rank_of(const Comparison& comparison, const Result& result) {
  return (result.has_failed ? 4 : 0) + (result.may_break_down ? 2 : 0) +
         (lines_to_paste(comparison, result).empty() ? 1 : 0);
}

/// The iterations, or else the flops.
double work_of(const Comparison& comparison, const Result& result) {
  return comparison.solver->is("ilu") && result.solved ? static_cast<double>(result.solved->iterations)
                                                       : result.factor.flops;
}

template <class Item, class Key>
const Item& least(const std::vector<Item>& items, const Key& key) {
  return *std::min_element(items.begin(), items.end(),
                           [&](const Item& one, const Item& other) { return key(one) < key(other); });
}

std::string in_seconds(double seconds) {
  return significant(seconds, 2) + " s";
}

/// As in "one solve" or "3 factorisations".
std::string repetitions(const Comparison& comparison, std::int64_t count) {
  const std::string noun = comparison.solver->is("ilu") ? " solve" : " factorisation";
  return count == 1 ? "one" + noun : with_separators(std::to_string(count)) + noun + "s";
}

/// When something has repaid its `extra` seconds, if it ever does.
std::string repayment(const Comparison& comparison, const std::string& subject, double extra, double saved) {
  constexpr double kNever = 1e6;
  if (saved <= 0 || extra / saved > kNever) return subject + " would save nothing.";
  const auto count = static_cast<std::int64_t>(std::max(1.0, std::ceil(extra / saved)));
  return subject + " pays for itself after " + (count > 1 ? "about " : "") + repetitions(comparison, count) +
         ".";
}

/// Compares the work of `best` with that of the orderings which users have today.
std::string savings(const Comparison& comparison, const Result& best) {
  const bool is_iterative = comparison.solver->is("ilu");
  std::string text;
  for (const Result& other : comparison.results) {
    const std::string& name = other.contender->name;
    const bool is_usual =
        is_iterative ? name == "natural" || name == "rcm" : name == "amd" || name == "metis" || name == "nd";
    if (&other == &best || !is_usual || other.has_failed || work_of(comparison, other) == 0) continue;
    const long percent = std::lround(100 * (work_of(comparison, best) / work_of(comparison, other) - 1));
    const std::string noun = !text.empty() ? "" : is_iterative ? " iterations" : " flops";
    if (const std::size_t last = text.find(" and "); last != std::string::npos) text.replace(last, 4, ",");
    text += text.empty() ? " It needs " : " and ";
    text += percent == 0 ? "as many" + noun + " as "
                         : std::to_string(std::min(std::abs(percent), percent < 0 ? 99 : percent)) +
                               (percent < 0 ? "% fewer" : "% more") + noun + " than ";
    text += name;
  }
  return text.empty() ? text : text + ".";
}

/// Says when the ordering with the least work, or mdf, has repaid its time beside the quickest other one.
void add_repayment(const Comparison& comparison, const Result& best, std::vector<std::string>& sentences) {
  const Result& leanest = least(comparison.results, [&](const Result& result) {
    return std::tuple(rank_of(comparison, result), result.contender != &mdf_contender(),
                      work_of(comparison, result));
  });
  const Result& rival = least(comparison.results, [&](const Result& result) {
    return std::tuple(&result == &leanest, rank_of(comparison, result), comparison.total_seconds(result));
  });
  const bool is_mdf = leanest.contender == &mdf_contender();
  if (&rival == &leanest || rival.has_failed || (&leanest == &best && !is_mdf)) return;
  const double saved = work_of(comparison, leanest) < work_of(comparison, rival)
                           ? rival.factor_seconds - leanest.factor_seconds
                           : 0;
  if (saved > 0 || is_mdf)
    sentences.push_back(repayment(comparison,
                                  "Beside " + rival.contender->name + ", " + leanest.contender->name,
                                  leanest.ordering_seconds - rival.ordering_seconds, saved));
}

std::string recommendation(const Comparison& comparison, const Result& best) {
  const auto is_leaner = [&](const Result& other) {
    return rank_of(comparison, other) == rank_of(comparison, best) &&
           work_of(comparison, other) < work_of(comparison, best);
  };
  const bool wins_by_time = std::any_of(comparison.results.begin(), comparison.results.end(), is_leaner);
  return "Recommended: " + best.contender->name + (wins_by_time ? ", for its total time." : ".") +
         savings(comparison, best);
}

/// What the user must know before the pasted lines will work on this matrix.
void add_conditions(const Comparison& comparison, const Result& best, std::vector<std::string>& sentences) {
  const bool is_levelnd = best.contender->name == "levelnd";
  if (comparison.is_unsolved)
    sentences.emplace_back(
        "Cholesky was not run on this matrix. The advice is for a positive definite one with this pattern.");
  if (comparison.is_saddle_point && is_levelnd && !comparison.solver->pivots)
    sentences.emplace_back(
        "This is a saddle point: levelnd places its constraints so that no pivot vanishes.");
  if (comparison.lacks_diagonal &&
      (comparison.solver->is("ilu") || (comparison.solver->is("petsc") && !is_levelnd)))
    sentences.emplace_back(
        "PETSc needs an entry in every place of the diagonal, so store a zero where this matrix has none.");
}

std::vector<std::string> sentences_on(const Comparison& comparison, const Result& best) {
  constexpr double kNotableGain = 1.5;
  std::vector<std::string> sentences{
      recommendation(comparison, best),
      "The ordering and " + repetitions(comparison, comparison.options.factorizations) +
          (best.solved ? " take " : " are predicted to take ") + in_seconds(comparison.total_seconds(best)) +
          " in " + comparison.solver->title + "."};
  add_repayment(comparison, best, sentences);
  if (const std::optional<Upgrade>& upgrade = comparison.upgrade)
    sentences.push_back(repayment(comparison, "For levelnd, --preset " + name_of(upgrade->preset),
                                  upgrade->extra_seconds, upgrade->saved_seconds));
  if (const std::optional<double> seconds = comparison.supernodal_seconds;
      seconds && kNotableGain * *seconds < best.factor_seconds) {
    sentences.push_back("A supernodal solver would gain more than any other ordering: CHOLMOD factors in " +
                        in_seconds(*seconds) + " instead of " + in_seconds(best.factor_seconds) +
                        ". Run again with --solver cholmod.");
  } else if (comparison.solver->is("eigen") && find_solver("petsc") != nullptr) {
    sentences.emplace_back("For PETSc's options, run again with --solver petsc.");
  }
  add_conditions(comparison, best, sentences);
  return sentences;
}

Advice advise_lu(const Comparison& comparison) {
  const LuResult* best = recommended_lu(comparison);
  Advice advice{{best == nullptr ? "Nothing is recommended."
                                 : std::string("Recommended: ") + best->solver->eigen_class + "."}};
  for (const auto& [solver, solved] : comparison.lu_results) {
    advice.sentences.push_back(solver->eigen_class +
                               (solved.has_failed()
                                    ? " failed to solve the system."
                                    : " takes " + in_seconds(solved.seconds) + ", and its factors have " +
                                          with_separators(std::to_string(solved.nonzeros)) + " entries."));
  }
  if (!comparison.solver->is("eigen"))
    advice.sentences.push_back(
        "Only Eigen's LU is run on an unsymmetric matrix, not " + std::string(comparison.solver->title) +
        ". In PETSc, -pc_type lu -terrace_enable uses levelnd where it expects a gain.");
  if (best != nullptr) advice.lines = lines_to_paste(comparison, *best);
  return advice;
}

}  // namespace

const LuResult* recommended_lu(const Comparison& comparison) {
  if (comparison.lu_results.empty()) return nullptr;
  const LuResult& quickest = least(comparison.lu_results, [](const LuResult& result) {
    return std::pair(result.solved.has_failed(), result.solved.seconds);
  });
  if (quickest.solved.has_failed()) return nullptr;
  return &least(comparison.lu_results, [&](const LuResult& result) {
    const bool is_slower = result.solved.seconds > kTie * quickest.solved.seconds + kTieOfLuSeconds;
    return std::tuple(result.solved.has_failed(), is_slower, result.solved.nonzeros);
  });
}

const Result& recommended(const Comparison& comparison) {
  const Result& quickest = least(comparison.results, [&](const Result& result) {
    return std::pair(rank_of(comparison, result), comparison.total_seconds(result));
  });
  if (comparison.solver->is("ilu")) return quickest;
  return least(comparison.results, [&](const Result& result) {
    return std::tuple(rank_of(comparison, result),
                      comparison.total_seconds(result) > kTie * comparison.total_seconds(quickest),
                      work_of(comparison, result));
  });
}

Advice advise(const Comparison& comparison) {
  if (!comparison.lu_results.empty()) return advise_lu(comparison);
  const Result& best = recommended(comparison);
  if (best.has_failed) return {{"Nothing is recommended, since the solver failed under every ordering."}};
  return {sentences_on(comparison, best), lines_to_paste(comparison, best)};
}

}  // namespace terrace::compare
