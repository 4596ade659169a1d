#include "compare/advice.hpp"

#include <algorithm>
#include <filesystem>

#include "compare/numbers.hpp"

namespace terrace::compare {
namespace {

namespace fs = std::filesystem;

/// Flops within this ratio are a tie.
constexpr double kTie = 1.01;
/// Another ordering is mentioned if it saves this many seconds and is quicker by this ratio.
constexpr double kNoticeableSeconds = 0.01;
constexpr double kNoticeableRatio = 1.2;

bool is_for_mumps(const Comparison& comparison) {
  return comparison.solver != nullptr && std::string_view(comparison.solver->name) == "mumps";
}

/// PETSc passes its own orderings to MUMPS backwards or not at all, but MUMPS has an AMD.
std::string petsc_options(const Comparison& comparison, const Contender& contender) {
  const std::string option =
      contender.petsc_type.empty() ? "" : "-pc_factor_mat_ordering_type " + contender.petsc_type;
  if (!is_for_mumps(comparison)) return option;
  if (!contender.is_ours && contender.name != "amd") return "";
  return "-pc_factor_mat_solver_type mumps " + (contender.is_ours ? option : "-mat_mumps_icntl_7 0");
}

/// Lower is better: an order that solves comes first, and then one that a user can ask for.
int rank_of(const Comparison& comparison, const Result& result) {
  const bool can_be_pasted = !petsc_options(comparison, *result.contender).empty() ||
                             (!is_for_mumps(comparison) && !result.contender->eigen_type.empty());
  return (result.may_break_down ? 2 : 0) + (can_be_pasted ? 0 : 1);
}

template <class Key>
const Result& least(const Comparison& comparison, const Key& key) {
  return *std::min_element(comparison.results.begin(), comparison.results.end(),
                           [&](const Result& one, const Result& other) { return key(one) < key(other); });
}

double total_seconds(const Result& result) {
  return result.solved && !result.may_break_down ? result.ordering_seconds + result.solved->seconds
                                                 : std::numeric_limits<double>::infinity();
}

/// The plugin beside this program, whether built or installed.
std::string plugin_path() {
  constexpr const char* kName = "libterrace_petsc.so";
  std::error_code error;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  for (const char* folder : {"lib", TERRACE_LIBRARY_FOLDER}) {
    if (fs::exists(prefix / folder / kName, error)) return prefix / folder / kName;
  }
  return std::string("/path/to/") + kName;
}

std::string savings(const Comparison& comparison, const Result& best) {
  std::string text;
  for (const Result& other : comparison.results) {
    const std::string& name = other.contender->name;
    const char* role = name == "amd" ? " (Eigen's default)" : (name == "nd" ? " (PETSc's default)" : "");
    if (&other == &best || other.factor.flops == 0 || (*role == '\0' && name != "metis")) continue;
    text += (text.empty() ? " Its flops are " : ", ") +
            significant(best.factor.flops / other.factor.flops, 2) + " of " + name + role;
  }
  return text.empty() ? text : text + ".";
}

}  // namespace

const Result& recommended(const Comparison& comparison) {
  const Result& fewest = least(comparison, [&](const Result& result) {
    return std::pair(rank_of(comparison, result), result.factor.flops);
  });
  return least(comparison, [&](const Result& result) {
    return std::tuple(rank_of(comparison, result), result.factor.flops > kTie * fewest.factor.flops,
                      result.ordering_seconds);
  });
}

Advice advise(const Comparison& comparison, Preset preset) {
  const Result& best = recommended(comparison);
  const Contender& chosen = *best.contender;
  Advice advice{{"Recommended: " + chosen.name + "." + savings(comparison, best)}, "", chosen.eigen_type};
  const Result& quickest = least(comparison, total_seconds);
  if (best.solved && total_seconds(best) > kNoticeableRatio * total_seconds(quickest) + kNoticeableSeconds) {
    advice.sentences.push_back("For a single factorisation, " + quickest.contender->name +
                               " was quicker overall: " + significant(total_seconds(quickest), 2) +
                               " s against " + significant(total_seconds(best), 2) + " s.");
  }
  if (comparison.is_saddle_point && chosen.name == "levelnd" && !is_for_mumps(comparison))
    advice.sentences.emplace_back(
        "This is a saddle point: levelnd places its constraints so that no pivot vanishes.");
  advice.petsc_options = petsc_options(comparison, chosen);
  if (chosen.is_ours) advice.petsc_options += " -dll_append " + plugin_path();
  if (chosen.is_ours && preset != Preset::Default) {
    advice.petsc_options +=
        std::string(" -mat_ordering_terrace_preset ") + (preset == Preset::Fast ? "fast" : "strong");
    advice.eigen_type.insert(advice.eigen_type.size() - 1, preset == Preset::Fast
                                                               ? ", terrace::Preset::Fast"
                                                               : ", terrace::Preset::Strong");
  }
  if (!advice.eigen_type.empty())
    advice.eigen_type = (comparison.is_saddle_point ? "Eigen::SimplicialLDLT" : "Eigen::SimplicialLLT") +
                        std::string("<Eigen::SparseMatrix<double>, Eigen::Lower, ") + advice.eigen_type + ">";
  return advice;
}

}  // namespace terrace::compare
