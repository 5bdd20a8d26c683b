#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/common/cavitation_options.hpp>
#include <ampotis/models/common/period_options.hpp>
#include <ampotis/models/lubrication/options.hpp>

namespace ampotis::detail::lubrication {
namespace {

void declare_boundary(Schema& list, Boundary& boundary) {
  declare_place(list, boundary);
  list.add("Pressure", boundary.pressure, "Pa", "Above the cavitation pressure.").required();
}

void declare_supply(Schema& list, Supply& supply) {
  list.add("Pressure", supply.pressure, "Pa", "Above the cavitation pressure.").required();
  list.add("X Range", supply.x_range, any_number, "m", "Of a groove; the whole length by default.");
  list.add("Y Range", supply.y_range, any_number, "m", "Of a groove; the whole width by default.");
  list.add("Position", supply.position, any_number, "m", "The centre {x, y} of a hole.");
  list.add("Radius", supply.radius, positive, "m", "Of a hole.");
}

void declare_physics(Schema& list, Options& options) {
  list.add("Film", options.film, "m",
           "The gap between the surfaces; with a Time list it may depend on t. Needed without a "
           "Bearing list.");
  list.add("Viscosity", options.viscosity, "Pa s",
           "Dynamic viscosity. Needed without an Oil list.");
  list.add("Speed", options.given_speed, any_number, "m/s",
           "Of the smooth, sliding surface, along x; either sign. Needed without a Bearing list.");
  list.add("Initial Void Fraction", options.initial_void_fraction, "",
           "With a Time list: from 0 to 1. By default that of the steady film at t = 0.");
}

void declare_journal(Schema& list, JournalOptions& journal) {
  list.add("Position", journal.position, any_number, "m",
           "Moves the journal by {towards x = 0, towards a quarter turn on}; with Load, a first "
           "guess, or the start of an orbit.");
  list.add("Load", journal.load, any_number, "N",
           "The constant force on the journal, on the same axes, that the film must carry.");
  list.add("Varying Load X", journal.varying_x, "N", "With a Time list: in t, added to Load.");
  list.add("Varying Load Y", journal.varying_y, "N", "Likewise.");
  list.add("Unbalance", journal.unbalance, non_negative, "kg m",
           "With a Time list: it turns with the journal, and points along x at t = 0.");
  list.add("Mass", journal.mass, non_negative, "kg",
           "With a Time list: the rotor's share, 0 by default. Its weight belongs in Load.");
}

void declare_sweep(Schema& list, SweepOptions& sweep) {
  list.add("RPM", sweep.rpm, any_number, "1/min",
           "The journal's speeds, of one sign. They replace Bearing/RPM or Physics/Speed.");
  list.add("Load", sweep.load, positive, "N",
           "The sizes that Journal/Load takes; with RPM, one for each speed.");
  list.add("Points", sweep.points, between(2, 10000), "",
           "Spreads this many evenly between the two values of RPM, and of Load.");
}

void demand(bool holds, const std::string& entry, const std::string& cause) {
  if (!holds) throw InputError(entry, cause);
}

void spread_points(std::vector<double>& values, int points, const char* entry) {
  if (values.empty()) return;
  demand(values.size() == 2, entry, "must be {first, last} with Sweep/Points");
  const double first = values[0], last = values[1];
  values.resize(points);
  for (int k = 0; k < points; ++k) values[k] = first + (last - first) * k / (points - 1);
}

void complete_sweep(Options& options) {
  SweepOptions& sweep = options.sweep;
  if (!sweep.given()) return;
  demand(!sweep.rpm.empty() || !sweep.load.empty(), "Sweep", "needs RPM or Load");
  demand(options.time.steady(), "Sweep", "is of steady films, and does not go with a Time list");
  demand(!options.journal.load.empty(), "Journal/Load", "is missing; a Sweep needs it");
  demand(sweep.load.empty() || magnitude(options.journal.steady_load()) > 0, "Journal/Load",
         "must not be zero, since it gives Sweep/Load its direction");
  if (sweep.points) {
    spread_points(sweep.rpm, *sweep.points, "Sweep/RPM");
    spread_points(sweep.load, *sweep.points, "Sweep/Load");
  }
  demand(sweep.rpm.empty() || sweep.load.empty() || sweep.rpm.size() == sweep.load.size(),
         "Sweep/Load", concat("must have one value for each of the ", sweep.rpm.size(), " speeds"));
  for (const double rpm : sweep.rpm) {
    demand(rpm * sweep.rpm.front() > 0, "Sweep/RPM", "must all have one sign, and none be zero");
  }
}

void check_journal_entries(const Options& options) {
  const JournalOptions& journal = options.journal;
  demand(journal.load.empty() || journal.load.size() == 2, "Journal/Load",
         "must have two components");
  demand(journal.position.empty() || journal.position.size() == 2, "Journal/Position",
         "must have two components");
  const bool in_time = !options.time.steady();
  for (const Field& load : {journal.varying_x, journal.varying_y}) {
    demand(in_time || !load.given(), load.entry(), "needs a Time list");
    demand(!load.varies_in_space(), load.entry(), "may depend only on t");
  }
  demand(in_time || !journal.unbalance, "Journal/Unbalance", "needs a Time list");
  demand(in_time || !journal.mass, "Journal/Mass", "needs a Time list");
  demand(journal.given() || !options.bearing.given(), "Journal/Load",
         "is missing; a Bearing needs it, or Journal/Position");
}

void complete_viscosity(Options& options) {
  const OilOptions& oil = options.oil;
  if (!oil.given()) {
    demand(options.viscosity.given(), "Physics/Viscosity", "is missing; give it, or an Oil list");
    return;
  }
  demand(!options.viscosity.given(), "Physics/Viscosity",
         "follows from the Oil list, so leave it out");
  demand(oil.temperature.has_value() != oil.supply_temperature.has_value(), "Oil",
         "needs either the film's Temperature, or Supply Temperature for a heat balance");
  demand(!oil.flow || oil.supply_temperature, "Oil/Flow", "needs Supply Temperature");
  if (oil.supply_temperature) {
    demand(options.time.steady(), "Oil/Supply Temperature",
           "the heat balance needs a steady run; give the Temperature that one finds");
    demand(options.grid.periodic_x, "Oil/Supply Temperature",
           "the heat balance is that of a journal bearing; give Temperature");
  }
  options.viscosity =
      Oil(oil).viscosity(oil.temperature.value_or(oil.supply_temperature.value_or(0)));
  options.viscosity.set_entry("Oil");
}

}  // namespace

void declare_options(Schema& deck, Options& options) {
  declare_grid(deck, options.grid);
  options.time.declare(deck, TimeSteps::Runs::transient_and_periodic);
  deck.list("Physics", "", [&](Schema& list) { declare_physics(list, options); });
  deck.lists("Boundaries", options.boundaries,
             "Edges at a given pressure, which feed a full film. Other edges are closed.",
             declare_boundary);
  deck.lists("Supplies", options.supplies, "Grooves and holes at a given pressure.",
             declare_supply);
  declare_bearing(deck, options.bearing);
  declare_oil(deck, options.oil);
  deck.list("Journal",
            "With a Bearing list or Periodic X. A steady run then gives the stiffness and damping.",
            [&](Schema& list) { declare_journal(list, options.journal); });
  deck.list("Sweep", "Solves for each speed or load in turn, and writes coefficients.csv.",
            [&](Schema& list) { declare_sweep(list, options.sweep); });
  declare_cavitation_solver(deck, options.solver,
                            [&](Schema& solver) { declare_period_map(solver, options.periodic); });
  declare_output(deck, options.output,
                 [&](Schema& output) { options.time.declare_saving(output); });
}

void complete_options(Options& options) {
  check_journal_entries(options);
  complete_sweep(options);
  if (options.bearing.given()) {
    unroll_bearing(options);
  } else {
    demand(options.film.given(), "Physics/Film", "is missing; give the gap, or a Bearing list");
    demand(options.given_speed || !options.sweep.rpm.empty(), "Physics/Speed",
           "is missing; give that of the sliding surface, or a Bearing list");
    options.speed = options.given_speed.value_or(0);
  }
  demand(!options.journal.given() || options.grid.periodic_x, "Journal", "needs Grid/Periodic X");
  demand(options.pads.empty() || options.speed != 0, "Bearing/RPM",
         "must not be zero, for nothing would hold the pads");
  complete_viscosity(options);
  // A balance of forces needs them to more digits than a loosely solved film has.
  if (options.journal.is_free() || !options.pads.empty()) {
    options.solver.tolerance = std::min(options.solver.tolerance, CavitationOptions{}.tolerance);
  }
}

std::vector<Field> driving_fields(const Options& options) {
  std::vector<Field> fields{options.film, options.viscosity};
  for (const Boundary& boundary : options.boundaries) fields.push_back(boundary.pressure);
  for (const Supply& supply : options.supplies) fields.push_back(supply.pressure);
  return fields;
}

}  // namespace ampotis::detail::lubrication
