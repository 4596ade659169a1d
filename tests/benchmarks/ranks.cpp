// TerraceMatGetGlobalOrdering on several ranks. Run these under mpiexec, with one thread a rank.
#include <unistd.h>

#include <cstdio>

#include "benchmarks/benchmarks.hpp"
#include "benchmarks/distributed.hpp"
#include "benchmarks/memory.hpp"
#include "benchmarks/traffic.hpp"
#include "terrace/petsc.h"
#include "test_support/elements.hpp"
#include "test_support/thread_ranks.hpp"
// It needs MPI and stdio first.
#include <ptscotch.h>

namespace terrace::benchmarks {
namespace {

using compare::TimedOrder;

/// A barrier that leaves the processor to the ranks that work.
void rest_until_all_arrive() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(PETSC_COMM_WORLD, &request);
  for (int is_done = 0; is_done == 0; usleep(1000)) MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
}

void for_each_mesh(const Paths& paths, const GraphVisitor& visit) {
  if (!paths.empty()) return for_each_graph(paths, visit);
  visit("3D 7-point", testing::grid(120, 120, 120));
  visit("2D 9-point", testing::grid(1415, 1415, 1, true));
}

/// Only the first rank gets the graphs, which all ranks together could not hold.
void for_each_large_mesh(const Paths& paths, const GraphVisitor& visit) {
  const auto announce = [](int is_coming) {
    rest_until_all_arrive();
    MPI_Bcast(&is_coming, 1, MPI_INT, 0, PETSC_COMM_WORLD);
    return is_coming != 0;
  };
  if (!is_first_rank()) {
    while (announce(0)) visit("", Graph());
    return;
  }
  const auto share = [&](const std::string& name, const Graph& graph) {
    announce(1);
    visit(name, graph);
  };
  if (paths.empty()) {
    testing::Random random(1);
    share("3D 7-point", testing::grid(120, 120, 120));
    share("quadratic tetrahedra", testing::simplex_elements(3, 2, 59, random));
  } else {
    for_each_graph(paths, share);
  }
  announce(0);
}

using WorkLog = std::vector<testing::RoundOfWork>;

/// The same rounds recur in each run, so each rank's least time for each leaves out the machine's noise.
void keep_least(WorkLog& least, const WorkLog& log) {
  if (least.empty()) least = log;
  for (std::size_t round = 0; round < log.size(); ++round) {
    std::vector<double>& seconds = least.at(round).seconds;
    std::transform(seconds.begin(), seconds.end(), log[round].seconds.begin(), seconds.begin(),
                   [](double one, double other) { return std::min(one, other); });
  }
}

struct Balance {
  double all = 0;
  double by_phases = 0;  ///< The sum of the busiest rank's work in each phase.
  double by_rounds = 0;  ///< The same as if each round were a barrier.

  explicit Balance(const WorkLog& log) {
    std::vector<double> in_phase(log.front().seconds.size());
    for (const testing::RoundOfWork& round : log) {
      all = std::accumulate(round.seconds.begin(), round.seconds.end(), all);
      by_rounds += *std::max_element(round.seconds.begin(), round.seconds.end());
      std::transform(in_phase.begin(), in_phase.end(), round.seconds.begin(), in_phase.begin(),
                     std::plus<>());
      if (!round.ends_phase && &round != &log.back()) continue;
      by_phases += *std::max_element(in_phase.begin(), in_phase.end());
      std::fill(in_phase.begin(), in_phase.end(), 0);
    }
  }
};

/// Threads stand in for the ranks.
void print_balance(const Paths& paths) {
  Grid rows{{"matrix", "n", "ranks", "pieces", "work s", "all / busiest, by phases", "by rounds"}};
  Options options;
  options.threads = 1;
  for_each_large_mesh(paths, [&](const std::string& name, const Graph& graph) {
    testing::StoredPattern pattern(graph);
    pattern.is_measured = false;
    for (const int count : {16, 64}) {
      WorkLog least;
      int pieces = 0;
      for (int run = 0; run < kRuns; ++run) {
        WorkLog log;
        pattern.log = &log;
        pieces = testing::order_on_ranks(pattern, std::vector(count, 1), options, {}).orders[0].piece_count;
        keep_least(least, log);
      }
      const Balance work(least);
      rows.push_back({name, std::to_string(graph.size()), std::to_string(count), std::to_string(pieces),
                      fixed(work.all, 2), fixed(work.all / work.by_phases, 1),
                      fixed(work.all / work.by_rounds, 1)});
    }
  });
  print(rows);
}

Permutation whole_order(IS order) {
  IS whole = nullptr;
  PetscInt size = 0;
  const PetscInt* rows = nullptr;
  check(ISAllGather(order, &whole));
  check(ISGetSize(whole, &size));
  check(ISGetIndices(whole, &rows));
  Permutation result = Permutation::from_old_of_new({rows, rows + size});
  check(ISRestoreIndices(whole, &rows));
  check(ISDestroy(&whole));
  return result;
}

TimedOrder order_across_ranks(Mat matrix) {
  IS order = nullptr;
  MPI_Barrier(PetscObjectComm(reinterpret_cast<PetscObject>(matrix)));
  const double seconds = seconds_of([&] { check(TerraceMatGetGlobalOrdering(matrix, "levelnd", &order)); });
  TimedOrder result{whole_order(order), seconds};
  check(ISDestroy(&order));
  return result;
}

TimedOrder order_by_scotch(const Graph& graph) {
  const auto [first, end] = own_rows(graph.size(), PETSC_COMM_WORLD);
  std::vector<SCOTCH_Num> offsets;
  for (Vertex row = first; row <= end; ++row)
    offsets.push_back(static_cast<SCOTCH_Num>(graph.offsets()[row] - graph.offsets()[first]));
  std::vector<SCOTCH_Num> columns(graph.neighbors().begin() + graph.offsets()[first],
                                  graph.neighbors().begin() + graph.offsets()[end]);
  std::vector<SCOTCH_Num> places(graph.size());
  SCOTCH_Dgraph own;
  SCOTCH_Strat strategy;
  SCOTCH_Dordering order;
  MPI_Barrier(PETSC_COMM_WORLD);
  const double seconds = seconds_of([&, first = first, end = end] {
    SCOTCH_stratInit(&strategy);
    if (SCOTCH_dgraphInit(&own, PETSC_COMM_WORLD) != 0 ||
        SCOTCH_dgraphBuild(&own, 0, end - first, end - first, offsets.data(), nullptr, nullptr, nullptr,
                           offsets.back(), offsets.back(), columns.data(), nullptr, nullptr) != 0 ||
        SCOTCH_dgraphOrderInit(&own, &order) != 0 ||
        SCOTCH_dgraphOrderCompute(&own, &order, &strategy) != 0 ||
        SCOTCH_dgraphOrderPerm(&own, &order, places.data() + first) != 0)
      throw std::runtime_error("PT-Scotch failed");
  });
  SCOTCH_dgraphOrderExit(&own, &order);
  SCOTCH_dgraphExit(&own);
  SCOTCH_stratExit(&strategy);
  std::vector<Vertex> all(places.begin(), places.end());
  MPI_Allreduce(MPI_IN_PLACE, all.data(), graph.size(), MPI_INT, MPI_SUM, PETSC_COMM_WORLD);
  return {Permutation::from_new_of_old(std::move(all)), seconds};
}

double combined(double value, MPI_Op how) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, how, PETSC_COMM_WORLD);
  return value;
}

/// On the first rank, if the runs of each kind take turns.
struct Contest {
  TimedOrder spread;
  TimedOrder alone;
  TimedOrder process;

  explicit Contest(const Graph& graph) {
    Mat shared = distributed_laplacian(graph);
    Mat whole = is_first_rank() ? distributed_laplacian(graph, PETSC_COMM_SELF) : nullptr;
    for (int run = 0; run < kRuns; ++run) {
      const auto keep = [&](TimedOrder& best, TimedOrder next) {
        if (run == 0 || next.seconds < best.seconds) best = std::move(next);
      };
      keep(spread, order_across_ranks(shared));
      if (is_first_rank()) {
        keep(alone, order_across_ranks(whole));
        keep(process, run_plugin("levelnd", "default", 1, graph, 1));
      }
      rest_until_all_arrive();
    }
    check(MatDestroy(&shared));
    check(MatDestroy(&whole));
  }
};

}  // namespace

void ranks(const Paths& paths) {
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 1);
  Grid rows{{"matrix", "n", "flops / one process", "/ METIS", "/ PT-Scotch", "s", "time / 1 rank",
             "/ one process", "/ PT-Scotch"}};
  for_each_mesh(paths, [&](const std::string& name, const Graph& graph) {
    const Contest ours(graph);
    const TimedOrder scotch = order_by_scotch(graph);
    if (is_first_rank()) {
      if (ours.spread.permutation.old_of_new() != ours.alone.permutation.old_of_new())
        throw std::logic_error("the order of " + name + " depends on the ranks");
      const TimedOrder metis = run_peer("metis", graph, 1);
      const double flops = factor_size(graph, ours.spread.permutation).flops;
      std::vector<std::string>& row = rows.emplace_back(std::vector{name, std::to_string(graph.size())});
      for (const TimedOrder* other : {&ours.process, &metis, &scotch})
        row.push_back(fixed(flops / factor_size(graph, other->permutation).flops, 3));
      row.push_back(fixed(ours.spread.seconds, 2));
      for (const TimedOrder* other : {&ours.alone, &ours.process, &scotch})
        row.push_back(fixed(ours.spread.seconds / other->seconds, 2));
    }
    rest_until_all_arrive();
  });
  if (is_first_rank()) print(rows);
}

void traffic(const Paths& paths) {
  if (combined(1, MPI_SUM) == 1) return print_balance(paths);
  constexpr double kMega = 1e6;
  Grid rows{{"matrix", "n", "1 rank: MB", "work s", "hungriest / 1 rank", "busiest / mean work",
             "mean work s", "most: messages", "MB sent", "rounds", "collectives"}};
  const auto measure = [](Mat matrix, double& bytes) {
    IS order = nullptr;
    const PeakMemory memory;
    start_counting();
    check(TerraceMatGetGlobalOrdering(matrix, "levelnd", &order));
    const Traffic counted = stop_counting();
    bytes = memory.added_bytes();
    check(ISDestroy(&order));
    check(MatDestroy(&matrix));
    return counted;
  };
  for_each_large_mesh(paths, [&](const std::string& name, const Graph& graph) {
    double alone_bytes = 0;
    double bytes = 0;
    const Traffic alone =
        is_first_rank() ? measure(distributed_laplacian(graph, PETSC_COMM_SELF), alone_bytes) : Traffic();
    rest_until_all_arrive();
    const Traffic own = measure(distributed_laplacian(graph), bytes);
    const double mean_work = combined(own.work, MPI_SUM) / combined(1, MPI_SUM);
    rows.push_back({name, std::to_string(graph.size()), fixed(alone_bytes / kMega, 0), fixed(alone.work, 2),
                    fixed(combined(bytes, MPI_MAX) / alone_bytes, 2),
                    fixed(combined(own.work, MPI_MAX) / mean_work, 2), fixed(mean_work, 2),
                    fixed(combined(own.messages, MPI_MAX), 0), fixed(combined(own.bytes, MPI_MAX) / kMega, 1),
                    fixed(combined(own.rounds, MPI_MAX), 0), fixed(combined(own.collectives, MPI_MAX), 0)});
  });
  if (is_first_rank()) print(rows);
}

}  // namespace terrace::benchmarks
