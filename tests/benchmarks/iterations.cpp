// PETSc's iterations under ILU(0) or ICC(0), as terrace-compare --solver ilu counts them.
#include <filesystem>

#include "benchmarks/benchmarks.hpp"
#include "compare/comparison.hpp"
#include "files/readers.hpp"

namespace terrace::benchmarks {
namespace {

struct Medium {
  const char* name;
  Vertex side;
  Vertex depth;
  int contrast_bits;  ///< The conductivity varies at random by up to 2 to this power.
  double wind;        ///< The speed of a bending flow, in cell Peclet numbers.
};

/// Upwind finite volumes on a grid that is numbered by rows, and grounded along one side.
files::StoredMatrix finite_volumes(const Medium& medium) {
  testing::Random random(1);
  const Graph graph = testing::grid(medium.side, medium.side, medium.depth);
  files::StoredMatrix matrix;
  matrix.size = graph.size();
  for (const auto& [one, other] : testing::edges_of(graph)) {
    const auto [low, high] = std::minmax(one, other);
    const double tie = 1.0 / (1 << random.below(medium.contrast_bits + 1));
    const double speed =
        medium.wind * (high - low == 1 ? 1 : std::sin(7.0 * (low % medium.side) / medium.side));
    for (const auto& [row, column, inflow] : {std::tuple(high, low, speed), {low, high, -speed}}) {
      const double coupling = tie + std::max(inflow, 0.0);
      matrix.entries.insert(matrix.entries.end(), {{row, column, -coupling}, {row, row, coupling}});
    }
  }
  for (Vertex row = 0; row < matrix.size; row += medium.side)
    matrix.entries.push_back({row, row, 1 + medium.wind});
  matrix.tidy();
  return matrix;
}

}  // namespace

void iterations(const Paths& paths) {
  compare::Plan plan{{}, {}, compare::find_solver("ilu"), 5};
  Grid rows{{"iterations", "n"}};
  for (const char* name : {"natural", "rcm", "gpsrcm", "levelnd", "mdf"}) {
    plan.contenders.push_back(&compare::find_contender(name));
    rows.front().emplace_back(name);
  }
  rows.front().emplace_back("mdf's time in iterations");
  const auto measure = [&](const std::string& name, const files::StoredMatrix& matrix) {
    const std::vector<compare::Result> results =
        compare_orderings(name, matrix, matrix.graph(), plan).results;
    std::vector<std::string> row{name, std::to_string(matrix.size)};
    for (const compare::Result& result : results)
      row.push_back(result.solved && !result.has_failed ? std::to_string(result.solved->iterations)
                                                        : "fails");
    const std::optional<compare::Factorization>& own = results.back().solved;
    row.push_back(
        own ? fixed(results.back().ordering_seconds / own->seconds * static_cast<double>(own->iterations), 0)
            : "-");
    rows.push_back(row);
  };
  for (const Medium& medium : {Medium{"2D, uniform", 200, 1, 0, 0},
                               {"2D, random conductivity", 200, 1, 12, 0},
                               {"2D, strong convection", 200, 1, 0, 50},
                               {"3D, random conductivity", 35, 35, 12, 0},
                               {"3D, strong convection", 35, 35, 0, 50}})
    measure(medium.name, finite_volumes(medium));
  for (const std::string& path : paths)
    measure(std::filesystem::path(path).filename(), files::read_matrix(path));
  print(rows);
}

}  // namespace terrace::benchmarks
