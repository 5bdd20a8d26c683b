// Vectors and matrices in the plane across a journal's axis.
#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <cmath>

namespace ampotis::detail::lubrication {

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double factor, Point a) { return {factor * a.x, factor * a.y}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double magnitude(Point a) { return std::hypot(a.x, a.y); }
inline double angle_of(Point a) { return std::atan2(a.y, a.x); }
inline double angle_between(Point from, Point to) {
  return std::atan2(cross(from, to), dot(from, to));
}
inline Point towards(double angle) { return {std::cos(angle), std::sin(angle)}; }

inline constexpr double degree = M_PI / 180;
inline constexpr double one_rpm = M_PI / 30;  ///< In rad/s.

struct PlaneMatrix {
  double xx = 0, xy = 0, yx = 0, yy = 0;

  [[nodiscard]] double determinant() const { return xx * yy - xy * yx; }
  [[nodiscard]] double size() const { return std::sqrt(xx * xx + xy * xy + yx * yx + yy * yy); }
  [[nodiscard]] Point times(Point a) const { return {xx * a.x + xy * a.y, yx * a.x + yy * a.y}; }
  [[nodiscard]] Point solve(Point right) const {
    return (1 / determinant()) * Point{yy * right.x - xy * right.y, xx * right.y - yx * right.x};
  }
  [[nodiscard]] PlaneMatrix plus_product(Point column, Point row) const {
    return {xx + column.x * row.x, xy + column.x * row.y, yx + column.y * row.x,
            yy + column.y * row.y};
  }
  [[nodiscard]] PlaneMatrix plus_diagonal(double value) const {
    return {xx + value, xy, yx, yy + value};
  }
};

}  // namespace ampotis::detail::lubrication
