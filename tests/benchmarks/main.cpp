// terrace-benchmark NAME [FILE or FOLDER]...: measures what the docs report.
#include <petscsys.h>

#include <filesystem>
#include <iostream>

#include "benchmarks/benchmarks.hpp"
#include "compare/peers.hpp"
#include "compare/settings.hpp"
#include "files/readers.hpp"
#include "portable/system.hpp"
#include "terrace/petsc.h"

namespace terrace::benchmarks {
namespace {

template <class Order>
compare::TimedOrder quickest_of(int runs, const Order& order) {
  compare::TimedOrder best = order();
  while (--runs > 0) best.seconds = std::min(best.seconds, order().seconds);
  return best;
}

int run(const std::vector<std::string>& arguments) {
  const std::map<std::string, void (*)(const Paths&)> table{
      {"band", band},           {"chart", chart},     {"cliffs", cliffs},         {"drawings", drawings},
      {"endpoints", endpoints}, {"fill", fill},       {"iterations", iterations}, {"lu", lu},
      {"mumps", mumps},         {"parts", parts},     {"phases", phases},         {"ranks", ranks},
      {"reading", reading},     {"reorder", reorder}, {"scaling", scaling},       {"solve", solve},
      {"span", span},           {"threads", threads}, {"traffic", traffic},       {"trees", trees}};
  const auto chosen = table.find(arguments.empty() ? "" : arguments.front());
  if (chosen == table.end()) {
    std::cerr << "usage: terrace-benchmark NAME [FILE or FOLDER]...\nNAME is one of:";
    for (const auto& entry : table) std::cerr << ' ' << entry.first;
    std::cerr << '\n';
    return 2;
  }
  Paths files;
  for (const std::string& path : Paths(arguments.begin() + 1, arguments.end())) {
    const Paths found = std::filesystem::is_directory(path) ? compare::files_in(path) : Paths{path};
    files.insert(files.end(), found.begin(), found.end());
  }
  if (PetscInitializeNoArguments() != 0 || TerraceRegisterOrderings() != 0) return 1;
  portable::limit_openmp_on_few_cores();
  chosen->second(files);
  return PetscFinalize();
}

}  // namespace

void for_each_graph(const Paths& paths, const GraphVisitor& visit) {
  if (paths.empty()) throw std::invalid_argument("this benchmark needs a folder of matrices");
  for (const std::string& path : paths) {
    if (constexpr std::string_view kFamilies = "families:"; path.rfind(kFamilies, 0) == 0) {
      for_each_family(std::stoi(path.substr(kFamilies.size())), visit);
      continue;
    }
    const std::string name = std::filesystem::path(path).filename();
    try {
      const Graph graph = files::read_matrix(path).graph();
      if (graph.edge_count() > 0) visit(name.substr(0, name.find('.')), graph);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(path + ": " + error.what());
    }
  }
}

compare::TimedOrder run_peer(const std::string& name, const Graph& graph, int runs) {
  return quickest_of(runs, [&] { return compare::find_contender(name).order(graph, {}); });
}

compare::TimedOrder run_plugin(const char* type, const char* preset, int threads, const Graph& graph,
                               int runs) {
  if (PetscOptionsSetValue(nullptr, "-mat_ordering_terrace_preset", preset) != 0 ||
      PetscOptionsSetValue(nullptr, "-mat_ordering_terrace_threads", std::to_string(threads).c_str()) != 0) {
    throw std::runtime_error("cannot set PETSc's options");
  }
  return quickest_of(runs, [&] { return compare::petsc_order(graph, type); });
}

void print(const Grid& grid) {
  std::cout << compare::aligned(grid) << std::endl;
}

}  // namespace terrace::benchmarks

int main(int count, char** arguments) try {
  return terrace::benchmarks::run({arguments + 1, arguments + count});
} catch (const std::exception& error) {
  std::cerr << "terrace-benchmark: " << error.what() << '\n';
  return 1;
}
