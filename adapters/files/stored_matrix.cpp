#include "files/stored_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "files/input_error.hpp"

namespace terrace::files {
namespace {

using std::to_string;

constexpr auto kComesBefore = [](const Entry& one, const Entry& other) {
  return std::pair(one.column, one.row) < std::pair(other.column, other.row);
};

std::string place_of(const Entry& entry) {
  return "(" + to_string(entry.row + 1) + ", " + to_string(entry.column + 1) + ")";
}

/// Stable. Grouping by column first leaves only short runs to sort, and none in a file stored by rows.
void sort_entries(std::vector<Entry>& entries, Vertex size) {
  if (std::is_sorted(entries.begin(), entries.end(), kComesBefore)) return;
  std::vector<std::size_t> next(static_cast<std::size_t>(size) + 1);
  for (const Entry& entry : entries) ++next[entry.column + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Entry> grouped(entries.size());
  for (const Entry& entry : entries) grouped[next[entry.column]++] = entry;
  Entry* first = grouped.data();
  for (Vertex column = 0; column < size; ++column) {
    Entry* end = grouped.data() + next[column];
    if (!std::is_sorted(first, end, kComesBefore)) std::stable_sort(first, end, kComesBefore);
    first = end;
  }
  entries = std::move(grouped);
}

/// Returns how many sorted entries were added to an earlier one at their place.
std::size_t add_repeats(std::vector<Entry>& entries) {
  std::size_t kept = 0;
  for (const Entry& entry : entries) {
    if (kept > 0 && !kComesBefore(entries[kept - 1], entry)) {
      entries[kept - 1].value += entry.value;
    } else {
      entries[kept++] = entry;
    }
  }
  const std::size_t repeats = entries.size() - kept;
  entries.resize(kept);
  return repeats;
}

/// Tells rounding from disagreement: six printed digits, or what is left where large terms have cancelled.
class Rounding {
 public:
  explicit Rounding(const StoredMatrix& matrix) : largest_(matrix.size) {
    for (const Entry& entry : matrix.entries) {
      for (const Vertex index : {entry.row, entry.column})
        largest_[index] = std::max(largest_[index], std::abs(entry.value));
    }
  }

  [[nodiscard]] bool explains(const Entry& entry, Value other) const {
    constexpr double kPrinted = 1e-5;
    constexpr double kCancelled = 1e-13;
    const double gap = std::abs(entry.value - other);
    return std::isfinite(gap) &&
           gap <= kPrinted * std::abs(other) +
                      kCancelled * std::min(largest_[entry.row], largest_[entry.column]);
  }

 private:
  std::vector<double> largest_;
};

void fold_into_lower_triangle(StoredMatrix& matrix) {
  std::vector<Entry>& entries = matrix.entries;
  const auto is_upper = [](const Entry& entry) { return entry.row < entry.column; };
  if (std::none_of(entries.begin(), entries.end(), is_upper)) return;
  for (Entry& entry : entries) entry = is_upper(entry) ? matrix.mirror(entry) : entry;
  sort_entries(entries, matrix.size);
  std::optional<Rounding> rounding;
  for (std::size_t next = 1; next < entries.size() && matrix.field != Field::Pattern; ++next) {
    const Entry& lower = entries[next - 1];
    if (kComesBefore(lower, entries[next]) || lower.value == entries[next].value) continue;
    if (!rounding) rounding.emplace(matrix);
    if (matrix.field == Field::Integer || !rounding->explains(lower, entries[next].value))
      throw InputError("the header declares a symmetry, but entry " + place_of(lower) +
                       " and its mirror image disagree");
  }
  const auto end = std::unique(entries.begin(), entries.end(), [](const Entry& one, const Entry& other) {
    return !kComesBefore(one, other);
  });
  if (end != entries.end())
    matrix.notes.emplace_back("both triangles are stored; each mirrored pair counts once");
  if (rounding)
    matrix.notes.emplace_back("some mirrored entries differ by rounding; those below the diagonal are used");
  entries.erase(end, entries.end());
}

void check_diagonal(StoredMatrix& matrix) {
  std::optional<Rounding> rounding;
  for (Entry& entry : matrix.entries) {
    if (entry.row != entry.column || matrix.field == Field::Pattern ||
        matrix.mirror(entry).value == entry.value || std::isnan(std::abs(entry.value)))
      continue;
    const bool is_skew = matrix.symmetry == Symmetry::Skew;
    const Value proper = is_skew ? 0 : entry.value.real();
    if (!rounding) rounding.emplace(matrix);
    if (!rounding->explains(entry, proper)) {
      throw InputError(
          "diagonal entry " + place_of(entry) +
          (is_skew ? " of a skew-symmetric matrix is not zero" : " of a Hermitian matrix is not real"));
    }
    entry.value = proper;
  }
  if (rounding)
    matrix.notes.emplace_back("some diagonal entries miss the symmetry by rounding, which was taken off");
}

}  // namespace

Entry StoredMatrix::mirror(const Entry& entry) const {
  const Value value = symmetry == Symmetry::Hermitian ? std::conj(entry.value) : entry.value;
  return {entry.column, entry.row, symmetry == Symmetry::Skew ? -value : value};
}

void StoredMatrix::tidy() {
  sort_entries(entries, size);
  if (const std::size_t repeats = add_repeats(entries); repeats > 0) {
    notes.push_back(to_string(repeats) + " duplicate entries were " +
                    (field == Field::Pattern ? "dropped" : "added to the first at their place"));
  }
  if (symmetry != Symmetry::General) fold_into_lower_triangle(*this);
  if (symmetry == Symmetry::Skew || symmetry == Symmetry::Hermitian) check_diagonal(*this);
  const auto is_rounded = [](const Entry& entry) {
    return std::abs(entry.value.real()) >= std::ldexp(1.0, std::numeric_limits<double>::digits);
  };
  values_are_exact = field != Field::Integer || std::none_of(entries.begin(), entries.end(), is_rounded);
}

Graph StoredMatrix::graph() const {
  std::vector<std::pair<Vertex, Vertex>> edges;
  edges.reserve(entries.size());
  for (const Entry& entry : entries) edges.emplace_back(entry.column, entry.row);
  return Graph::from_edges(size, edges);
}

Vertex checked_shape(std::int64_t rows, std::int64_t columns, const Limits& limits, std::int64_t line) {
  const auto error = [line](const std::string& cause) {
    return line > 0 ? InputError(line, cause) : InputError(cause);
  };
  if (rows < 0 || columns < 0) throw error("the header gives a negative size");
  if (rows != columns) {
    const std::string cause = "the matrix is not square: it has " + to_string(rows) + " rows and " +
                              to_string(columns) + " columns";
    if (rows == 1 || columns == 1) throw NoMatrix(error(cause).what());
    throw error(cause);
  }
  const std::int64_t most = std::min<std::int64_t>(limits.rows, std::numeric_limits<Vertex>::max());
  if (rows > most)
    throw error("the header claims " + to_string(rows) + " rows, above the limit of " + to_string(most) +
                " (see --max-rows)");
  return static_cast<Vertex>(rows);
}

std::string claims_too_much(const std::string& claim, std::int64_t bytes_left) {
  return "the header claims " + claim + ", but only " + to_string(bytes_left) +
         " bytes follow; the file is truncated or the header is wrong";
}

void IndexBase::note_extreme(std::int64_t index, std::int64_t line) {
  if (index < 0 || index > size_ || size_ == 0)
    throw InputError(line, "index " + to_string(index) + " is out of range 1 .. " + to_string(size_));
  std::int64_t& first_line = index == 0 ? zero_line_ : size_line_;
  if (first_line == 0) first_line = line;
  if (zero_line_ != 0 && size_line_ != 0) {
    throw InputError(zero_line_, "index 0 is out of range 1 .. " + to_string(size_) +
                                     ", and the file is not 0-based either: line " + to_string(size_line_) +
                                     " has index " + to_string(size_));
  }
}

std::string IndexBase::note() const {
  return "indices were read as 0-based, because line " + to_string(zero_line_) + " has a 0 and no line has " +
         to_string(size_);
}

}  // namespace terrace::files
