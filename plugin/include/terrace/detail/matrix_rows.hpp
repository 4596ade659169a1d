// How the adapters show the values of a matrix to the core. It is no part of the public interface.
#pragma once

#include <cmath>
#include <complex>
#include <functional>
#include <vector>

#include "terrace/types.hpp"

namespace terrace::detail {

using EntryVisitor = std::function<void(Vertex row, Vertex column, double value)>;
/// A matrix, as a function that shows each stored entry to a visitor.
using Entries = std::function<void(const EntryVisitor&)>;

/// Maps a value that may be complex to its modulus with a sign. A complex multiple of a real matrix becomes a
/// real multiple of that matrix, and so keeps its null vectors.
template <class Scalar>
double signed_modulus(const Scalar& value) {
  // The sign changes on a line of the complex plane where entries rarely lie.
  constexpr double kTilt = 0.618;
  const auto real = static_cast<double>(std::real(value));
  const auto imaginary = static_cast<double>(std::imag(value));
  return imaginary == 0 ? real : std::copysign(std::hypot(real, imaginary), real + kTilt * imaginary);
}

/// The rows of a square matrix that this process holds. The defaults suit a matrix on one process.
struct MatrixRows {
  Vertex size = 0;
  /// Both triangles. Own rows and columns count from 0, and those of other processes (ghosts) from `size`.
  Entries entries;
  std::int64_t first_row = 0;  ///< The global number of row 0.
  /// Takes a number for each own row, and appends those of the ghosts. Collective.
  std::function<void(std::vector<double>&)> append_ghosts = [](std::vector<double>&) {};
  /// Replaces each number by its maximum over the processes. Collective.
  std::function<void(double*, int count)> take_largest = [](double*, int) {};
  /// The same entries in CSR, if the adapter has them so. They are then read several times as quickly.
  const Vertex* offsets = nullptr;
  const Vertex* columns = nullptr;
  const double* values = nullptr;

  /// Calls visit(row, column, value).
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    if (offsets == nullptr) return entries(visit);
    for (Vertex row = 0; row < size; ++row) {
      for (Vertex entry = offsets[row]; entry < offsets[row + 1]; ++entry)
        visit(row, columns[entry], values[entry]);
    }
  }
};

}  // namespace terrace::detail
