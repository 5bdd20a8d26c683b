// Palettes, and pictures in them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ampotis::detail::html {

enum class Palette { rising, signed_values, speed, ground };

/// "#rrggbb" at a share from 0 to 1 of the way along the palette.
std::string colour_at(Palette palette, double share);

/// A pixel is one of these two, or the result of `shade`.
inline constexpr std::uint8_t land_pixel = 0, dry_pixel = 1;
std::uint8_t shade(double share);

/// A data: address of a PNG. The pixels go row by row from the top.
std::string picture(const std::vector<std::uint8_t>& pixels, int width, Palette palette);

}  // namespace ampotis::detail::html
