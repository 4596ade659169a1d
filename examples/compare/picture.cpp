#include "compare/picture.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <string_view>

namespace terrace::compare {
namespace {

constexpr int kShades = 15;
/// Even one entry in a bin must show against the white.
constexpr double kPalest = 0.25;
constexpr std::array<std::array<int, 3>, 2> kDarkestColours{{{16, 62, 130}, {214, 84, 0}}};

std::string big_endian(std::uint64_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U), static_cast<char>(value >> 8U),
          static_cast<char>(value)};
}

const Bytef* bytes_of(const std::string& text) {
  return reinterpret_cast<const Bytef*>(text.data());
}

std::string chunk(const char* type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body + big_endian(crc32_z(0, bytes_of(body), body.size()));
}

std::string deflated(const std::string& data) {
  uLongf size = compressBound(data.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, bytes_of(data), data.size()) != Z_OK)
    throw std::bad_alloc();
  return packed.substr(0, size);
}

/// White, then the shades of each colour from pale to dark.
std::string palette() {
  constexpr int kWhite = 255;
  std::string colours(3, static_cast<char>(kWhite));
  for (const auto& darkest : kDarkestColours) {
    for (int shade = 0; shade < kShades; ++shade) {
      const double strength = kPalest + (1 - kPalest) * shade / (kShades - 1);
      for (const int channel : darkest)
        colours += static_cast<char>(std::lround(kWhite + strength * (channel - kWhite)));
    }
  }
  return colours;
}

std::string scanlines(const BinnedPattern& pattern, Vertex rows) {
  const double full = std::log1p(std::pow(static_cast<double>(rows) / pattern.side, 2));
  std::string pixels;
  for (std::size_t index = 0; index < pattern.bins.size(); ++index) {
    if (index % pattern.side == 0) pixels += '\0';  // No filter for this line.
    const BinnedPattern::Bin& bin = pattern.bins[index];
    const int shade = std::min(kShades - 1, static_cast<int>(kShades * std::log1p(bin.entries) / full));
    pixels += static_cast<char>(bin.entries == 0 ? 0 : 1 + shade + (bin.in_separator ? kShades : 0));
  }
  return pixels;
}

std::string base64(const std::string& data) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t first = 0; first < data.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, data.size() - first);
    std::uint32_t group = 0;
    for (std::size_t byte = 0; byte < 3; ++byte)
      group = group << 8U | (byte < count ? bytes_of(data)[first + byte] : 0U);
    for (std::size_t digit = 0; digit < 4; ++digit)
      text += digit <= count ? kDigits[group >> (18 - 6 * digit) & 63U] : '=';
  }
  return text;
}

}  // namespace

std::string picture_of(const BinnedPattern& pattern, Vertex rows) {
  const std::string eight_bit_palette{8, 3, 0, 0, 0};
  const std::string header = big_endian(pattern.side) + big_endian(pattern.side) + eight_bit_palette;
  return "data:image/png;base64," +
         base64("\x89PNG\r\n\x1A\n" + chunk("IHDR", header) + chunk("PLTE", palette()) +
                chunk("IDAT", deflated(scanlines(pattern, rows))) + chunk("IEND", ""));
}

}  // namespace terrace::compare
