// How our order reaches each of PETSc's factor packages, and all that we keep on one of their factors.
#pragma once

#include <map>

#include "petsc/internals.hpp"
#include "petsc/ordering/local_ordering.hpp"
#include "terrace/detail/factor_check.hpp"
#include "terrace/detail/forecast.hpp"

namespace terrace::adapters {

class Package;

/// The arguments of a factor's symbolic operation.
struct Analysis {
  Mat matrix;
  IS rows;
  IS columns;
  const MatFactorInfo* settings;
};

struct Factor {
  static constexpr const char* kName = "TerraceFactor";
  Mat handle = nullptr;
  const Package* package = nullptr;
  MatFactorType type = MAT_FACTOR_NONE;

  /// The package's original methods, which ours may have replaced. A method that the package lacks is null.
  struct {
    GeneralAnalysis analyse_general;
    SymmetricAnalysis analyse_symmetric;
    Factorization factor;
    std::array<Solve, 2> solve;  ///< With the matrix, and with its transpose.
    std::array<SolveColumns, 2> solve_columns;
    View view;
    PetscErrorCode (*set_integer)(Mat, PetscInt, PetscInt);
    PetscErrorCode (*set_real)(Mat, PetscInt, PetscReal);
    PetscErrorCode (*set_schur)(Mat, IS);
  } own{};

  // Settings that the program has made by function calls. PETSc cannot report them before the analysis.
  std::map<PetscInt, PetscInt> integer_controls;  ///< MUMPS's ICNTL.
  std::map<PetscInt, PetscReal> real_controls;    ///< MUMPS's CNTL.
  std::optional<std::vector<PetscInt>> schur_rows;

  // What the user has asked for.
  const char* ordering = nullptr;  ///< One of our types, or null if the package is left alone.
  std::weak_ptr<_p_PC> preconditioner;
  MPI_Comm notice_ranks = MPI_COMM_NULL;  ///< Rank 0 of this communicator prints the notices.
  /// The ordering comes from -terrace_enable, and is used only if the solver's own ordering fails.
  bool is_fallback = false;
  bool moves_columns = false;  ///< -pc_factor_nonzeros_along_diagonal has changed the column order.

  /// The present analysis.
  struct {
    bool is_done;
    bool is_alone;            ///< Under the package's own ordering.
    bool has_added_diagonal;  ///< We added zeros to the diagonal, or the package would refuse the matrix.
    /// The analysis or a later factorisation has failed. MUMPS never factors again after that.
    bool has_failed;
    bool starts_alone;  ///< See CheckedSolver.
    MatrixVersion matrix;
    OrderMark mark;
    // For a package that is given a permuted matrix.
    Owned<IS> order;
    Owned<VecScatter> scatter;  ///< Forward from the user's numbering to ours.
    std::array<Owned<Vec>, 2> permuted;
  } analysis{};

  // The last factorisation.
  detail::Verdict verdict;
  Owned<Mat> matrix;  ///< A copy of the matrix, kept only if solves are refined or checked.
  std::array<Owned<Vec>, 2> work;

  /// Runs the package's own symbolic factorisation, with `option` set to `value` unless the user has set it.
  void analyse(const Analysis& arguments, const char* option = nullptr, const char* value = nullptr);
};

/// What a solver is about to factor.
struct Problem {
  Mat matrix;
  MatFactorType type;
  std::string prefix;              ///< The prefix of the solver's options.
  const Factor* factor = nullptr;  ///< Null while the solver only asks for a local order.

  /// The option's value in lower case, or nothing if it is not set. `name` has neither prefix nor dash.
  [[nodiscard]] std::optional<std::string> option(const std::string& name) const;
  [[nodiscard]] std::string overruled_by(const std::string& name) const {
    return "-" + prefix + name + " chooses another ordering";
  }
};

/// All functions are collective.
class Package {
 public:
  /// If `takes_local_order`, the package uses MatGetOrdering's result. Otherwise analyse() makes the order.
  Package(const char* name, detail::SolverOrdering own_ordering, bool does_pivoting, bool takes_local_order)
      : name(name),
        own_ordering(own_ordering),
        does_pivoting(does_pivoting),
        takes_local_order(takes_local_order) {}
  virtual ~Package() = default;

  /// Why our order cannot or should not be used, or else an empty string.
  [[nodiscard]] virtual std::string find_obstacle(const Problem& /*problem*/) const { return {}; }
  /// The facts about this solver that the ordering needs.
  [[nodiscard]] virtual SolverTraits traits(const Problem& problem, PC preconditioner) const {
    return {problem.prefix, preconditioner};
  }
  /// Analyses under our order, and returns what the user must be told, if anything.
  virtual std::string analyse(Factor& factor, Analysis analysis) const {
    factor.analyse(analysis);
    return {};
  }
  /// Analyses as if no ordering had been named. The index sets are null.
  virtual void analyse_alone(Factor& factor, Analysis analysis) const { factor.analyse(analysis); }
  virtual void factor(const Factor& factor, Mat matrix, MatFactorInfo settings) const {
    check(factor.own.factor(factor.handle, matrix, &settings));
  }
  /// Whether the user has asked for a factor that is inexact or partial, and so cannot be checked.
  [[nodiscard]] virtual bool is_inexact(const Problem& /*problem*/, const MatFactorInfo& /*settings*/) const {
    return false;
  }
  /// Whether MatGetDiagonal gives the pivots of this factor, and they lie on the matrix's diagonal.
  [[nodiscard]] virtual bool shows_pivots(const Factor& /*factor*/, Mat /*matrix*/) const { return false; }

  const char* name;
  detail::SolverOrdering own_ordering;
  bool does_pivoting;
  bool takes_local_order;
};

/// Null for a package of which we know nothing.
const Package* find_package(std::string_view name);

const Package& built_in_package();
const Package& mumps_package();
const Package& superlu_dist_package();
std::array<const Package*, 3> suitesparse_packages();

/// Unlike the other obstacles, this one is only a forecast, so our order remains as the fallback.
constexpr const char* kNeedsRowExchanges =
    "the zero or weak entries on this diagonal need row exchanges, after which the solver's own ordering is "
    "better";

/// What to tell the user of a package that needs a dissection; empty under levelnd.
inline std::string notice_of_band(const std::string& type, const char* package) {
  return type == "levelnd"
             ? ""
             : type + " gives a band, which " + package + " factors very slowly. Use levelnd for it";
}

/// Applies -pc_factor_nonzeros_along_diagonal to a new order, if the preconditioner did so to the first.
void move_columns_again(const Factor& factor, Mat matrix, const IndexSets& sets);

/// A copy in AIJ, without inodes, that stores its whole diagonal. If there are `sources`, its row i is the
/// given row sources[i].
Owned<Mat> copy_with_diagonal(Mat matrix, const std::vector<Vertex>& sources = {});

/// analyse_identity returns an identity matrix on one rank and its analysed factor, from which we can learn
/// about a package. The factor has this prefix, so that the user's options do not apply to it.
constexpr const char* kProbePrefix = "terrace_probe_";
std::pair<Owned<Mat>, Owned<Mat>> analyse_identity(const char* package, MPI_Comm rank, PetscInt size,
                                                   IS order);

}  // namespace terrace::adapters
