#pragma once

#include <ampotis/models/shallow_water/explicit/kernels.hpp>
#include <ampotis/models/shallow_water/explicit/row_tiles.hpp>
#include <ampotis/models/shallow_water/stepper.hpp>

namespace ampotis::detail::shallow_water {

/// Explicit forward-backward steps: the velocity leads the level by half a step. Waves and
/// friction are of second order in time; viscosity, Coriolis and advection are of first.
class Marcher final : public Stepper {
 public:
  Marcher(const Basin& basin, const Onset& onset, Log& log);

  /// At time 0 from one level of a state.
  void start(const ConstValues& level);
  /// For a ground that repeats; see Ground::fit_harmonics.
  void use_periodic_ground(const SpaceTimeLayout& layout, const Values& samples) {
    ground_.fit_harmonics(layout, samples);
  }
  /// What a marcher needs, beside the level, to go on from the last arrival as this one would.
  void store_bookmark(StateWriter& writer) const { writer.numbers("marcher", bookmark_); }
  void resume_bookmark(const StoredRun& stored);

  void begin(const StoredRun* other) override;
  void resume(const StoredRun& stored, double time) override;
  /// Takes as many steps as stability needs.
  SolveReport advance_to(double time, const Pause& pause) override;
  [[nodiscard]] ConstValues level() const override { return level_; }
  [[nodiscard]] Load load() const override { return onset_.load_at(basin_, bookmark_[0]); }
  void store(StateWriter& writer) const override;
  [[nodiscard]] double volume() const override {
    return basin_.still_volume + basin_.volume_of(level_.data());
  }
  [[nodiscard]] double inflow() const override;
  [[nodiscard]] double time() const override { return time_; }
  [[nodiscard]] long long work() const override { return steps_; }

 private:
  /// The two copies of each field take turns. The head lies between those of the rise, so that it
  /// goes to the neighbours with either.
  [[nodiscard]] Values rows(Index first, Index count) const {
    return slice(storage_, first * water_.slots, count * water_.slots);
  }
  [[nodiscard]] Values rise(long long turn) const { return rows(turn % 2 * 2, 1); }
  [[nodiscard]] Values head() const { return rows(1, 1); }
  [[nodiscard]] Values velocity(long long turn) const { return rows(3 + turn % 2 * 2, 2); }
  [[nodiscard]] Flow flow(long long rise_turn, long long velocity_turn) const;
  [[nodiscard]] Water water_in(const RowTiles::Rows& rows) const;
  [[nodiscard]] WaveRates wave_rates() const;
  [[nodiscard]] std::string check_zigzag();
  [[nodiscard]] double least_rate() const;
  [[nodiscard]] SolveReport explain_blow_up() const;
  void copy_state(const Values& level) const;
  void arrive();
  void tabulate_openings(int count, double step);
  /// Sets the sea, and the head for steps of this length.
  void prepare(double step);
  void accelerate(const RowTiles::Rows& band, int k, double time, double step);
  void displace(const RowTiles::Rows& band, int k, double step);
  void take_steps(int count, double first_kick, double step);

  const Basin& basin_;
  Water water_;
  Ground ground_;
  Onset onset_;
  Log& log_;
  Values wave_rates_;
  double coriolis_;                             ///< The largest.
  double first_zigzag_ = 0, largest_rise_ = 0;  ///< Roots of sums of squares.
  bool has_warned_ = false;
  double time_ = 0;
  double largest_step_ = HUGE_VAL;
  long long steps_ = 0;
  long long kicks_ = 0;  ///< Changes of the velocity.
  double rate_ = 0;      ///< The least rate of steps for the present state, once that is known.
  std::vector<double> bookmark_;
  Values level_;
  Values storage_;  ///< One block for all fields, large enough for huge pages.
  RowTiles tiles_;
  Values opening_values_;  ///< A row for each step of a batch.
  Values inflows_;
};

}  // namespace ampotis::detail::shallow_water
