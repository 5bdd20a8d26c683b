// The viscosity that eddies feel where the deck gives none.
#pragma once

#include <algorithm>
#include <ampotis/models/shallow_water/setup/gravity.hpp>
#include <cmath>

namespace ampotis::detail::shallow_water {

inline constexpr double usual_eddy_damping = 0.25;

/// The speed that sets it at slack water. If it vanished twice a tide, no average over time could
/// precondition it, and GMRES would take up to eight times the iterations.
inline double slack_eddy_speed(double depth, double cell_size) {
  constexpr double froude = 0.35;
  constexpr double enough = 400;  // In m2/s; what GMRES needs does not grow with the cell.
  return std::min(froude * std::sqrt(gravity * depth), enough / (usual_eddy_damping * cell_size));
}

}  // namespace ampotis::detail::shallow_water
