#pragma once

namespace terrace::benchmarks {

/// What this rank has done, as seen through MPI's profiling interface.
struct Traffic {
  double work = 0;  ///< Processor seconds outside MPI's blocking calls.
  double messages = 0;
  double bytes = 0;
  double rounds = 0;  ///< Waits for messages from neighbours.
  double collectives = 0;
};

/// Starts from 0.
void start_counting();
Traffic stop_counting();

}  // namespace terrace::benchmarks
