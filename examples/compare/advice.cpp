#include "compare/advice.hpp"

#include <algorithm>
#include <filesystem>

#include "compare/numbers.hpp"
#include "files/text.hpp"
#include "portable/system.hpp"

namespace terrace::compare {
namespace {

namespace fs = std::filesystem;

/// Times within this ratio and these seconds are a tie, which the fewest flops win.
constexpr double kTie = 1.05;
constexpr double kNoticeableSeconds = 0.005;

constexpr std::array<const char*, 4> kPresetNames{"Fast", "Default", "Strong", "Auto"};

bool is_for_mumps(const Comparison& comparison) {
  return std::string_view(comparison.solver->name) == "mumps";
}

/// PETSc passes its own orderings to MUMPS backwards or not at all, but MUMPS has an AMD.
std::string petsc_options(const Comparison& comparison, const Contender& contender) {
  std::string option =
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

double total_seconds(const Comparison& comparison, const Result& result) {
  return result.ordering_seconds +
         static_cast<double>(comparison.options.factorizations) * result.factor_seconds;
}

/// From how many factorisations on something repays its `extra` seconds, if it ever does.
std::string pays_from(const std::string& subject, double extra, double saved) {
  constexpr double kNever = 1e6;
  if (saved <= 0 || extra / saved > kNever) return subject + " would save nothing.";
  const auto count = static_cast<std::int64_t>(std::max(1.0, std::ceil(extra / saved)));
  return subject + " pays from about " + std::to_string(count) +
         (count == 1 ? " factorisation on." : " factorisations on.");
}

std::vector<std::string> time_sentences(const Comparison& comparison, const Result& best) {
  const std::int64_t count = comparison.options.factorizations;
  std::vector<std::string> sentences{
      "With " + std::to_string(count) + (count == 1 ? " factorisation" : " factorisations") + " in " +
      comparison.solver->name + (best.solved ? " it takes " : " it is predicted to take ") +
      significant(total_seconds(comparison, best), 2) + " s in all."};
  const Result& leanest = least(comparison, [&](const Result& result) {
    return std::pair(rank_of(comparison, result), result.factor.flops);
  });
  if (&leanest != &best && leanest.factor_seconds < best.factor_seconds)
    sentences.push_back(pays_from(leanest.contender->name, leanest.ordering_seconds - best.ordering_seconds,
                                  best.factor_seconds - leanest.factor_seconds));
  if (const std::optional<Upgrade>& upgrade = comparison.upgrade) {
    const std::string name = files::lowercase(kPresetNames[static_cast<int>(upgrade->preset)]);
    sentences.push_back(
        pays_from("For levelnd, --preset " + name, upgrade->extra_seconds, upgrade->saved_seconds));
  }
  return sentences;
}

/// The plugin beside this program, whether built or installed.
std::string plugin_path() {
  const std::string name = portable::library_file("terrace_petsc");
  std::error_code error;
  const fs::path prefix = portable::running_program().parent_path().parent_path();
  for (const char* folder : {"lib", TERRACE_LIBRARY_FOLDER}) {
    if (fs::exists(prefix / folder / name, error)) return prefix / folder / name;
  }
  return "/path/to/" + name;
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

Advice advise_lu(const Comparison& comparison) {
  const LuResult& best = recommended_lu(comparison);
  const std::string name = best.solver->name;
  Advice advice{{"Recommended: LU under " + name + "."}};
  for (const LuResult& other : comparison.lu_results) {
    if (&other == &best) continue;
    const double entries =
        static_cast<double>(best.solved.nonzeros) / static_cast<double>(other.solved.nonzeros);
    advice.sentences.back() += " It has " + significant(entries, 2) + " of the entries of " +
                               other.solver->name + ", and takes " +
                               significant(best.solved.seconds / other.solved.seconds, 2) + " of its time.";
  }
  const bool is_ours = best.solver == &lu_solvers().front();
  if (is_ours)
    advice.settings.emplace_back(
        "PETSc", "-pc_type lu -pc_factor_mat_ordering_type levelnd -dll_append " + plugin_path());
  advice.settings.emplace_back("Eigen", best.solver->eigen_class +
                                            std::string("<Eigen::SparseMatrix<double>>") +
                                            (is_ours ? ", from <terrace/sparse_lu.hpp>" : ""));
  advice.settings.emplace_back("SciPy", is_ours ? "terrace.splu(A)" : "scipy.sparse.linalg.splu(A)");
  return advice;
}

}  // namespace

const LuResult& recommended_lu(const Comparison& comparison) {
  const auto by_seconds = [](const LuResult& one, const LuResult& other) {
    return one.solved.seconds < other.solved.seconds;
  };
  const std::vector<LuResult>& results = comparison.lu_results;
  const double tied = kTie * std::min_element(results.begin(), results.end(), by_seconds)->solved.seconds +
                      kNoticeableSeconds;
  const auto key = [&](const LuResult& result) {
    return std::pair(result.solved.seconds > tied, result.solved.nonzeros);
  };
  return *std::min_element(results.begin(), results.end(),
                           [&](const LuResult& one, const LuResult& other) { return key(one) < key(other); });
}

const Result& recommended(const Comparison& comparison) {
  const Result& quickest = least(comparison, [&](const Result& result) {
    return std::pair(rank_of(comparison, result), total_seconds(comparison, result));
  });
  const double tied = kTie * total_seconds(comparison, quickest) + kNoticeableSeconds;
  return least(comparison, [&](const Result& result) {
    return std::tuple(rank_of(comparison, result), total_seconds(comparison, result) > tied,
                      result.factor.flops);
  });
}

Advice advise(const Comparison& comparison, Preset preset) {
  if (!comparison.lu_results.empty()) return advise_lu(comparison);
  const Result& best = recommended(comparison);
  const Contender& chosen = *best.contender;
  Advice advice{time_sentences(comparison, best)};
  advice.sentences.insert(advice.sentences.begin(),
                          "Recommended: " + chosen.name + "." + savings(comparison, best));
  if (comparison.is_saddle_point && chosen.name == "levelnd" && !is_for_mumps(comparison))
    advice.sentences.emplace_back(
        "This is a saddle point: levelnd places its constraints so that no pivot vanishes.");
  std::string petsc = petsc_options(comparison, chosen);
  std::string eigen = chosen.eigen_type;
  if (chosen.is_ours) petsc += " -dll_append " + plugin_path();
  if (chosen.is_ours && preset != Preset::Default) {
    const std::string name = kPresetNames[static_cast<int>(preset)];
    const std::string count = std::to_string(comparison.options.factorizations);
    const bool is_counted = preset == Preset::Auto && chosen.name == "levelnd" && count != "1";
    petsc += " -mat_ordering_terrace_preset " + files::lowercase(name);
    if (is_counted) petsc += " -mat_ordering_terrace_factorizations " + count;
    eigen.insert(eigen.size() - 1, ", terrace::Preset::" + name + (is_counted ? ", " + count : ""));
  }
  if (!petsc.empty()) advice.settings.emplace_back("PETSc", petsc);
  if (!eigen.empty()) {
    advice.settings.emplace_back(
        "Eigen", (comparison.is_saddle_point ? "Eigen::SimplicialLDLT" : "Eigen::SimplicialLLT") +
                     std::string("<Eigen::SparseMatrix<double>, Eigen::Lower, ") + eigen + ">");
  }
  return advice;
}

}  // namespace terrace::compare
