#pragma once

#include "files/stored_matrix.hpp"

namespace terrace::files {

/// A view of the bytes of a .npy file. Faults throw InputError.
class NumpyArray {
 public:
  NumpyArray(std::string name, std::string_view bytes);

  [[nodiscard]] const std::vector<std::int64_t>& shape() const { return shape_; }
  [[nodiscard]] std::int64_t size() const { return static_cast<std::int64_t>(data_.size() / item_bytes_); }
  [[nodiscard]] Field field() const;

  /// Places count as in C's order.
  [[nodiscard]] std::int64_t integer(std::int64_t place) const;
  [[nodiscard]] Value value(std::int64_t place) const;
  [[nodiscard]] std::string text() const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  void read_type(std::string_view type);
  [[nodiscard]] std::string_view item(std::int64_t place) const;
  [[nodiscard]] double real(std::string_view bytes) const;

  std::string name_;
  std::vector<std::int64_t> shape_;
  std::string_view data_;
  char kind_ = 0;
  std::size_t item_bytes_ = 1;
  bool is_big_endian_ = false;
  bool is_by_columns_ = false;
};

}  // namespace terrace::files
