#include "benchmarks/traffic.hpp"

#include <mpi.h>

#include <ctime>

namespace terrace::benchmarks {
namespace {

Traffic traffic;
bool is_counting = false;

double processor_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

template <class Call>
int waiting(double& count, const Call& call) {
  if (!is_counting) return call();
  ++count;
  traffic.work += processor_seconds();
  const int code = call();
  traffic.work -= processor_seconds();
  return code;
}

void add_bytes(int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  traffic.bytes += static_cast<double>(count) * size;
}

}  // namespace

void start_counting() {
  traffic = {-processor_seconds()};
  is_counting = true;
}

Traffic stop_counting() {
  traffic.work += processor_seconds();
  is_counting = false;
  return traffic;
}

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name): MPI's
// names
extern "C" {

int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks,
              MPI_Request* request) {
  ++traffic.messages;
  add_bytes(count, type);
  return PMPI_Isend(data, count, type, to, tag, ranks, request);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  return waiting(traffic.rounds, [&] { return PMPI_Waitall(count, requests, statuses); });
}

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm ranks) {
  add_bytes(count, type);
  return waiting(traffic.collectives, [&] { return PMPI_Allreduce(in, out, count, type, operation, ranks); });
}

int MPI_Exscan(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm ranks) {
  add_bytes(count, type);
  return waiting(traffic.collectives, [&] { return PMPI_Exscan(in, out, count, type, operation, ranks); });
}

int MPI_Alltoall(const void* in, int in_count, MPI_Datatype in_type, void* out, int out_count,
                 MPI_Datatype out_type, MPI_Comm ranks) {
  return waiting(traffic.collectives,
                 [&] { return PMPI_Alltoall(in, in_count, in_type, out, out_count, out_type, ranks); });
}
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)

}  // namespace terrace::benchmarks
