#pragma once

#include <ampotis/models/aquifer/ground.hpp>

namespace ampotis::detail::aquifer {

/// What drives the aquifer during a step: rates as means over it, levels at its end.
class Forcing {
 public:
  explicit Forcing(const Ground& ground);

  /// Collective. Samples again only if something varies in time.
  void set_time(TimeSpan span);

  Values spread;          ///< Recharge and flux boundaries [m/s over the cell].
  Values wells;           ///< [m/s over the cell].
  Values level_depth;     ///< For each level face, the level above its cell's bed, at least 0 [m].
  double flow_share = 1;  ///< Of the step, over which the flows act; less than 1 in BDF2.
  ConstValues storage;    ///< If given, the upwind scheme takes it for the porosity.

  // Totals over all ranks [m3/s].
  double recharge = 0;
  std::vector<double> boundary_rates;  ///< Zero for a Level boundary.
  std::vector<double> well_rates;
  double turnover = 0;  ///< The sum of all magnitudes.

 private:
  void sample_spread(TimeSpan span);
  void sample_wells(TimeSpan span);
  void sample_levels(double time);

  const Ground& ground_;
  MeanRates means_;
  bool sampled_ = false;
  double spread_turnover_ = 0;
};

}  // namespace ampotis::detail::aquifer
