// The film's force on a journal near its position: F = F0 - K dx - C dx/dt.
#pragma once

#include <ampotis/models/lubrication/linearised_film.hpp>

namespace ampotis::detail::lubrication {

struct Coefficients {
  PlaneMatrix stiffness, damping;
  /// About the share of the stiffness that acts late, through oil that has crossed a cavity. Where
  /// that is 0, the coefficients of a fixed bearing hold at all frequencies.
  double delayed_share = 0;
};

/// The pads follow the journal. Collective; none if the linear solver fails.
std::optional<PlaneMatrix> find_stiffness(LinearisedFilm& film);
/// Tilting pads follow a journal that whirls at `frequency`, in rad/s. `pad_mass` is a pad's
/// inertia over the square of its pivot's radius.
std::optional<Coefficients> find_coefficients(LinearisedFilm& film, double frequency,
                                              double pad_mass);

/// Where a rigid rotor on this bearing begins to whirl.
struct WhirlThreshold {
  double mass;       ///< That the bearing carries; infinite if none whirls, and 0 if all do.
  double frequency;  ///< In rad/s; 0 if there is no such threshold.
};
WhirlThreshold whirl_threshold(const Coefficients& coefficients);

}  // namespace ampotis::detail::lubrication
