#pragma once

#include <ampotis/models/shallow_water/all_at_once/full_factors.hpp>
#include <ampotis/models/shallow_water/all_at_once/sample_tiles.hpp>
#include <ampotis/spacetime/detail/lines/line_system.hpp>

namespace ampotis::detail::shallow_water {

/// The flux `(section + widening (level + level behind)) velocity` adds to one of several sums.
struct FluxFace {
  int sum;
  int level, level_behind, velocity;  ///< Places in a level.
  double section, widening;
};

/// Of the sparse factors for one frequency.
inline double factor_bytes(double unknowns) { return 30 * unknowns * std::log2(unknowns + 2); }

/// The equations for the lines of a tide. Single precision resolves a thousandth of a millimetre.
class TidalFlow final : public LineSystem<float> {
 public:
  TidalFlow(const Basin& basin, Timers& timers);

  [[nodiscard]] const Basin& basin() const { return basin_; }
  [[nodiscard]] const LineRows& rows() const { return rows_; }
  /// As from Forcing::values, but without the tide.
  [[nodiscard]] const Load& steady_load() const { return steady_load_; }

  [[nodiscard]] const Communicator& comm() const override { return basin_.ranks.space; }
  [[nodiscard]] ConstValues mass() const override { return rows_.mass(); }
  void set_lines(const LineSet& lines) override;
  void find_terms(const TrialState<float>& x, float* f) override;
  MeanJacobian average_jacobian(const float* x) override;
  bool lower_damping() override;

  /// Switches to or from CoefficientStore::simplified.
  void simplify(bool simple) { is_simple_ = simple; }
  /// As Basin::find_dry_cell, over all samples. Collective, like the next.
  [[nodiscard]] std::string find_dry_cell(const float* x);
  /// For each of `count` sums of fluxes, the amplitudes of all lines.
  [[nodiscard]] std::vector<std::complex<double>> sum_fluxes(const float* x,
                                                             const std::vector<FluxFace>& faces,
                                                             int count);

 private:
  [[nodiscard]] Water water_of(const CoefficientStore& store) const {
    return is_simple_ ? store.simplified() : store.water();
  }
  [[nodiscard]] Samples sample(const TrialState<float>& x, const SampleTile& tile);

  const Basin& basin_;
  Timers& timers_;
  std::optional<CoefficientStore> damped_;  ///< For the preconditioner, if it needs its own.
  bool is_simple_ = false;
  Load steady_load_;
  LineRows rows_;
  std::vector<SampleTile> tiles_, damped_tiles_;
  Array<int> river_rows_;
  Values river_terms_;
  int lines_ = 0, samples_ = 0;
  Values flow_, terms_;  ///< The samples of one tile.
  Analysis analysis_;
  /// In 1/s. Little friction needs factors for nearly every line only where waves resonate, so
  /// more is assumed until that proves slow.
  double friction_rate_ = 0, assumed_damping_ = 5e-5;
};

}  // namespace ampotis::detail::shallow_water
