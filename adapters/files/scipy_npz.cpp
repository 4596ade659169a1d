// What scipy.sparse.save_npz writes.
#include <algorithm>

#include "files/input_error.hpp"
#include "files/numpy_array.hpp"
#include "files/readers.hpp"

namespace terrace::files {
namespace {

const Member* find_array(const std::vector<Member>& members, const std::string& name) {
  const auto found = std::find_if(members.begin(), members.end(),
                                  [&](const Member& one) { return one.name == name + ".npy"; });
  return found == members.end() ? nullptr : &*found;
}

class NpzReader {
 public:
  explicit NpzReader(const std::vector<Member>& members) : members_(members), values_(array("data")) {}

  StoredMatrix read(const Limits& limits) {
    const NumpyArray shape = array("shape");
    if (shape.size() != 2)
      throw NoMatrix("the sparse array has " + std::to_string(shape.size()) + " dimensions");
    matrix_.size = checked_shape(shape.integer(0), shape.integer(1), limits, 0);
    matrix_.format = "SciPy npz";
    matrix_.field = values_.field();
    const std::string format = array("format").text();
    if (format == "csr" || format == "csc" || format == "bsr") {
      read_compressed(format);
    } else if (format == "coo") {
      read_coordinates();
    } else if (format == "dia") {
      read_diagonals();
    } else {
      throw InputError("the sparse format " + quote(format) + " is unknown");
    }
    return std::move(matrix_);
  }

 private:
  [[nodiscard]] NumpyArray array(const std::string& name) const {
    const Member* member = find_array(members_, name);
    if (member == nullptr) throw InputError("the array " + quote(name) + " is missing");
    return {name, member->bytes};
  }

  static std::int64_t index_in(const NumpyArray& indices, std::int64_t place, std::int64_t end) {
    const std::int64_t index = indices.integer(place);
    if (index < 0 || index >= end)
      indices.fail("holds " + std::to_string(index) + ", which is out of range 0 .. " +
                   std::to_string(end - 1));
    return index;
  }

  void add(std::int64_t row, std::int64_t column, std::int64_t place) {
    matrix_.entries.push_back({static_cast<Vertex>(row), static_cast<Vertex>(column), values_.value(place)});
  }

  void read_compressed(const std::string& format) {
    if (values_.shape().size() != (format == "bsr" ? 3 : 1))
      values_.fail("has the wrong number of dimensions");
    const std::int64_t height = format == "bsr" ? values_.shape()[1] : 1;
    const std::int64_t width = format == "bsr" ? values_.shape()[2] : 1;
    if (height == 0 || width == 0 || matrix_.size % height != 0 || matrix_.size % width != 0)
      values_.fail("has blocks that do not fit the matrix");
    const NumpyArray offsets = array("indptr");
    const NumpyArray indices = array("indices");
    if (offsets.size() != matrix_.size / height + 1 || offsets.integer(0) != 0)
      offsets.fail("does not fit the matrix");
    for (std::int64_t outer = 0, block = 0; outer + 1 < offsets.size(); ++outer) {
      const std::int64_t end = offsets.integer(outer + 1);
      if (end < block) offsets.fail("decreases");
      for (; block < end; ++block) {
        const std::int64_t inner = index_in(indices, block, matrix_.size / width);
        for (std::int64_t part = 0; part < height * width; ++part) {
          const std::int64_t row = outer * height + part / width;
          const std::int64_t column = inner * width + part % width;
          format == "csc" ? add(column, row, block) : add(row, column, block * height * width + part);
        }
      }
    }
  }

  void read_coordinates() {
    const bool are_joined = find_array(members_, "coords") != nullptr;
    const NumpyArray rows = array(are_joined ? "coords" : "row");
    const NumpyArray columns = array(are_joined ? "coords" : "col");
    const std::int64_t count = values_.size();
    const std::int64_t first_column = are_joined ? count : 0;
    if (columns.size() != first_column + count || rows.size() != columns.size())
      values_.fail("does not match the indices");
    for (std::int64_t entry = 0; entry < count; ++entry)
      add(index_in(rows, entry, matrix_.size), index_in(columns, first_column + entry, matrix_.size), entry);
  }

  void read_diagonals() {
    const NumpyArray offsets = array("offsets");
    if (values_.shape().size() != 2 || values_.shape()[0] != offsets.size())
      values_.fail("does not match the offsets");
    const std::int64_t length = values_.shape()[1];
    for (std::int64_t place = 0; place < values_.size(); ++place) {
      const std::int64_t column = place % length;
      const std::int64_t offset = offsets.integer(place / length);
      if (column < matrix_.size && offset <= column && offset > column - matrix_.size &&
          values_.value(place) != 0.0)
        add(column - offset, column, place);
    }
  }

  const std::vector<Member>& members_;
  NumpyArray values_;
  StoredMatrix matrix_;
};

}  // namespace

bool is_scipy_npz(const std::vector<Member>& members) {
  return find_array(members, "format") != nullptr && find_array(members, "shape") != nullptr;
}

StoredMatrix parse_scipy_npz(const std::vector<Member>& members, const Limits& limits) {
  return NpzReader(members).read(limits);
}

}  // namespace terrace::files
