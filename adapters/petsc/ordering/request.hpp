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
  std::optional<std::string> prefix = {};  ///< Of its options.
  PC preconditioner = nullptr;
  bool does_pivoting = false;  ///< It finds its own way round zeros on the diagonal.
  SolverKind kind = SolverKind::Supernodal;
  RowMatching matching = RowMatching::Never;
  int slowness = 1;  ///< How many times as long its flops take as those of others of its kind.
};

/// Makes levelnd the default of the direct solvers.
constexpr const char* kEnableOption = "-terrace_enable";

/// Marks a preconditioner that has levelnd from that option, and not by name. Its preset is `auto` unless one
/// is named.
struct DefaultOrdering {
  static constexpr const char* kName = "TerraceDefaultOrdering";
};

/// One ordering as PETSc's options ask for it.
class Request {
 public:
  /// Makes the event that -log_view shows. PetscFinalize forgets it.
  static void register_event();

  /// Reads the options under the prefix of `matrix`, and then under that of the solver. With -terrace_enable,
  /// those without a prefix come first.
  void read_options(Mat matrix, const char* type, const SolverTraits& solver);

  /// Whether rows with a weak diagonal entry are to be placed for a solver that does not pivot.
  [[nodiscard]] bool places_constraints() const { return saddle_point_ == PETSC_TRUE; }
  [[nodiscard]] bool is_dissection() const { return ordering_->compute == level_nd; }
  /// Whether the order is to be kept, and repaired when the pattern changes.
  [[nodiscard]] bool reuses() const { return reuse_ == PETSC_TRUE; }
  [[nodiscard]] bool names_preset() const { return names_preset_ == PETSC_TRUE; }
  [[nodiscard]] std::int64_t factorizations() const { return options_.factorizations; }
  void set_last(std::vector<Vertex> last) { options_.last = std::move(last); }

  /// Calls `order` with the options, and logs that as the event.
  void log(const std::function<void(const Options&)>& order);
  /// The same for the ordering that was asked for.
  Permutation run(const Graph& graph);

  /// Prints the figures of the final order, if asked to.
  [[nodiscard]] bool is_viewed() const { return view_ == PETSC_TRUE; }
  void view(const Graph& graph, const Permutation& permutation) const;
  void view(std::int64_t rows, const FactorSize& factor, const Envelope& band) const;

 private:
  PetscErrorCode read_under(PetscOptions database, const char* prefix);

  const NamedOrdering* ordering_ = nullptr;
  Options options_;
  PetscBool names_preset_ = PETSC_FALSE;
  PetscBool saddle_point_ = PETSC_FALSE;
  PetscBool reuse_ = PETSC_FALSE;
  PetscObject keeper_ = nullptr;  ///< Of the last order: the preconditioner, or else the matrix.
  PetscBool view_ = PETSC_FALSE;
  double seconds_ = 0;
  std::string phases_;  ///< Where that time went, and what was done on each level.
};

}  // namespace terrace::adapters
