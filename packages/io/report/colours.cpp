#include <png.h>

#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/colours.hpp>
#include <array>
#include <cmath>
#include <stdexcept>

namespace ampotis::detail::html {
namespace {

constexpr int first_shade = 2, shades = 253;  // An odd count, so that zero has its own.
constexpr unsigned land_colour = 0xd3d3cf, dry_colour = 0xc9b083;

using Rgb = std::array<std::uint8_t, 3>;

Rgb channels(unsigned colour) {
  return {static_cast<std::uint8_t>(colour >> 16), static_cast<std::uint8_t>(colour >> 8),
          static_cast<std::uint8_t>(colour)};
}

// Lightness changes steadily along each, so they read in grey and with colour blindness. The first
// and third follow viridis and magma, by van der Walt and Smith (CC0).
Rgb blend(Palette palette, double share) {
  static constexpr unsigned anchors[][9] = {
      {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
      {0x173f7a, 0x2e6db0, 0x69a3cf, 0xb5d3e7, 0xf7f7f7, 0xf7c4ad, 0xe58a6b, 0xc4473d, 0x86152a},
      {0xfcfdbf, 0xfec287, 0xfb8761, 0xe55064, 0xb5367a, 0x812581, 0x4f127b, 0x1c1044, 0x000004},
      {0x14204a, 0x1f3a73, 0x255890, 0x2f77a3, 0x4092b0, 0x58abb9, 0x77c1c0, 0x9cd6c6, 0xc6ead0}};
  const double position = 8 * std::clamp(share, 0.0, 1.0);
  const int below = std::min(static_cast<int>(position), 7);
  const Rgb from = channels(anchors[static_cast<int>(palette)][below]);
  Rgb mixed = channels(anchors[static_cast<int>(palette)][below + 1]);
  for (int k = 0; k < 3; ++k) {
    mixed[k] = std::lround(from[k] + (position - below) * (mixed[k] - from[k]));
  }
  return mixed;
}

std::string base64(const std::vector<std::uint8_t>& bytes) {
  const char* const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t k = 0; k < bytes.size(); k += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - k);
    unsigned bits = 0;
    for (std::size_t b = 0; b < count; ++b) bits |= bytes[k + b] << (16 - 8 * b);
    for (std::size_t d = 0; d < 4; ++d)
      text += d <= count ? digits[bits >> (18 - 6 * d) & 63] : '=';
  }
  return text;
}

}  // namespace

std::string colour_at(Palette palette, double share) {
  const Rgb colour = blend(palette, share);
  return format("#%02x%02x%02x", colour[0], colour[1], colour[2]);
}

std::uint8_t shade(double share) {
  return first_shade + static_cast<int>(std::clamp(share * shades, 0.0, shades - 1.0));
}

std::string picture(const std::vector<std::uint8_t>& pixels, int width, Palette palette) {
  std::vector<Rgb> colours{channels(land_colour), channels(dry_colour)};
  for (int k = 0; k < shades; ++k) colours.push_back(blend(palette, k / (shades - 1.0)));
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width;
  image.height = pixels.size() / width;
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = colours.size();
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<std::uint8_t> bytes(size);
  if (!png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0,
                                 colours.data())) {
    throw std::runtime_error(std::string("cannot draw a map: ") + image.message);
  }
  bytes.resize(size);
  return "data:image/png;base64," + base64(bytes);
}

}  // namespace ampotis::detail::html
