#pragma once

#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::drying_cases {

using namespace cases;
using cases::operator+;

inline Settings channel(double length, int cells, const std::string& bed) {
  return {"Problem=Shallow Water", "Physics/Drying=true", concat("Grid/X Range={0,", length, "}"),
          concat("Grid/Cells={", cells, "}"), "Physics/Bed=" + bed};
}

inline Settings until(double end, int steps) {
  return {concat("Time/End=", end), concat("Time/Steps=", steps)};
}

/// A tide from the west.
inline Settings tide(double amplitude, double period, int levels) {
  return {concat("Time/Period=", period), concat("Time/Levels=", levels),
          "Boundaries/Sea/Side=West",
          concat("Boundaries/Sea/Elevation=", amplitude, "*cos(2*pi*t/", period, ")")};
}

inline Deck small_estuary(const Settings& more = {}) {
  return example("shallow_water/flats.xml",
                 Settings{"Grid/Cells={45,15}", "Time/Levels=32"} + more);
}

/// The mean over the cells of |depth - exact(x, y)| at the last time.
inline double depth_error(const Solution& run, const std::function<double(double, double)>& exact) {
  double sum = 0;
  for (int j = 0; j < run.points.ny; ++j) {
    for (int i = 0; i < run.points.nx; ++i) {
      sum += std::abs(run.field("depth")[run.points.box().offset(i, j)] -
                      std::max(exact(run.points.x(i), run.points.y(j)), 0.0));
    }
  }
  return sum / static_cast<double>(run.points.size());
}

}  // namespace ampotis::detail::shallow_water::drying_cases
