#include "compare/pasting.hpp"

#include <filesystem>

#include "compare/petsc_session.hpp"
#include "files/text.hpp"
#include "portable/system.hpp"

namespace terrace::compare {
namespace {

constexpr std::array<const char*, 4> kPresetNames{"Fast", "Default", "Strong", "Auto"};

/// The plugin beside this program, whether built or installed.
std::string plugin_path() {
  const std::string name = portable::library_file("terrace_petsc");
  std::error_code error;
  const std::filesystem::path prefix = portable::running_program().parent_path().parent_path();
  for (const char* folder : {"lib", TERRACE_LIBRARY_FOLDER}) {
    const std::string path = prefix / folder / name;
    if (std::filesystem::exists(path, error))
      return path.find(' ') == std::string::npos ? path : '"' + path + '"';
  }
  return "/path/to/" + name;
}

std::string matrix_type(const Comparison& comparison) {
  return comparison.is_complex ? "Eigen::SparseMatrix<std::complex<double>>" : "Eigen::SparseMatrix<double>";
}

/// The count that the preset auto must be told; empty if there is none.
std::string told_factorizations(const Options& options) {
  return options.preset == Preset::Auto && options.factorizations > 1 ? std::to_string(options.factorizations)
                                                                      : "";
}

std::string own_petsc_options(const Options& options, const Contender& contender) {
  std::string line = " -dll_append " + plugin_path();
  if (&contender == &mdf_contender()) return line;
  const std::string prefix = " -mat_ordering_terrace_";
  if (options.preset != Preset::Default) line += prefix + "preset " + name_of(options.preset);
  if (!told_factorizations(options).empty())
    line += prefix + "factorizations " + told_factorizations(options);
  if (options.seed != 0) line += prefix + "seed " + std::to_string(options.seed);
  return options.exact_endpoints ? line + prefix + "exact_endpoints" : line;
}

std::string petsc_line(const Comparison& comparison, const Result& result) {
  const Contender& contender = *result.contender;
  const Solver& solver = *comparison.solver;
  if (solver.is("eigen") || !petsc_has_ordering(contender.petsc_type)) return "";
  std::string line = "-ksp_type preonly -pc_type cholesky";
  if (solver.is("ilu"))
    line =
        result.solved && result.solved->is_icc ? "-ksp_type cg -pc_type icc" : "-ksp_type gmres -pc_type ilu";
  if (solver.kind == SolverKind::Supernodal) line.append(" -pc_factor_mat_solver_type ").append(solver.name);
  // PETSc passes its own orderings to MUMPS backwards or not at all, but MUMPS has an AMD.
  if (solver.is("mumps") && !contender.is_ours)
    return contender.name == "amd" ? line + " -mat_mumps_icntl_7 0" : "";
  if (solver.is("cholmod") && !contender.is_ours) line += " -mat_cholmod_nmethods 1";
  if (solver.is("cholmod") && comparison.is_saddle_point) line += " -mat_cholmod_factor SIMPLICIAL";
  line += " -pc_factor_mat_ordering_type " + contender.petsc_type;
  return contender.is_ours ? line + own_petsc_options(comparison.options, contender) : line;
}

std::string eigen_line(const Comparison& comparison, const Contender& contender) {
  const bool is_cholmod = comparison.solver->is("cholmod") && !comparison.is_saddle_point;
  if (contender.eigen_type.empty() || !(is_cholmod || comparison.solver->is("eigen"))) return "";
  std::string ordering = contender.eigen_type;
  if (contender.is_ours && comparison.options.preset != Preset::Default) {
    std::string arguments =
        std::string(", terrace::Preset::") + kPresetNames[static_cast<int>(comparison.options.preset)];
    if (const std::string count = told_factorizations(comparison.options);
        !count.empty() && contender.name == "levelnd")
      arguments += ", " + count;
    ordering.insert(ordering.size() - 1, arguments);
  }
  const std::string solver = is_cholmod                   ? "terrace::CholmodSupernodalLLT"
                             : comparison.is_saddle_point ? "Eigen::SimplicialLDLT"
                                                          : "Eigen::SimplicialLLT";
  return solver + "<" + matrix_type(comparison) + ", Eigen::Lower, " + ordering + ">";
}

/// For petsc4py where that has a switch. Other programs permute the matrix themselves.
std::string python_line(const Comparison& comparison, const Contender& contender) {
  if (!contender.is_ours) return "";
  const Options& options = comparison.options;
  std::string arguments = '"' + name_of(options.preset) + '"';
  if (!told_factorizations(options).empty()) arguments += ", factorizations=" + told_factorizations(options);
  if (contender.name == "levelnd" && (comparison.solver->is("petsc") || comparison.solver->is("mumps")))
    return "import terrace.petsc; terrace.petsc.enable(" + arguments + ")";
  if (options.preset == Preset::Auto && options.solver == SolverKind::Simplicial)
    arguments += ", solver=\"simplicial\"";
  if (comparison.is_saddle_point && contender.name == "levelnd") arguments += ", saddle_point=True";
  arguments = &contender == &mdf_contender() ? "" : ", " + arguments;
  return "import terrace; p = terrace.order(A, \"" + contender.name + '"' + arguments +
         "); A = A.tocsr()[p][:, p]  # Then factor A in its natural order.";
}

}  // namespace

std::string name_of(Preset preset) {
  return files::lowercase(kPresetNames[static_cast<int>(preset)]);
}

PastedLines lines_to_paste(const Comparison& comparison, const Result& result) {
  PastedLines lines{{"PETSc", petsc_line(comparison, result)},
                    {"Eigen", eigen_line(comparison, *result.contender)},
                    {"Python", python_line(comparison, *result.contender)}};
  lines.erase(
      std::remove_if(lines.begin(), lines.end(), [](const auto& line) { return line.second.empty(); }),
      lines.end());
  return lines;
}

// Eigen's SparseLU is a translation of the SuperLU in SciPy, and both order by COLAMD.
PastedLines lines_to_paste(const Comparison& comparison, const LuResult& result) {
  const bool is_ours = result.solver == &lu_solvers().front();
  return {{"Eigen", result.solver->eigen_class + ("<" + matrix_type(comparison) + ">")},
          {"Python", std::string(is_ours ? "from terrace" : "from scipy.sparse.linalg") +
                         " import splu; factors = splu(A)"}};
}

}  // namespace terrace::compare
