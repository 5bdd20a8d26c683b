#pragma once

#include <ampotis/models/shallow_water/basin/coefficient_store.hpp>
#include <ampotis/models/shallow_water/basin/forcing.hpp>
#include <ampotis/models/shallow_water/setup/decomposition.hpp>
#include <ampotis/spacetime/detail/layout.hpp>

namespace ampotis::detail::shallow_water {

/// What acts on the water at one time.
struct Load {
  std::vector<double> openings;  ///< As from Forcing::values.
  Values ground;                 ///< A row of slots; empty if the ground does not move.
};

/// The problem in space, checked and divided among the ranks: what every method starts from.
struct Basin {
  /// `settings` must outlive it.
  Basin(const Options& settings, const Communicator& comm, Log& log);
  Basin(const Basin&) = delete;
  Basin& operator=(const Basin&) = delete;

  [[nodiscard]] double cell_area() const { return domain.grid().dx() * domain.grid().dy(); }
  /// For a steady flow, one level of a period far longer than a wave takes to cross the grid.
  [[nodiscard]] SpaceTimeLayout layout(int levels, int stand_in_for = 0) const;
  /// At the end of the step from `time - dt`. Rivers are taken at its middle. Collective.
  [[nodiscard]] Load load_at(double time, double dt = 0) const;
  /// The deck's `Initial Level` in each slot. Collective.
  [[nodiscard]] std::vector<double> initial_level() const;
  /// The mean depth of still water, where there is any.
  [[nodiscard]] double typical_depth() const;
  /// What damps eddies there at slack water, in m2/s.
  [[nodiscard]] double eddy_viscosity() const;
  /// That a wave takes across the grid.
  [[nodiscard]] double crossing_time() const;
  /// In m3, of a row of slots that holds heights of water. Collective over the blocks.
  [[nodiscard]] double volume_of(const double* heights) const;
  /// The ground's motion on the local levels, a row of slots for each; empty if it does not move.
  [[nodiscard]] Values sample_ground(const SpaceTimeLayout& layout) const;
  /// Forcing::values for the local levels, one after another.
  [[nodiscard]] std::vector<double> sample_openings(const SpaceTimeLayout& layout) const;
  /// Where the water is gone in any of the levels in `x`, with what to try; empty if nowhere.
  [[nodiscard]] std::string find_dry_cell(const ConstValues& x) const;

  const Options& options;
  Domain domain;
  Decomposition parts;
  RankGrid ranks;
  std::vector<Box> boxes;  ///< Of each block.
  Block block;
  CoefficientStore coefficients;
  Ground ground;
  Forcing forcing;
  long long unknowns;  ///< In one level.
  double still_volume;
};

}  // namespace ampotis::detail::shallow_water
