#pragma once

#include <ampotis/complementarity/cavitation.hpp>
#include <ampotis/models/common/probes.hpp>
#include <ampotis/models/common/time_steps.hpp>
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
};

struct JournalOptions {
  std::vector<double> position, load;

  [[nodiscard]] bool given() const { return !position.empty() || !load.empty(); }
};

struct Options {
  GridOptions grid;
  TimeSteps time;
  Field film, viscosity, initial_void_fraction;
  double speed = 0;
  std::vector<Boundary> boundaries;
  std::vector<Supply> supplies;
  JournalOptions journal;
  CavitationOptions solver;
  PeriodMapOptions periodic;
  OutputOptions output;
};

void declare_options(Schema& deck, Options& options);
/// The gap, the viscosity and the given pressures.
std::vector<Field> driving_fields(const Options& options);

}  // namespace ampotis::detail::lubrication
