// MAT-files of versions 5 to 7.3, through matio.
#ifdef TERRACE_HAS_MATIO
#include <matio.h>
#endif

#include <algorithm>
#include <memory>

#include "files/bytes.hpp"
#include "files/input_error.hpp"
#include "files/matlab_layout.hpp"
#include "files/readers.hpp"
#include "portable/system.hpp"

namespace terrace::files {

bool is_matlab(std::string_view bytes) {
  return starts_with(bytes, "MATLAB 5.0 MAT-file") || starts_with(bytes, "MATLAB 7.3 MAT-file");
}

#ifdef TERRACE_HAS_MATIO
namespace {

using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

struct Candidate {
  std::string name;
  const matvar_t* variable;
};

/// matio tells its faults to a function, and then carries on.
std::string& first_fault() {
  static std::string fault;
  return fault;
}

void remember_fault(int level, char* message) {  // NOLINT(readability-non-const-parameter): matio's type
  if ((level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL)) != 0 && first_fault().empty())
    first_fault() = message;
}

std::vector<Variable> read_variables(const std::string& path, std::uint64_t most_bytes) {
  // Version 7.3 does not tell what a variable unpacks to.
  constexpr std::uint64_t kWorkingBytes = std::uint64_t{64} << 20U;
  const portable::MemoryCap cap(2 * std::min(most_bytes, std::uint64_t{1} << 60U) + kWorkingBytes);
  first_fault().clear();
  Mat_LogInitFunc("terrace", remember_fault);
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  std::vector<Variable> variables;
  while (file && first_fault().empty()) {
    Variable next(Mat_VarReadNext(file.get()), Mat_VarFree);
    if (!next) break;
    variables.push_back(std::move(next));
  }
  if (!file || !first_fault().empty())
    throw InputError("the MAT-file is corrupt, or unpacks to more than --max-bytes: " + quote(first_fault()));
  return variables;
}

void find_candidates(matvar_t* variable, const std::string& prefix, std::vector<Candidate>& found) {
  if (variable == nullptr || variable->rank != 2 || variable->dims == nullptr) return;
  const std::string name = prefix + (variable->name == nullptr ? "" : variable->name);
  const std::size_t rows = variable->dims[0];
  const bool is_dense = variable->class_type >= MAT_C_DOUBLE && variable->class_type <= MAT_C_UINT64;
  if (variable->data == nullptr) {
    const bool is_wanted = variable->class_type == MAT_C_SPARSE || is_dense;
    if (is_wanted && rows > 0 && variable->dims[1] > 0)
      throw InputError("the variable " + quote(name) + " is corrupt, or unpacks to more than --max-bytes");
    return;
  }
  if (variable->class_type == MAT_C_STRUCT && rows == 1 && variable->dims[1] == 1) {
    for (unsigned field = 0; field < Mat_VarGetNumberOfFields(variable); ++field)
      find_candidates(Mat_VarGetStructFieldByIndex(variable, field, 0), name + ".", found);
  }
  const bool is_dense_matrix = is_dense && rows > 1 && rows == variable->dims[1];
  if (variable->class_type == MAT_C_SPARSE || is_dense_matrix) found.push_back({name, variable});
}

/// The collection calls its matrix Problem.A. Otherwise there should be just one that is sparse and square.
Candidate choose(std::vector<Candidate> all, const std::string& wanted) {
  const auto narrow_to = [&](const auto& holds) {
    if (std::none_of(all.begin(), all.end(), holds)) return false;
    all.erase(std::partition(all.begin(), all.end(), holds), all.end());
    return true;
  };
  if (all.empty()) throw NoMatrix("the MAT-file holds no sparse or square matrix");
  const bool is_named =
      narrow_to([&](const Candidate& one) { return one.name == (wanted.empty() ? "Problem.A" : wanted); });
  if (wanted.empty()) {
    narrow_to([](const Candidate& one) { return one.variable->dims[0] == one.variable->dims[1]; });
    narrow_to([](const Candidate& one) { return one.variable->class_type == MAT_C_SPARSE; });
    narrow_to([](const Candidate& one) { return one.variable->class_type == MAT_C_DOUBLE; });
  }
  if (is_named || (wanted.empty() && all.size() == 1)) return all.front();
  std::vector<std::string> names(all.size());
  std::transform(all.begin(), all.end(), names.begin(), [](const Candidate& one) { return one.name; });
  throw_choose_member(names);
}

double number_at(const void* numbers, matio_types type, std::size_t place) {
  const auto as = [&](auto example) {
    return static_cast<double>(static_cast<const decltype(example)*>(numbers)[place]);
  };
  if (numbers == nullptr) throw InputError("the matrix has no values");
  switch (type) {
    case MAT_T_DOUBLE:
      return as(double{});
    case MAT_T_SINGLE:
      return as(float{});
    case MAT_T_INT8:
      return as(std::int8_t{});
    case MAT_T_UINT8:
      return as(std::uint8_t{});
    case MAT_T_INT16:
      return as(std::int16_t{});
    case MAT_T_UINT16:
      return as(std::uint16_t{});
    case MAT_T_INT32:
      return as(std::int32_t{});
    case MAT_T_UINT32:
      return as(std::uint32_t{});
    case MAT_T_INT64:
      return as(std::int64_t{});
    case MAT_T_UINT64:
      return as(std::uint64_t{});
    default:
      throw InputError("the matrix has values of an unknown type");
  }
}

Value value_at(const matvar_t& variable, const void* data, std::size_t place) {
  if (variable.isLogical != 0 && variable.class_type == MAT_C_SPARSE) return 1;
  if (variable.isComplex == 0 || data == nullptr) return number_at(data, variable.data_type, place);
  const auto& parts = *static_cast<const mat_complex_split_t*>(data);
  return {number_at(parts.Re, variable.data_type, place), number_at(parts.Im, variable.data_type, place)};
}

void read_sparse(const matvar_t& variable, StoredMatrix& matrix, const Limits& limits) {
  const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
  const auto size = static_cast<std::size_t>(matrix.size);
  if (sparse.jc == nullptr || sparse.njc != size + 1 || sparse.jc[0] != 0 ||
      !std::is_sorted(sparse.jc, sparse.jc + size + 1) || sparse.jc[size] > sparse.nir ||
      (sparse.jc[size] > sparse.ndata && variable.isLogical == 0))
    throw InputError("the column pointers of the matrix are corrupt");
  check_size(std::uint64_t{sparse.jc[size]} * sizeof(mat_uint32_t), limits.bytes);
  for (Vertex column = 0; column < matrix.size; ++column) {
    for (std::size_t entry = sparse.jc[column]; entry < sparse.jc[column + 1]; ++entry) {
      if (sparse.ir == nullptr || sparse.ir[entry] >= size)
        throw InputError("a row index of the matrix is out of range");
      matrix.entries.push_back(
          {static_cast<Vertex>(sparse.ir[entry]), column, value_at(variable, sparse.data, entry)});
    }
  }
}

void read_dense(const matvar_t& variable, StoredMatrix& matrix) {
  constexpr double kLargestExactInteger = 0x1p53;
  const auto size = static_cast<std::size_t>(matrix.size);
  if (variable.nbytes < size * size * Mat_SizeOf(variable.data_type))
    throw InputError("the matrix is truncated");
  for (std::size_t place = 0; place < size * size; ++place) {
    const Value value = value_at(variable, variable.data, place);
    if (variable.class_type >= MAT_C_INT64 && std::abs(value) >= kLargestExactInteger)
      matrix.values_are_exact = false;
    if (value != 0.0)
      matrix.entries.push_back({static_cast<Vertex>(place % size), static_cast<Vertex>(place / size), value});
  }
}

}  // namespace

StoredMatrix parse_matlab(std::string_view bytes, const std::string& path, const Limits& limits,
                          const Choices& choices) {
  constexpr std::size_t kVersionPlace = 124;
  const std::string_view version = bytes.substr(std::min(kVersionPlace, bytes.size()), 4);
  const bool is_hdf5 = version == std::string_view("\0\2IM", 4);
  if (!is_hdf5 && version != std::string_view("\0\1IM", 4) && version != std::string_view("\1\0MI", 4))
    throw InputError("the MAT-file's header is truncated or corrupt");
  if (!is_hdf5) check_matlab_layout(bytes, limits.bytes);
  if (is_hdf5 && path.empty())
    throw InputError("a MAT-file of version 7.3 must be given as a plain file; unpack it first");
  std::optional<portable::MemoryFile> copy;
  const std::vector<Variable> variables =
      read_variables(path.empty() ? copy.emplace(bytes).path() : path, limits.bytes);
  std::vector<Candidate> candidates;
  for (const Variable& variable : variables) find_candidates(variable.get(), "", candidates);
  const auto [name, variable] = choose(std::move(candidates), choices.member);
  StoredMatrix matrix;
  matrix.format = "MATLAB";
  matrix.size = checked_shape(static_cast<std::int64_t>(variable->dims[0]),
                              static_cast<std::int64_t>(variable->dims[1]), limits, 0);
  matrix.field = variable->isLogical != 0   ? Field::Pattern
                 : variable->isComplex != 0 ? Field::Complex
                                            : Field::Real;
  matrix.notes.push_back("the variable " + quote(name) + " was read");
  variable->class_type == MAT_C_SPARSE ? read_sparse(*variable, matrix, limits)
                                       : read_dense(*variable, matrix);
  return matrix;
}
#else
StoredMatrix parse_matlab(std::string_view /*bytes*/, const std::string& /*path*/, const Limits& /*limits*/,
                          const Choices& /*choices*/) {
  throw InputError("this is a MAT-file, and this program was built without matio");
}
#endif

}  // namespace terrace::files
