#pragma once

#include <optional>
#include <string>

#include "petsc/internals.hpp"
#include "petsc/objects.hpp"
#include "terrace/ordering.hpp"

namespace terrace::adapters {

/// What a solver is about to factor.
struct Problem {
  Mat matrix = nullptr;
  MatFactorType factor_type = MAT_FACTOR_NONE;
  const char* prefix = "";  ///< Of the solver's options.
  Mat factor = nullptr;     ///< Null while the solver only asks for an order.
};

struct Route;

/// Attached to a factor whose symbolic operation we have replaced.
struct WatchedFactor {
  static constexpr const char* kName = "TerraceWatchedFactor";
  const Route* route = nullptr;
  MatFactorType factor_type = MAT_FACTOR_NONE;
  GeneralAnalysis own_general = nullptr;
  SymmetricAnalysis own_symmetric = nullptr;
  bool is_analysed = false;
};

/// One call of a factor's symbolic operation. A route changes the arguments, and runs it.
struct Analysis : Problem {
  IS rows = nullptr;
  IS columns = nullptr;
  const MatFactorInfo* settings = nullptr;
  WatchedFactor* watched = nullptr;
  const char* type = nullptr;  ///< Our ordering.
  MPI_Comm audience = MPI_COMM_NULL;
  bool moves_columns =
      false;  ///< -pc_factor_nonzeros_along_diagonal has set the columns apart from the rows.
  /// Set once PETSc's own LU has failed under the first choice between matched rows and a symmetric order.
  std::optional<bool> matches_rows = {};

  /// Runs the package's own operation.
  [[nodiscard]] PetscErrorCode run() const;
  /// The same with some of the package's options set meanwhile, unless the user has set them.
  [[nodiscard]] PetscErrorCode run_with(
      const std::vector<std::pair<const char*, const char*>>& options) const;
  /// Orders the matrix anew, and sends that down the route.
  PetscErrorCode run_with_new_order();
  /// Runs it as if no ordering had been named.
  PetscErrorCode run_without_us();
};

/// What shows that a factor under our order is bad.
enum class Check {
  Status,    ///< The package pivots, so a failure that it does not report is not the order's.
  Residual,  ///< It does not pivot.
};

/// How our order reaches one package.
struct Route {
  const char* package;
  bool wants_constraints_placed;
  bool takes_local_order;  ///< Otherwise `analyse` orders the whole matrix itself.
  Check check;
  /// Sets the string to the reason why the order cannot or should not be used. Collective.
  PetscErrorCode (*find_obstacle)(const Problem&, std::string&);
  PetscErrorCode (*analyse)(Analysis&);
};

/// Null for a package of which we know nothing.
const Route* find_route(std::string_view package);

/// The value of the solver's option `name`, given without prefix or dash, in lower case; nothing if unset.
PetscErrorCode read_option(const Problem& problem, const char* name, std::optional<std::string>& value);

/// The obstacle that the user has chosen otherwise with the option `name`.
std::string overruled_by(const Problem& problem, const char* name);

PetscErrorCode read_indices(IS set, std::vector<Vertex>& indices);

}  // namespace terrace::adapters
