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

}  // namespace

void declare_options(Schema& deck, Options& options) {
  declare_grid(deck, options.grid);
  options.time.declare(deck, TimeSteps::Runs::transient_and_periodic);
  deck.list("Physics", "",
            [&](Schema& physics) {
              physics
                  .add("Film", options.film, "m",
                       "The gap between the surfaces. With a Time list it may depend on t.")
                  .required();
              physics.add("Viscosity", options.viscosity, "Pa s", "Dynamic viscosity.").required();
              physics
                  .add("Speed", options.speed, any_number, "m/s",
                       "Of the smooth, sliding surface, along x; either sign.")
                  .required();
              physics.add(
                  "Initial Void Fraction", options.initial_void_fraction, "",
                  "With a Time list: from 0 to 1. By default that of the steady film at t = 0.");
            })
      .required();
  deck.lists("Boundaries", options.boundaries,
             "Edges at a given pressure, which feed a full film. Other edges are closed.",
             declare_boundary);
  deck.lists("Supplies", options.supplies, "Grooves and holes at a given pressure.",
             declare_supply);
  deck.list("Journal", "With Periodic X. Either entry also asks for the stiffness coefficients.",
            [&](Schema& journal) {
              journal.add("Position", options.journal.position, any_number, "m",
                          "Moves the journal by {towards x = 0, towards a quarter turn on}; with "
                          "Load, a first guess.");
              journal.add("Load", options.journal.load, any_number, "N",
                          "The force on the journal, on the same axes, that the film must carry.");
            });
  declare_cavitation_solver(deck, options.solver,
                            [&](Schema& solver) { declare_period_map(solver, options.periodic); });
  declare_output(deck, options.output,
                 [&](Schema& output) { options.time.declare_saving(output); });
}

std::vector<Field> driving_fields(const Options& options) {
  std::vector<Field> fields{options.film, options.viscosity};
  for (const Boundary& boundary : options.boundaries) fields.push_back(boundary.pressure);
  for (const Supply& supply : options.supplies) fields.push_back(supply.pressure);
  return fields;
}

}  // namespace ampotis::detail::lubrication
