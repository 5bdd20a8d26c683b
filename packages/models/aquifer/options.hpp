#pragma once

#include <ampotis/complementarity/piecewise_linear.hpp>
#include <ampotis/models/aquifer/layered_options.hpp>
#include <ampotis/models/aquifer/schedules.hpp>
#include <ampotis/models/common/probes.hpp>
#include <ampotis/models/common/time_steps.hpp>
#include <ampotis/spacetime/period_map.hpp>

namespace ampotis::detail::aquifer {

enum class FaceThickness { upwind, mean };
enum class WhenDry { stop, throttle };

struct Boundary : BoundaryPlace {
  Field level, flux;
};

struct Well {
  std::string name;
  std::vector<double> position;
  Field rate;
  WhenDry when_dry = WhenDry::stop;
  int layer = 1;
  std::string rate_table = {};

  [[nodiscard]] Point point() const { return {position[0], position.size() > 1 ? position[1] : 0}; }
};

struct Observation {
  std::string probe;
  double time, head;  ///< Without a time, which is NaN, it holds for the end of the run.
};

struct Options {
  GridOptions grid;
  TimeSteps time;
  Field bed, initial_level, porosity, conductivity;
  Field recharge = 0.0;
  Field active = 1.0;
  FaceThickness face_thickness = FaceThickness::upwind;
  std::vector<Well> wells;
  std::vector<Boundary> boundaries;
  PiecewiseLinearOptions solver;
  PeriodMapOptions periodic;
  OutputOptions output;
  std::string recharge_table;
  SwitchTimes switches;

  LayeredOptions layered;
  std::map<std::string, int> probe_layers;
  std::shared_ptr<const Table> observed;
  std::vector<Observation> observations;

  std::string modflow_file;
  bool repeat = false;
  std::shared_ptr<const LayeredAquifer> imported;
};

void declare(Schema& deck, Options& options);
/// Throws InputError for entries that do not go together. A stored start stands in for the
/// Initial Level.
void check(const Options& options, bool has_start);

}  // namespace ampotis::detail::aquifer
