#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "terrace/graph.hpp"

namespace terrace::files {

enum class Field { Pattern, Integer, Real, Complex };
enum class Symmetry { General, Symmetric, Skew, Hermitian };

using Value = std::complex<double>;

struct Entry {
  Vertex row;
  Vertex column;
  Value value;
};

/// A square matrix as a file holds it. Once tidied, its entries are zero-based, distinct and sorted by
/// column and row; unless it is general, they lie on or below the diagonal.
struct StoredMatrix {
  std::string format;
  Vertex size = 0;
  Field field = Field::Real;
  Symmetry symmetry = Symmetry::General;
  std::vector<Entry> entries;
  bool values_are_exact = true;    ///< False if an integer had more digits than a double.
  std::vector<std::string> notes;  ///< What the reader had to decide, for the user to see.

  /// The entry across the diagonal that `entry` implies.
  [[nodiscard]] Entry mirror(const Entry& entry) const;

  /// Sorts the entries, adds up repeats, and moves those of a symmetric matrix to the lower triangle.
  /// Throws InputError where they contradict the symmetry.
  void tidy();

  [[nodiscard]] Graph graph() const;
};

/// What a file may claim before it is refused.
struct Limits {
  std::int64_t rows = 50'000'000;
  std::uint64_t bytes = std::uint64_t{4} << 30U;  ///< Before and after unpacking.
};

/// What the user has said where a file leaves doubt.
struct Choices {
  std::string format;  ///< "metis", "triplets", "dense", or empty.
  std::optional<int> base;
  std::optional<bool> has_size_line;
  std::string member;  ///< The file of an archive, or the variable of a MATLAB or Octave file.
  std::optional<bool> has_header = {};
  std::string columns = {};               ///< The names of a table's columns, between commas.
  std::optional<bool> is_symmetric = {};  ///< Whether a table or a binary file of PETSc's holds one triangle.
  std::string decimal = {};               ///< "point", "comma", or empty.
};

/// The size of a square matrix within the limits; otherwise throws InputError at `line`, or at none for 0.
Vertex checked_shape(std::int64_t rows, std::int64_t columns, const Limits& limits, std::int64_t line);

/// The cause to give for a header whose `claim`, such as "9 entries", cannot fit in the bytes left.
std::string claims_too_much(const std::string& claim, std::int64_t bytes_left);

/// Decides whether a file that should count from 1 counts from 0.
class IndexBase {
 public:
  explicit IndexBase(Vertex size) : size_(size) {}

  /// Returns `index` less one. Throws InputError unless it fits one base along with those before it.
  Vertex take(std::int64_t index, std::int64_t line) {
    if (index < 1 || index >= size_) note_extreme(index, line);
    return static_cast<Vertex>(index - 1);
  }

  [[nodiscard]] bool counts_from_zero() const { return zero_line_ != 0; }

  /// The note that says so.
  [[nodiscard]] std::string note() const;

 private:
  void note_extreme(std::int64_t index, std::int64_t line);

  Vertex size_;
  std::int64_t zero_line_ = 0;
  std::int64_t size_line_ = 0;
};

}  // namespace terrace::files
