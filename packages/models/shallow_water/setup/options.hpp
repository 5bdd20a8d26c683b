#pragma once

#include <ampotis/models/common/probes.hpp>
#include <ampotis/models/shallow_water/setup/boundary_constants.hpp>
#include <ampotis/models/shallow_water/setup/eddies.hpp>
#include <ampotis/models/shallow_water/setup/tide_options.hpp>
#include <ampotis/spacetime/detail/modes/nested_solver.hpp>
#include <ampotis/spacetime/detail/periodic_settings.hpp>
#include <ampotis/spacetime/time_scheme.hpp>

namespace ampotis::detail::shallow_water {

struct TimeOptions {
  std::optional<double> period;
  std::optional<int> levels;
  TimeScheme scheme = TimeScheme::spectral;
  double harmonic_tolerance = 1e-3;
  std::optional<double> end;
  std::optional<Date> start;
  std::optional<int> steps;
  std::optional<double> ramp;
  std::string constituents;

  [[nodiscard]] bool is_spectrum() const { return !constituents.empty(); }
};

struct PhysicsOptions {
  Field bed;
  Field ground_motion = 0;
  Field fringe = 0;
  Field viscosity;  ///< Always given once the deck has been read, like the next.
  std::optional<double> eddy_damping;
  bool may_raise_damping = false;  ///< Whether the deck leaves it open.
  Field linear_drag = 0;
  Field manning = 0;
  Field coriolis;  ///< Always given once the deck has been read.
  bool coriolis_from_latitude = false;
  bool lacks_coriolis = false;  ///< Whether it is 0 merely by default.
  double still_level = 0;       ///< Once the deck has been read, all other heights count from it.
  Field initial_level;
  bool advection = true;
  std::optional<double> advection_fade;
  double minimum_depth = 0;
  std::optional<double> land_above;
  bool drying = false;

  [[nodiscard]] double land_level() const { return land_above.value_or(drying ? HUGE_VAL : 0); }
};

/// Once the deck has been read, positions are in metres, and either `discharge` is given or
/// `elevation`, which then includes the tides of the file.
struct Boundary : BoundaryPlace {
  Field elevation, discharge;
  std::vector<double> line;  ///< x and y by turns; `side` is then where the outside lies.
  std::shared_ptr<const Table> tide_file;
  std::string constituents;
  SeaSources sources;
  bool radiating = false;
  Field velocity;
  std::vector<BoundaryConstant> constants;  ///< With Time/Constituents, `elevation` lacks these.
};

enum class Method { newton, marching };
enum class Preconditioner { direct, nested };

struct SolverOptions {
  Method method = Method::newton;
  std::optional<double> tolerance;
  PeriodicSettings newton;
  Preconditioner preconditioner = Preconditioner::direct;
  Sweeping sweeping = Sweeping::if_slow;
  NestedSettings nested;
  std::vector<int> ranks;
  int maximum_periods = 1000;
  int stability_periods = 0;
  double courant = 0.95;
  std::optional<double> accuracy;

  [[nodiscard]] double wanted_accuracy() const { return accuracy.value_or(0.002); }
};

struct Options {
  GridOptions grid;
  TimeOptions time;
  PhysicsOptions physics;
  std::vector<Boundary> boundaries;
  SolverOptions solver;
  OutputOptions output;
  TideOutput tides;
  int snapshots = 20;
  double wet_depth = 0.01;

  [[nodiscard]] bool is_steady() const { return !time.period && !time.end && !time.is_spectrum(); }
  [[nodiscard]] bool marches() const { return time.end || solver.method == Method::marching; }
};

void declare(Schema& deck, Options& options);
/// Throws InputError for entries that contradict one another.
void check_consistency(const Options& options);

}  // namespace ampotis::detail::shallow_water
