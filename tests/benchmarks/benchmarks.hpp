#pragma once

#include <cmath>
#include <map>

#include "compare/contenders.hpp"
#include "compare/numbers.hpp"
#include "compare/tables.hpp"
#include "test_support/graphs.hpp"

namespace terrace::benchmarks {

using compare::fixed;
using compare::GeometricMean;
using compare::Grid;
using compare::seconds_of;
using Paths = std::vector<std::string>;

/// Each time is the least of this many runs.
constexpr int kRuns = 3;

template <class Work>
double least_seconds(const Work& work, int runs = kRuns) {
  double least = seconds_of(work);
  while (--runs > 0) least = std::min(least, seconds_of(work));
  return least;
}

using GraphVisitor = std::function<void(const std::string& name, const Graph& graph)>;

/// Visits each matrix with edges in the given files. The path families:ROWS stands for for_each_family.
void for_each_graph(const Paths& paths, const GraphVisitor& visit);

/// Visits generated graphs of about this size, in a random numbering, of the kinds on which orderings break
/// down.
void for_each_family(Vertex rows, const GraphVisitor& visit);

/// The quickest of several runs of a peer, or of one of ours through PETSc's MatGetOrdering.
compare::TimedOrder run_peer(const std::string& name, const Graph& graph, int runs = kRuns);
compare::TimedOrder run_plugin(const char* type, const char* preset, int threads, const Graph& graph,
                               int runs = kRuns);

void print(const Grid& grid);

void fill(const Paths& paths);
void chart(const Paths& paths);
void drawings(const Paths& paths);
void cliffs(const Paths& arguments);
void parts(const Paths& paths);
void phases(const Paths& paths);
void scaling(const Paths& paths);
void span(const Paths& paths);
void threads(const Paths& paths);
void band(const Paths& paths);
void endpoints(const Paths& paths);
void lu(const Paths& paths);
void mumps(const Paths& paths);
void ranks(const Paths& paths);
void traffic(const Paths& paths);
void reorder(const Paths& paths);
void solve(const Paths& paths);
void iterations(const Paths& paths);
void reading(const Paths& paths);
void trees(const Paths& paths);

}  // namespace terrace::benchmarks
