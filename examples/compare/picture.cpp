#include "compare/picture.hpp"

#include <png.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string_view>

namespace terrace::compare {
namespace {

constexpr int kShades = 15;
/// Even one entry in a bin must show against the white.
constexpr double kPalest = 0.25;
constexpr std::array<std::array<int, 3>, 2> kDarkestColours{{{16, 62, 130}, {214, 84, 0}}};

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

/// One index into the palette for each bin.
std::string pixels_of(const BinnedPattern& pattern, Vertex rows) {
  const double full = std::log1p(std::pow(static_cast<double>(rows) / pattern.side, 2));
  std::string pixels;
  for (const BinnedPattern::Bin& bin : pattern.bins) {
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
      group = group << 8U | (byte < count ? static_cast<unsigned char>(data[first + byte]) : 0U);
    for (std::size_t digit = 0; digit < 4; ++digit)
      text += digit <= count ? kDigits[group >> (18 - 6 * digit) & 63U] : '=';
  }
  return text;
}

}  // namespace

std::string picture_of(const BinnedPattern& pattern, Vertex rows) {
  const std::string colours = palette();
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = image.height = static_cast<png_uint_32>(pattern.side);
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = static_cast<png_uint_32>(colours.size() / 3);
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string png(size, '\0');
  if (png_image_write_to_memory(&image, png.data(), &size, 0, pixels_of(pattern, rows).data(), 0,
                                colours.data()) == 0)
    throw std::runtime_error(std::string("cannot draw the pattern: ") + image.message);
  return "data:image/png;base64," + base64(png.substr(0, size));
}

}  // namespace terrace::compare
