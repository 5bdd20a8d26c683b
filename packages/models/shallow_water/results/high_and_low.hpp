// High and low waters in a series of levels, and the datums that follow from them.
#pragma once

#include <ampotis/models/shallow_water/results/tide_predictor.hpp>

namespace ampotis::detail::shallow_water {

struct TurningPoint {
  double time, value;
  bool is_high;
};

/// Highs and lows by turns, placed between the samples. A ripple smaller than `least_range` is
/// passed over, and so are the three samples at each end.
std::vector<TurningPoint> turning_points(const Sampling& times, const std::vector<double>& values,
                                         double least_range);

/// The root mean square about the mean.
double spread_of(const std::vector<double>& values);

/// Each is NaN if the level never turns.
struct Datums {
  double hat, mhhw, mhw, mlw, mllw, lat;
};
/// The higher high and the lower low are those of each lunar day.
Datums tidal_datums(const std::vector<TurningPoint>& turns);

}  // namespace ampotis::detail::shallow_water
