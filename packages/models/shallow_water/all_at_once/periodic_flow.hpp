#pragma once

#include <ampotis/models/shallow_water/all_at_once/kernels.hpp>
#include <ampotis/models/shallow_water/basin/closed_volumes.hpp>
#include <ampotis/spacetime/detail/periodic_system.hpp>

namespace ampotis::detail::shallow_water {

class Analysis;

/// The equations on all levels of a period. The strength scales all forcing.
class PeriodicFlow final : public PeriodicSystem {
 public:
  /// For `stand_in_for`, see TimeLevels.
  PeriodicFlow(const Basin& basin, int levels, int stand_in_for = 0);

  [[nodiscard]] const Basin& basin() const { return basin_; }
  [[nodiscard]] const Values& ground() const { return ground_; }
  /// Of the local levels.
  [[nodiscard]] std::vector<Load> loads() const;
  [[nodiscard]] const RiverFilling& filling() const { return filling_; }
  /// The surface's elevation: a row of slots for each local level.
  [[nodiscard]] Values elevation(const ConstValues& x) const;
  /// Gives a guess the boundary values and closed volumes of these levels.
  void complete_guess(const Values& x) const;

  [[nodiscard]] const SpaceTimeLayout& layout() const override { return layout_; }
  [[nodiscard]] ConstValues mass() const override { return basin_.coefficients.weights(); }
  void add_residual(const ConstValues& x, const Values& f) override;
  void linearise(const ConstValues& x) override;
  void add_jacobian(const ConstValues& direction, const Values& y) override;
  std::unique_ptr<ModeSolverFactory> average_jacobian() override;
  std::unique_ptr<ModeSolver> level_solver(int level, double shift) override;
  void start(double strength, const Values& x) override;
  void continue_to(double strength, double from, const Values& x) override;
  bool simplify(bool simple) override;
  void constrain(const Values& step) override;
  [[nodiscard]] std::string objection(const ConstValues& x) const override {
    return basin_.find_dry_cell(x);
  }
  [[nodiscard]] std::string advice() const override;

 private:
  void set_strength(double strength);
  [[nodiscard]] double mean_sea_level() const;

  const Basin& basin_;
  SpaceTimeLayout layout_;
  Water water_;
  Values ground_;
  std::vector<double> opening_values_;
  Values openings_;
  RiverFilling filling_;
  PieceMeans piece_means_;
  std::shared_ptr<Analysis> analysis_;
  double strength_ = 1;
  Values scaled_ground_;
  ConstValues state_;
  Slopes slopes_;
  Values state_halo_, halo_;
};

}  // namespace ampotis::detail::shallow_water
