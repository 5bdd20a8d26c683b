#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <string>

namespace ampotis::detail {

/// A map projection in metres. Degrees are {longitude, latitude}; NaN marks a point off the map.
class CoordinateSystem {
 public:
  /// In the terms of the CF conventions; the method is empty if they have none for it.
  struct Description {
    std::string method;
    std::vector<std::pair<std::string, std::vector<double>>> parameters;
  };

  virtual ~CoordinateSystem() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string well_known_text() const = 0;
  [[nodiscard]] virtual Description description() const = 0;
  /// Whether the user's grid was in degrees, so that positions may be as well.
  [[nodiscard]] virtual bool from_degrees() const = 0;
  [[nodiscard]] virtual Point to_metres(Point degrees) const = 0;
  [[nodiscard]] virtual Point to_degrees(Point metres) const = 0;
};

inline bool could_be_degrees(Point point) {
  return std::abs(point.x) <= 360 && std::abs(point.y) <= 90;
}

/// Longitudes such as {175, -175} as {175, 185}; any other range as it is.
inline std::vector<double> over_date_line(std::vector<double> range) {
  if (range.size() == 2 && range[0] <= 360 && range[1] >= -180 && range[0] - range[1] >= 300)
    range = range[0] > 180 ? std::vector{range[0] - 360, range[1]}
                           : std::vector{range[0], range[1] + 360};
  return range;
}

/// Whether a position that the user gave without a unit is in degrees. `system` may be null.
inline bool is_in_degrees(Point point, const CoordinateSystem* system) {
  return system != nullptr && system->from_degrees() && could_be_degrees(point);
}

/// A rectangle in any unit.
struct Extent {
  double west = 0, east = 0, south = 0, north = 0;

  [[nodiscard]] Point centre() const { return {(west + east) / 2, (south + north) / 2}; }
};

inline Extent extent_of(const Lattice& cells) {
  return {cells.x0 - cells.dx / 2, cells.x(cells.nx) - cells.dx / 2, cells.y0 - cells.dy / 2,
          cells.y(cells.ny) - cells.dy / 2};
}

/// An upright rectangle within the image of `extent`, so that data reach all its edges. It is
/// empty if `map` turns the edges too far.
template <class Map>
Extent inscribed(const Extent& extent, const Map& map) {
  constexpr int steps = 32;
  Extent inner{-HUGE_VAL, HUGE_VAL, -HUGE_VAL, HUGE_VAL};
  for (int k = 0; k <= steps; ++k) {
    const double x = extent.west + (extent.east - extent.west) * k / steps;
    const double y = extent.south + (extent.north - extent.south) * k / steps;
    inner = {std::max(inner.west, map(Point{extent.west, y}).x),
             std::min(inner.east, map(Point{extent.east, y}).x),
             std::max(inner.south, map(Point{x, extent.south}).y),
             std::min(inner.north, map(Point{x, extent.north}).y)};
  }
  return inner;
}

}  // namespace ampotis::detail
