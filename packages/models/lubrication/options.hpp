#pragma once

#include <ampotis/complementarity/cavitation.hpp>
#include <ampotis/models/common/probes.hpp>
#include <ampotis/models/common/time_steps.hpp>
#include <ampotis/models/lubrication/bearing.hpp>
#include <ampotis/models/lubrication/oil.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail::lubrication {

struct Boundary : BoundaryPlace {
  Field pressure;
};

/// A groove, given by its ranges, or a round hole.
struct Supply {
  std::string name;
  Field pressure;
  std::vector<double> x_range, y_range, position;
  std::optional<double> radius;
  std::string bearing_entry = {};  ///< Of a groove that the Bearing list describes.
};

struct JournalOptions {
  std::vector<double> position, load;
  Field varying_x, varying_y;
  std::optional<double> mass, unbalance;

  /// Whether the position follows from the forces.
  [[nodiscard]] bool is_free() const {
    return !load.empty() || varying_x.given() || varying_y.given() || unbalance || mass;
  }
  [[nodiscard]] bool given() const { return !position.empty() || is_free(); }
  [[nodiscard]] Point steady_load() const {
    return load.empty() ? Point{} : Point{load[0], load[1]};
  }
};

struct SweepOptions {
  std::vector<double> rpm, load;
  std::optional<int> points;

  [[nodiscard]] bool given() const { return !rpm.empty() || !load.empty() || points; }
};

struct Options {
  GridOptions grid;
  TimeSteps time;
  Field film, viscosity, initial_void_fraction;
  std::optional<double> given_speed;
  std::vector<Boundary> boundaries;
  std::vector<Supply> supplies;
  BearingOptions bearing;
  OilOptions oil;
  JournalOptions journal;
  SweepOptions sweep;
  CavitationOptions solver;
  PeriodMapOptions periodic;
  OutputOptions output;

  // These follow from the entries, as do the grid, film and sources of a Bearing list.
  double speed = 0;  ///< A sweep over speed sets its own.
  std::vector<Arc> pads;
};

void declare_options(Schema& deck, Options& options);
/// Fills in what follows from the Bearing, Oil and Sweep lists. Throws InputError for entries that
/// are missing or do not go together.
void complete_options(Options& options);
/// The gap, the viscosity and the given pressures.
std::vector<Field> driving_fields(const Options& options);

}  // namespace ampotis::detail::lubrication
