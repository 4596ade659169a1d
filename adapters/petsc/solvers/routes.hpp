#pragma once

#include <optional>
#include <string>

#include "petsc/objects.hpp"
#include "terrace/ordering.hpp"

namespace terrace::adapters {

inline bool is_symmetric(MatFactorType type) {
  return type == MAT_FACTOR_CHOLESKY || type == MAT_FACTOR_ICC;
}

/// What a solver is about to factor.
struct Problem {
  Mat matrix = nullptr;
  MatFactorType factor_type = MAT_FACTOR_NONE;
  const char* prefix = "";  ///< Of the solver's options.
};

struct Route;

/// Attached to a factor whose symbolic operation we have replaced.
struct WatchedFactor {
  static constexpr const char* kName = "TerraceWatchedFactor";
  const Route* route = nullptr;
  MatFactorType factor_type = MAT_FACTOR_NONE;
  PetscErrorCode (*own_general)(Mat, Mat, IS, IS, const MatFactorInfo*) = nullptr;
  PetscErrorCode (*own_symmetric)(Mat, Mat, IS, const MatFactorInfo*) = nullptr;
  PetscErrorCode (*own_set_schur)(Mat, IS) = nullptr;
  std::vector<Vertex> schur_rows;
  bool is_analysed = false;
};

/// One call of a factor's symbolic operation. A route changes the arguments, and runs it.
struct Analysis : Problem {
  Mat factor = nullptr;
  IS rows = nullptr;
  IS columns = nullptr;
  const MatFactorInfo* settings = nullptr;
  WatchedFactor* watched = nullptr;
  const char* type = nullptr;  ///< Our ordering.
  MPI_Comm audience = MPI_COMM_NULL;

  /// Runs the package's own operation.
  [[nodiscard]] PetscErrorCode run() const;
  /// The same with some of the package's options set meanwhile, unless the user has set them.
  [[nodiscard]] PetscErrorCode run_with(
      const std::vector<std::pair<const char*, const char*>>& options) const;
  /// Runs it as if no ordering had been named, and says why.
  PetscErrorCode step_back(const std::string& cause);
  /// Makes -ksp_view name the ordering, or call it external.
  void show_ordering(bool is_shown) const;
};

/// How our order reaches one package.
struct Route {
  const char* package;
  bool pivots;
  bool takes_local_order;  ///< Otherwise `analyse` orders the whole matrix itself.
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
