#include "files/numpy_array.hpp"

#include <cstring>

#include "files/bytes.hpp"
#include "files/text.hpp"

namespace terrace::files {
namespace {

/// From the header's dictionary: what stands between the two marks after `key`.
std::string_view entry_of(std::string_view header, std::string_view key, char opener, char closer) {
  const std::size_t colon = header.find(':', header.find(key));
  const std::size_t start = header.find(opener, colon);
  const std::size_t end = start == std::string_view::npos ? start : header.find(closer, start + 1);
  return end == std::string_view::npos ? "?" : header.substr(start + 1, end - start - 1);
}

}  // namespace

NumpyArray::NumpyArray(std::string name, std::string_view bytes) : name_(std::move(name)) {
  constexpr std::size_t kLengthPlace = 8;
  if (!starts_with(bytes, "\x93NUMPY") || bytes.size() < 2 * kLengthPlace) fail("is no NumPy array");
  const std::size_t length_bytes = bytes[kLengthPlace - 2] == 1 ? 2 : 4;
  const std::uint64_t length = unsigned_of(bytes.substr(kLengthPlace, length_bytes), false);
  bytes.remove_prefix(kLengthPlace + length_bytes);
  if (length > bytes.size()) fail("is truncated");
  const std::string_view header = bytes.substr(0, length);
  data_ = bytes.substr(length);
  read_type(entry_of(header, "'descr'", '\'', '\''));
  is_by_columns_ = header.find("'fortran_order': True") != std::string_view::npos;
  double count = 1;
  for (std::string_view rest = entry_of(header, "'shape'", '(', ')'); !trimmed(rest).empty();) {
    const std::size_t end = std::min(rest.find(','), rest.size());
    const std::optional<std::int64_t> side =
        to_integer(trimmed(rest.substr(0, std::min(end, rest.find('L')))));
    if (side.value_or(-1) < 0) fail("has a shape that cannot be read");
    count *= static_cast<double>(shape_.emplace_back(*side));
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  if (count * static_cast<double>(item_bytes_) != static_cast<double>(data_.size()))
    fail("has more or fewer bytes than its shape needs");
}

void NumpyArray::read_type(std::string_view type) {
  constexpr std::string_view kKnown = " b1 i1 i2 i4 i8 u1 u2 u4 u8 f4 f8 c8 c16 S3 U3 ";
  if (type.size() < 3 || kKnown.find(" " + std::string(type.substr(1)) + " ") == std::string_view::npos ||
      !to_integer(type.substr(2)))
    fail("has the unsupported type " + quote(type));
  is_big_endian_ = type[0] == '>';
  kind_ = type[1];
  item_bytes_ = *to_integer(type.substr(2)) * (kind_ == 'U' ? 4 : 1);
}

void NumpyArray::fail(const std::string& cause) const {
  throw InputError("the array " + quote(name_) + " " + cause);
}

Field NumpyArray::field() const {
  if (kind_ == 'f' || kind_ == 'c') return kind_ == 'f' ? Field::Real : Field::Complex;
  return kind_ == 'b' ? Field::Pattern : Field::Integer;
}

std::string_view NumpyArray::item(std::int64_t place) const {
  if (place < 0 || place >= size()) fail("is shorter than the other arrays need");
  if (is_by_columns_) {
    std::int64_t turned = 0;
    for (auto side = shape_.rbegin(); side != shape_.rend(); place /= *side++)
      turned = turned * *side + place % *side;
    place = turned;
  }
  return data_.substr(place * item_bytes_, item_bytes_);
}

std::int64_t NumpyArray::integer(std::int64_t place) const {
  if (kind_ != 'i' && kind_ != 'u' && kind_ != 'b') fail("holds no integers");
  const std::uint64_t bits = unsigned_of(item(place), is_big_endian_);
  const std::uint64_t sign = kind_ == 'i' ? std::uint64_t{1} << (8 * item_bytes_ - 1) : 0;
  return static_cast<std::int64_t>((bits ^ sign) - sign);
}

double NumpyArray::real(std::string_view bytes) const {
  const std::uint64_t bits = unsigned_of(bytes, is_big_endian_);
  const auto low_bits = static_cast<std::uint32_t>(bits);
  double wide = 0;
  float narrow = 0;
  std::memcpy(&wide, &bits, sizeof wide);
  std::memcpy(&narrow, &low_bits, sizeof narrow);
  return bytes.size() == sizeof wide ? wide : narrow;
}

Value NumpyArray::value(std::int64_t place) const {
  if (kind_ == 'f') return real(item(place));
  if (kind_ == 'c')
    return {real(item(place).substr(0, item_bytes_ / 2)), real(item(place).substr(item_bytes_ / 2))};
  return kind_ == 'u' ? static_cast<double>(static_cast<std::uint64_t>(integer(place)))
                      : static_cast<double>(integer(place));
}

std::string NumpyArray::text() const {
  std::string letters;
  for (const char byte : data_) {
    if (byte != 0) letters += byte;
  }
  return letters;
}

}  // namespace terrace::files
