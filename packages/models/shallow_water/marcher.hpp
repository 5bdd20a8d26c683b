#pragma once

#include <ampotis/models/shallow_water/basin.hpp>
#include <ampotis/models/shallow_water/row_tiles.hpp>

namespace ampotis::detail::shallow_water {

/// Explicit forward-backward steps: the velocity leads the level by half a step. Waves are of
/// second order in time; friction, viscosity, Coriolis and advection are of first.
class Marcher {
 public:
  /// Starts at time 0 from one level of a state. The forcing rises smoothly over `ramp` seconds.
  Marcher(const Basin& basin, const ConstValues& start, double ramp = 0);

  /// For a ground that repeats; see Ground::fit_harmonics.
  void use_periodic_ground(const SpaceTimeLayout& layout, const Values& samples);

  /// What a marcher needs, beside the state, to go on as this one would. Collective.
  [[nodiscard]] std::vector<double> bookmark() const;
  void resume(const std::vector<double>& bookmark);

  /// Takes as many steps as stability needs, and calls `pause` now and then. Returns why it could
  /// not go on, or nothing.
  std::string advance_to(double time, const std::function<void()>& pause = {});
  void copy_state(const Values& level) const;

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] long long steps() const { return steps_; }
  /// In m3 since the start, through all boundaries. Collective.
  [[nodiscard]] double net_inflow() const;

 private:
  /// The two copies of each field take turns.
  [[nodiscard]] Values rise(long long turn) const {
    return slice(storage_, turn % 2 * water_.slots, water_.slots);
  }
  [[nodiscard]] Values velocity(long long turn) const {
    return slice(storage_, 2 * (1 + turn % 2) * water_.slots, 2 * water_.slots);
  }
  [[nodiscard]] Flow flow(long long rise_turn, long long velocity_turn) const;
  [[nodiscard]] Water water_in(const RowTiles::Rows& rows) const;
  [[nodiscard]] double strength(double time) const;
  [[nodiscard]] double least_rate() const;
  [[nodiscard]] std::string explain_blow_up() const;
  void tabulate_openings(int count, double step);
  void set_sea_levels();
  void accelerate(const RowTiles::Rows& rows, int k, double time, double step);
  void displace(const RowTiles::Rows& rows, int k, double step);
  void take_steps(int count, double first_kick, double step);

  const Basin& basin_;
  Water water_;
  Ground ground_;
  double ramp_;
  double time_ = 0;
  double largest_step_ = HUGE_VAL;
  long long steps_ = 0;
  long long kicks_ = 0;  ///< Changes of the velocity.
  double rate_ = 0;      ///< The least rate of steps for the present state, once that is known.
  double earlier_inflow_ = 0;
  Values storage_;  ///< One block for all fields, large enough for huge pages.
  RowTiles tiles_;
  Values opening_values_;  ///< A row for each step of a batch.
  Values inflows_;
  bool has_rivers_ = false;
};

}  // namespace ampotis::detail::shallow_water
