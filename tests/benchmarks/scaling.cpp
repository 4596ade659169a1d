#include <metis.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "benchmarks/benchmarks.hpp"
#include "benchmarks/memory.hpp"
#include "compare/peers.hpp"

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
    return Graph::from_pattern(input.size, input.offsets.data(), input.indices.data(), std::max(threads, 1));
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

}  // namespace terrace::benchmarks
