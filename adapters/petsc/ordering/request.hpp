#pragma once

#include <functional>
#include <optional>
#include <string>

#include "petsc/objects.hpp"
#include "terrace/metrics.hpp"
#include "terrace/ordering.hpp"

namespace terrace::adapters {

/// Whether a solver may get its rows in another order than its columns.
enum class RowMatching { Never, WhereNeeded, Always };

/// What is known of the solver that an order is for.
struct SolverTraits {
  std::optional<std::string> prefix = {};  ///< The prefix of the solver's options.
  PC preconditioner = nullptr;
  bool does_pivoting = false;  ///< The solver deals with zeros on the diagonal by pivoting.
  SolverKind kind = SolverKind::Supernodal;
  RowMatching matching = RowMatching::Never;
  int relative_flop_time = 1;  ///< The time of one flop, relative to other solvers of the same `kind`.
};

/// The ordering for incomplete factorisations. It reads the values, and so is not among orderings().
inline constexpr NamedOrdering kMdf{"mdf", nullptr};

/// Makes levelnd the default of the direct solvers.
constexpr const char* kEnableOption = "-terrace_enable";

/// Marks a preconditioner that got levelnd from -terrace_enable, and not by name. Its preset is `auto` unless
/// the user names another.
struct DefaultOrdering {
  static constexpr const char* kName = "TerraceDefaultOrdering";
};

/// One ordering as PETSc's options ask for it.
class Request {
 public:
  /// Registers the event that -log_view shows. PetscFinalize discards it, so it must be registered again.
  static void register_event();

  /// Lists the options if -help is given, which may end the program before any solver is set up.
  static void list_options();

  /// Reads the options under the prefix of `matrix`, and then under that of the solver. With -terrace_enable,
  /// those without a prefix come first.
  void read_options(Mat matrix, const char* type, const SolverTraits& solver);

  /// Whether rows with a weak diagonal entry are to be placed for a solver that does not pivot.
  [[nodiscard]] bool places_constraints() const { return saddle_point_ == PETSC_TRUE; }
  [[nodiscard]] bool is_mdf() const { return ordering_->compute == nullptr; }
  [[nodiscard]] bool is_dissection() const { return ordering_->compute == level_nd; }
  /// Whether the order is to be kept, and repaired when the pattern changes.
  [[nodiscard]] bool reuses() const { return reuse_ == PETSC_TRUE; }
  [[nodiscard]] bool names_preset() const { return names_preset_ == PETSC_TRUE; }
  [[nodiscard]] std::int64_t factorizations() const { return options_.factorizations; }
  [[nodiscard]] int threads() const { return options_.threads; }
  void set_last(std::vector<Vertex> last) { options_.last = std::move(last); }

  /// Calls `order` with the options, and logs its time as the event TerraceOrdering.
  void log(const std::function<void(const Options&)>& order);
  /// Runs the ordering that was asked for, and logs it in the same way.
  Permutation run(const Graph& graph);

  /// Whether -mat_ordering_terrace_view is set. view() prints the figures of the final order.
  [[nodiscard]] bool is_viewed() const { return view_ == PETSC_TRUE; }
  void view(const Graph& graph, const Permutation& permutation) const;
  void view(std::int64_t rows, const FactorSize& factor, const Envelope& band) const;
  void view_time(std::int64_t rows) const;

 private:
  PetscErrorCode read_under(PetscOptions database, const char* prefix);

  const NamedOrdering* ordering_ = nullptr;
  Options options_;
  PetscBool names_preset_ = PETSC_FALSE;
  PetscBool saddle_point_ = PETSC_FALSE;
  PetscBool reuse_ = PETSC_FALSE;
  /// The object that keeps the last order for reuse: the preconditioner, or else the matrix.
  PetscObject reorderer_owner_ = nullptr;
  PetscBool view_ = PETSC_FALSE;
  double seconds_ = 0;
  std::string phases_;  ///< Where that time went, and what was done on each level.
};

}  // namespace terrace::adapters
