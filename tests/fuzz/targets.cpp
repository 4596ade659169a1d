// One libFuzzer target for every reader. Bad bytes may only ever give an InputError.
#include <cstdlib>

#include "circuit/spice/topology.hpp"
#include "circuit/spice/transfer_function.hpp"
#include "files/input_error.hpp"
#include "files/readers.hpp"
#include "files/writers.hpp"

namespace {

using terrace::files::InputError;

constexpr terrace::files::Limits kLimits{10'000, 1'000'000};

/// What was read must also survive being written and read again.
void try_as_matrix(const std::string& bytes) {
  terrace::files::StoredMatrix matrix;
  try {
    matrix = parse_matrix(bytes, kLimits);
  } catch (const InputError&) {
    return;
  }
  if (matrix.graph().size() != matrix.size) std::abort();
  if (!matrix.values_are_exact) return;
  const auto identity = terrace::Permutation::identity(matrix.size);
  const std::string text = permuted_matrix_text(matrix, identity);
  if (permuted_matrix_text(parse_matrix(text, terrace::files::Limits{}), identity) != text) std::abort();
}

/// A zip file's checksums would keep the fuzzer from its arrays, so these also come end to end.
void try_as_arrays(const std::string& bytes) try {
  std::vector<terrace::files::Member> members;
  std::size_t start = 0;
  for (const char* name : {"format", "shape", "data", "indices", "indptr"}) {
    const std::size_t end = std::min(bytes.find("\x93NUMPY", start + 1), bytes.size());
    members.push_back({std::string(name) + ".npy", bytes.substr(start, end - start)});
    start = end;
  }
  for (const auto& [name, copied] : {std::pair("row.npy", 3), {"col.npy", 4}, {"offsets.npy", 3}})
    members.push_back({name, members[copied].bytes});
  terrace::files::parse_scipy_npz(members, kLimits).tidy();
} catch (const InputError&) {
  return;
}

void try_as_netlist(const std::string& bytes) try {
  const terrace::spice::Netlist netlist = terrace::spice::parse_netlist(bytes);
  check_topology(netlist);
  const terrace::spice::Element& first = netlist.elements.front();
  if (first.kind != terrace::spice::Kind::VoltageSource && first.kind != terrace::spice::Kind::CurrentSource)
    return;
  evaluate(netlist, transfer_function(netlist, 0, netlist.elements.back().port, {1000, 1'000'000}), 50);
} catch (const InputError&) {
  return;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  try_as_matrix(bytes);
  try_as_arrays(bytes);
  try_as_netlist(bytes);
  return 0;
}
