#include <metis.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <iostream>
#include <thread>

#include "base/support/team.hpp"
#include "benchmarks/benchmarks.hpp"
#include "benchmarks/memory.hpp"
#include "compare/peers.hpp"
#include "test_support/cliffs.hpp"
#include "test_support/elements.hpp"

namespace terrace::benchmarks {
namespace {

struct Measurement {
  double seconds;
  double peak_bytes;
  double flops;
};

/// The peak counts the caller's CSR arrays, which both libraries need. Zero threads stands for METIS.
Measurement measure_here(compare::PeerGraph<idx_t>& input, int threads) {
  const PeakMemory memory;
  const auto input_bytes = static_cast<double>(sizeof(idx_t) * (input.offsets.size() + input.indices.size()));
  const auto graph = [&] {
    return Graph::from_pattern(input.size, input.offsets.data(), input.indices.data());
  };
  Permutation permutation;
  const double seconds = seconds_of([&] {
    Options options;
    options.threads = threads;
    if (threads > 0) {
      permutation = level_nd(graph(), options);
      return;
    }
    std::vector<idx_t> order(input.size);
    std::vector<idx_t> inverse(input.size);
    METIS_NodeND(&input.size, input.offsets.data(), input.indices.data(), nullptr, nullptr, order.data(),
                 inverse.data());
    permutation = Permutation::from_old_of_new({order.begin(), order.end()});
  });
  const double peak = memory.added_bytes() + input_bytes;
  return {seconds, peak, factor_size(graph(), permutation).flops};
}

/// Each run has a process of its own, so that none inherits another's heap.
Measurement measure(compare::PeerGraph<idx_t>& input, int threads) {
  void* page = mmap(nullptr, sizeof(Measurement), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (fork() == 0) {
    *static_cast<Measurement*>(page) = measure_here(input, threads);
    _exit(0);
  }
  int status = 1;
  wait(&status);
  if (status != 0) throw std::runtime_error("a measurement failed");
  const Measurement result = *static_cast<Measurement*>(page);
  munmap(page, sizeof(Measurement));
  return result;
}

/// The least time of a few runs unless one is long, and the largest peak.
Measurement measure_repeatedly(compare::PeerGraph<idx_t>& input, int threads) {
  Measurement result = measure(input, threads);
  for (int run = 1; run < kRuns && result.seconds < 5; ++run) {
    const Measurement next = measure(input, threads);
    result.seconds = std::min(result.seconds, next.seconds);
    result.peak_bytes = std::max(result.peak_bytes, next.peak_bytes);
  }
  return result;
}

/// The time to give a task to another thread and to learn that it has ended. Each of two tasks waits for the
/// other to start.
double handover_seconds() {
  constexpr int kForks = 20000;
  std::atomic<int> started{0};
  double seconds = 0;
  detail::lead_team(2, [&](int /*index*/) {
    seconds = seconds_of([&] {
      for (int fork = 1; fork <= kForks; ++fork) {
        detail::fork_and_join(2, [&](int /*task*/) {
          for (++started; started < 2 * fork;) std::this_thread::yield();
        });
      }
    });
  });
  return seconds / kForks;
}

Graph mesh_of_a_million_rows(int dimension, bool is_structured) {
  const Vertex side = dimension == 2 ? 1000 : 100;
  if (is_structured) return testing::grid(side, side, dimension == 2 ? 1 : side, dimension == 2);
  testing::Random random(1);
  return dimension == 2 ? testing::scattered_mesh(side * side, 12, random)
                        : testing::simplex_elements(3, 1, side * 4 / 5, random);
}

}  // namespace

void scaling(const Paths& /*paths*/) {
  Grid rows{{"mesh", "n", "flops / METIS", "METIS s", "1 thread s", "2 threads s", "METIS B/row",
             "1 thread B/row", "2 threads B/row", "16 threads B/row"}};
  for (const auto& [side, depth] : {std::pair(707, 1), {2236, 1}, {79, 79}, {171, 171}}) {
    compare::PeerGraph<idx_t> input(testing::grid(side, side, depth, depth == 1), false);
    const std::array runs{measure_repeatedly(input, 0), measure_repeatedly(input, 1),
                          measure_repeatedly(input, 2)};
    std::vector<std::string> row{depth == 1 ? "2D, 9-point" : "3D, 7-point", std::to_string(input.size),
                                 fixed(runs[1].flops / runs[0].flops, 2)};
    for (const Measurement& run : runs) row.push_back(fixed(run.seconds, 2));
    for (const Measurement& run : runs) row.push_back(fixed(run.peak_bytes / input.size, 0));
    row.push_back(fixed(measure(input, 16).peak_bytes / input.size, 0));
    rows.push_back(row);
  }
  print(rows);
}

// No schedule on p cores is quicker than max(work / p, span), and a greedy one takes at most work / p + span.
void span(const Paths& /*paths*/) {
  Grid rows{{"mesh", "n", "cores", "work s", "span s", "span / work", "speed-up at least", "at most"}};
  const double handover = handover_seconds();
  std::cout << "A handover takes " << fixed(1e6 * handover, 1) << " microseconds.\n";
  for (const auto& [name, dimension, is_structured] : {std::tuple("2D, 9-point", 2, true),
                                                       {"3D, 7-point", 3, true},
                                                       {"2D, scattered points", 2, false},
                                                       {"3D, tetrahedra", 3, false}}) {
    const compare::PeerGraph<idx_t> input(mesh_of_a_million_rows(dimension, is_structured), true);
    for (const int cores : {16, 64}) {
      const auto order = [&](int /*index*/) {
        level_nd(Graph::from_pattern(input.size, input.offsets.data(), input.indices.data()));
      };
      const auto [work, span] = detail::measure_task_graph(cores, handover, order);
      rows.push_back({name, std::to_string(input.size), std::to_string(cores), fixed(work, 2), fixed(span, 2),
                      fixed(span / work, 3), fixed(work / (work / cores + span), 1),
                      fixed(work / std::max(work / cores, span), 1)});
    }
  }
  print(rows);
}

}  // namespace terrace::benchmarks
