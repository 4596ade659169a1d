// What MatView writes to a binary viewer: big-endian, with no mark of the scalar type.
#include <algorithm>
#include <array>
#include <cstring>

#include "files/bytes.hpp"
#include "files/input_error.hpp"
#include "files/readers.hpp"

namespace terrace::files {
namespace {

using std::to_string;

constexpr std::int64_t kVectorClass = 1211214;
constexpr std::int64_t kIndexSetClass = 1211218;
constexpr std::int64_t kMatrixClass = 1211216;
/// Vectors, matrices, index sets and the other objects that may follow have their ids in this range.
constexpr std::int64_t kFirstClass = 1211211;
constexpr std::int64_t kLastClass = 1211230;
constexpr std::int64_t kDenseLayout = -1;

struct ScalarType {
  const char* name;
  std::size_t parts;
};

/// The shorter comes first.
constexpr std::array<ScalarType, 2> kScalarTypes{{{"real doubles", 1}, {"complex doubles", 2}}};

bool starts_object(std::string_view bytes, std::size_t index_size) {
  const auto id = static_cast<std::int64_t>(unsigned_of(bytes.substr(0, index_size), true));
  return bytes.size() >= index_size && id >= kFirstClass && id <= kLastClass;
}

class PetscBinaryReader {
 public:
  PetscBinaryReader(std::string_view bytes, const Limits& limits)
      : total_(bytes.size()), rest_(bytes), index_size_(starts_object(bytes, 4) ? 4 : 8), limits_(limits) {}

  StoredMatrix read() {
    matrix_.format = "PETSc binary";
    skip_to_matrix();
    const std::int64_t rows = take_index();
    const std::int64_t columns = take_index();
    const std::int64_t count = take_index();
    matrix_.size = checked_shape(rows, columns, limits_, 0);
    if (count == kDenseLayout) {
      read_dense(rows * columns);
    } else {
      read_pattern(count);
      const ScalarType type = choose_scalar_type(count);
      for (Entry& entry : matrix_.entries) entry.value = take_value(type);
    }
    return std::move(matrix_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("byte " + to_string(total_ - rest_.size()) + ": " + cause);
  }

  void skip_to_matrix() {
    for (std::int64_t id = take_index(); id != kMatrixClass; id = take_index()) {
      if (id != kVectorClass && id != kIndexSetClass)
        fail("this object is not a matrix, a vector or an index set");
      const std::int64_t length = take_index();
      if (length < 0 || static_cast<std::uint64_t>(length) > rest_.size()) fail("the file is truncated");
      const std::size_t item =
          id == kVectorClass ? sizeof(double) * fitting_scalar_type(length).parts : index_size_;
      rest_.remove_prefix(std::min(rest_.size(), length * item));
      if (rest_.empty()) throw NoMatrix("this PETSc file holds vectors or index sets, but not a matrix");
      matrix_.notes = {"the objects before the matrix are not used"};
    }
  }

  std::uint64_t take(std::size_t size) {
    if (rest_.size() < size) fail("the file is truncated");
    const std::uint64_t bits = unsigned_of(rest_.substr(0, size), true);
    rest_.remove_prefix(size);
    return bits;
  }

  std::int64_t take_index() {
    const std::uint64_t bits = take(index_size_);
    return index_size_ == 4 ? static_cast<std::int32_t>(bits) : static_cast<std::int64_t>(bits);
  }

  double take_real() {
    const std::uint64_t bits = take(sizeof(double));
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }

  Value take_value(const ScalarType& type) {
    const double real = take_real();
    return {real, type.parts == 2 ? take_real() : 0};
  }

  void read_pattern(std::int64_t count) {
    const auto room = static_cast<std::int64_t>(rest_.size() / index_size_);
    if (count < 0 || count > room - matrix_.size) {
      fail(claims_too_much(to_string(matrix_.size) + " rows and " + to_string(count) + " entries",
                           static_cast<std::int64_t>(rest_.size())));
    }
    matrix_.entries.reserve(count);
    std::int64_t left = count;
    for (Vertex row = 0; row < matrix_.size; ++row) {
      const std::int64_t length = take_index();
      if (length < 0 || length > left)
        fail("the length of row " + to_string(row) + " does not fit the " + to_string(count) +
             " entries of the header");
      matrix_.entries.insert(matrix_.entries.end(), length, {row, 0, 0});
      left -= length;
    }
    if (left > 0)
      fail("the rows hold " + to_string(count - left) + " entries, but the header claims " +
           to_string(count));
    for (Entry& entry : matrix_.entries) {
      const std::int64_t column = take_index();
      if (column < 0 || column >= matrix_.size)
        fail("column " + to_string(column) + " is out of range 0 .. " + to_string(matrix_.size - 1));
      entry.column = static_cast<Vertex>(column);
    }
  }

  void read_dense(std::int64_t count) {
    const ScalarType type = choose_scalar_type(count);
    for (std::int64_t place = 0; place < count; ++place) {
      const Value value = take_value(type);
      if (value != 0.0)
        matrix_.entries.push_back(
            {static_cast<Vertex>(place / matrix_.size), static_cast<Vertex>(place % matrix_.size), value});
    }
  }

  /// The values must end where the file ends or another object starts. If one type ends at another
  /// object and a longer one does too, the shorter is right: a value hardly ever looks like an id.
  [[nodiscard]] ScalarType fitting_scalar_type(std::int64_t count) const {
    const auto length = [&](const ScalarType& type) { return count * sizeof(double) * type.parts; };
    const auto fits = [&](const ScalarType& type) {
      if (static_cast<std::uint64_t>(count) > rest_.size() || length(type) > rest_.size()) return false;
      const std::string_view after = rest_.substr(length(type));
      return after.empty() || starts_object(after, index_size_);
    };
    const auto* chosen = std::find_if(kScalarTypes.begin(), kScalarTypes.end(), fits);
    if (chosen == kScalarTypes.end()) {
      fail("the " + to_string(rest_.size()) + " bytes left fit neither " + to_string(count) +
           " real nor as many complex doubles; the file is truncated, damaged or of another precision");
    }
    return *chosen;
  }

  ScalarType choose_scalar_type(std::int64_t count) {
    const ScalarType chosen = fitting_scalar_type(count);
    matrix_.field = chosen.parts == 2 ? Field::Complex : Field::Real;
    matrix_.notes.push_back(
        std::string("PETSc files do not say their scalar type; by their length the values were read as ") +
        chosen.name);
    if (count * sizeof(double) * chosen.parts < rest_.size())
      matrix_.notes.emplace_back("the objects that follow the matrix are not used");
    return chosen;
  }

  std::size_t total_;
  std::string_view rest_;
  std::size_t index_size_;
  const Limits& limits_;
  StoredMatrix matrix_;
};

/// Whether some entries lie above the blocks on the diagonal, none below them, and those blocks are
/// symmetric.
bool looks_like_sbaij(const StoredMatrix& matrix, Vertex block) {
  const auto by_rows = [](const Entry& one, const Entry& other) {
    return std::pair(one.row, one.column) < std::pair(other.row, other.column);
  };
  bool has_upper = false;
  for (const Entry& entry : matrix.entries) {
    if (entry.row / block > entry.column / block) return false;
    has_upper = has_upper || (entry.row / block < entry.column / block && entry.value != 0.0);
    if (entry.row <= entry.column || entry.value == 0.0) continue;
    const auto mirror = std::lower_bound(matrix.entries.begin(), matrix.entries.end(),
                                         Entry{entry.column, entry.row, 0}, by_rows);
    if (mirror == matrix.entries.end() || mirror->column != entry.row || mirror->value != entry.value)
      return false;
  }
  return has_upper && matrix.size % block == 0;
}

}  // namespace

void take_for_sbaij(StoredMatrix& matrix) {
  const auto is_filler = [](const Entry& entry) { return entry.row > entry.column && entry.value == 0.0; };
  matrix.entries.erase(std::remove_if(matrix.entries.begin(), matrix.entries.end(), is_filler),
                       matrix.entries.end());
  matrix.symmetry = Symmetry::Symmetric;
}

bool is_petsc_binary(std::string_view bytes) {
  return starts_object(bytes, 4) || starts_object(bytes, 8);
}

StoredMatrix parse_petsc_binary(std::string_view bytes, const Limits& limits, const Choices& choices) {
  constexpr Vertex kLargestBlock = 16;
  StoredMatrix matrix = PetscBinaryReader(bytes, limits).read();
  bool is_sbaij = false;
  for (Vertex block = 1; block <= kLargestBlock && !is_sbaij; ++block)
    is_sbaij = looks_like_sbaij(matrix, block);
  if (is_sbaij && !choices.is_symmetric) {
    matrix.notes.emplace_back(
        "only the upper triangle is stored, so this was read as a symmetric SBAIJ matrix and not as a "
        "triangular one; --symmetric chooses");
  }
  if (choices.is_symmetric.value_or(is_sbaij)) take_for_sbaij(matrix);
  return matrix;
}

}  // namespace terrace::files
