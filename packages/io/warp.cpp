#include <algorithm>
#include <ampotis/io/warp.hpp>
#include <cmath>
#include <memory>

namespace ampotis::detail {
namespace {

/// The amounts of `first` and `second` that add up to `offset`.
Point resolve(Point offset, Point first, Point second) {
  const double area = first.x * second.y - first.y * second.x;
  return {(offset.x * second.y - offset.y * second.x) / area,
          (first.x * offset.y - first.y * offset.x) / area};
}

class CurvedLattice {
 public:
  CurvedLattice(int columns, std::vector<Point> places)
      : nx_(columns), ny_(static_cast<int>(places.size()) / columns), places_(std::move(places)) {}

  [[nodiscard]] Point place(Point index) const {
    if (!std::isfinite(index.x + index.y)) return {NAN, NAN};
    const int i = static_cast<int>(std::clamp(index.x, 0.0, nx_ - 2.0));
    const int j = static_cast<int>(std::clamp(index.y, 0.0, ny_ - 2.0));
    Point sum;
    for (int k = 0; k < 4; ++k) {
      const Point corner = at(i + k % 2, j + k / 2);
      const double weight = (k % 2 == 1 ? index.x - i : i + 1 - index.x) *
                            (k / 2 == 1 ? index.y - j : j + 1 - index.y);
      sum = {sum.x + weight * corner.x, sum.y + weight * corner.y};
    }
    return sum;
  }

  /// By Newton's method. The last answer is tried first, as the next point is usually near.
  [[nodiscard]] Point index(Point world) const {
    Point found = search(world, last_);
    if (!is_within(found)) found = search(world, nearest_of_few(world));
    if (is_within(found)) last_ = found;
    return found;
  }

 private:
  [[nodiscard]] Point at(int i, int j) const { return places_[std::int64_t{j} * nx_ + i]; }
  [[nodiscard]] bool is_within(Point index) const {
    return index.x >= -0.5 && index.x <= nx_ - 0.5 && index.y >= -0.5 && index.y <= ny_ - 0.5;
  }

  [[nodiscard]] Point nearest_of_few(Point world) const {
    constexpr int steps = 16;
    Point best;
    double least = HUGE_VAL;
    for (int k = 0; k < (steps + 1) * (steps + 1); ++k) {
      const int i = (nx_ - 1) * (k % (steps + 1)) / steps,
                j = (ny_ - 1) * (k / (steps + 1)) / steps;
      const double square = std::pow(at(i, j).x - world.x, 2) + std::pow(at(i, j).y - world.y, 2);
      if (square >= least) continue;
      least = square;
      best = {1.0 * i, 1.0 * j};
    }
    return best;
  }

  [[nodiscard]] Point search(Point world, Point index) const {
    constexpr double nudge = 1e-3;
    for (int iteration = 0; iteration < 30; ++iteration) {
      const Point here = place(index);
      const auto towards = [&](Point other) { return Point{other.x - here.x, other.y - here.y}; };
      const Point step = resolve(towards(world), towards(place({index.x + nudge, index.y})),
                                 towards(place({index.x, index.y + nudge})));
      index = {index.x + nudge * step.x, index.y + nudge * step.y};
      if (nudge * (std::abs(step.x) + std::abs(step.y)) < 1e-7) return index;
    }
    return {NAN, NAN};
  }

  int nx_, ny_;
  std::vector<Point> places_;
  mutable Point last_;
};

}  // namespace

PointMap chained(PointMap first, PointMap second) {
  if (!first || !second) return first ? first : second;
  return [first = std::move(first), second = std::move(second)](Point at) {
    return second(first(at));
  };
}

Warp affine_warp(const std::array<double, 6>& transform) {
  const Point origin{transform[0], transform[3]}, column{transform[1], transform[4]},
      row{transform[2], transform[5]};
  return {[=](Point at) {
            return Point{origin.x + at.x * column.x + at.y * row.x,
                         origin.y + at.x * column.y + at.y * row.y};
          },
          [=](Point at) {
            return resolve({at.x - origin.x, at.y - origin.y}, column, row);
          }};
}

Warp curvilinear_warp(int columns, std::vector<Point> places) {
  const auto lattice = std::make_shared<const CurvedLattice>(columns, std::move(places));
  return {[lattice](Point at) { return lattice->place(at); },
          [lattice](Point at) { return lattice->index(at); }};
}

Extent circumscribed(const Extent& extent, const PointMap& map) {
  if (!map) return extent;
  constexpr int steps = 32;
  Extent outer{HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL};
  for (int k = 0; k <= steps; ++k) {
    const double x = extent.west + (extent.east - extent.west) * k / steps;
    const double y = extent.south + (extent.north - extent.south) * k / steps;
    for (const Point edge :
         {Point{extent.west, y}, {extent.east, y}, {x, extent.south}, {x, extent.north}}) {
      const Point at = map(edge);
      outer = {std::fmin(outer.west, at.x), std::fmax(outer.east, at.x),
               std::fmin(outer.south, at.y), std::fmax(outer.north, at.y)};
    }
  }
  return outer;
}

}  // namespace ampotis::detail
