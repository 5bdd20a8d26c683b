#pragma once

#include <algorithm>
#include <ampotis/models/lubrication/plane.hpp>
#include <vector>

namespace ampotis::detail::lubrication {

/// A lobe or a tilting pad. Angles are in radians.
struct Arc {
  double pivot;           ///< Where the film round a centred journal is thinnest, or the pad rocks.
  double before, after;   ///< From the leading edge to the pivot, and on to the trailing edge.
  double turning;         ///< 1 if the journal turns towards greater angles, else -1.
  double bore_clearance;  ///< The radius of its surface, less the journal's.
  double clearance;       ///< At the pivot, with the journal centred.

  [[nodiscard]] double middle() const { return pivot + turning * (after - before) / 2; }
  /// How far downstream of the pivot the arc's nearest point to `angle` lies.
  [[nodiscard]] double downstream(double angle) const {
    const double from_middle = turning * std::remainder(angle - middle(), 2 * M_PI);
    return std::clamp(from_middle + (after - before) / 2, -before, after);
  }
  [[nodiscard]] double pivot_film(Point shift) const {
    return clearance - dot(shift, towards(pivot));
  }
  /// With the journal centred and no tilt.
  [[nodiscard]] double film(double angle) const {
    return bore_clearance - (bore_clearance - clearance) * std::cos(downstream(angle));
  }
};

inline std::size_t nearest_arc(const std::vector<Arc>& arcs, double angle) {
  const auto distance = [angle](const Arc& arc) {
    return std::abs(std::remainder(angle - arc.middle(), 2 * M_PI));
  };
  return std::min_element(arcs.begin(), arcs.end(),
                          [&](const Arc& a, const Arc& b) { return distance(a) < distance(b); }) -
         arcs.begin();
}

}  // namespace ampotis::detail::lubrication
