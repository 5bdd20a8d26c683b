#include <algorithm>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/options.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <ampotis/models/common/period_options.hpp>

namespace ampotis::detail::aquifer {
namespace {

void declare_physics(Schema& physics, Options& options) {
  physics
      .add_elevation("Bed", options.bed,
                     "The aquifer's base. Cells without data in a raster are inactive.")
      .required();
  physics.add("Initial Level", options.initial_level, "m",
              "The water table at the start; dry where below the bed or without data. A steady or "
              "periodic run starts from the lowest boundary Level by default.");
  physics.add("Porosity", options.porosity, "", "The specific yield. A steady run needs none.");
  physics.add("Conductivity", options.conductivity, "m/s", "Hydraulic conductivity.").required();
  physics.add("Recharge", options.recharge, "m/s",
              "Where negative, it takes no more than there is.");
  physics.add("Active", options.active, "", "Cells where this is not positive are left out.");
  physics.choose<FaceThickness>(
      "Face Thickness", options.face_thickness,
      {{"Upwind", FaceThickness::upwind}, {"Mean", FaceThickness::mean}},
      "Upwind: the higher level over the higher bed, at the end of the step. Mean: the mean of the "
      "two cells' thicknesses at its start.");
}

void declare_well(Schema& list, Well& well) {
  list.add("Position", well.position, any_number, "m", "{x, y}, or {x} in 1D.").required();
  list.add("Rate", well.rate, "m3/s", "Negative pumps out. May vary with t.").required();
  list.choose<WhenDry>(
      "When Dry", well.when_dry, {{"Stop", WhenDry::stop}, {"Throttle", WhenDry::throttle}},
      "Whether a well that cannot get its water ends the run or takes what comes.");
}

void declare_boundary(Schema& list, Boundary& boundary) {
  declare_place(list, boundary);
  list.add("Level", boundary.level, "m", "At the edge. Below the bed, water seeps out freely.");
  list.add("Flux", boundary.flux, "m2/s", "Inward, for each metre of edge.");
}

void require_steady_forcing(const Options& options) {
  options.recharge.require_steady();
  for (const Well& well : options.wells) well.rate.require_steady();
  for (const Boundary& boundary : options.boundaries) {
    boundary.level.require_steady();
    boundary.flux.require_steady();
  }
}

}  // namespace

void declare(Schema& deck, Options& options) {
  declare_grid(deck, options.grid);
  options.time.declare(deck, TimeSteps::Runs::transient_and_periodic);
  deck.list("Physics", "An unconfined aquifer under Dupuit's assumption.",
            [&](Schema& physics) { declare_physics(physics, options); })
      .required();
  deck.lists("Wells", options.wells, "Each acts on the cell that it stands in.", declare_well);
  deck.lists("Boundaries", options.boundaries,
             "Each has a Level or a Flux; other edges are closed.", declare_boundary);
  deck.list("Solver", "", [&](Schema& solver) {
    declare_newton_options(solver, options.solver);
    declare_period_map(solver, options.periodic);
  });
  declare_output(deck, options.output,
                 [&](Schema& output) { options.time.declare_saving(output); });
}

void check(const Options& options, bool has_start) {
  for (const Field* field :
       {&options.bed, &options.porosity, &options.conductivity, &options.active}) {
    field->require_steady();
  }
  for (const Boundary& boundary : options.boundaries) {
    if (boundary.level.given() == boundary.flux.given()) {
      throw InputError(boundary.entry(), "needs either a Level or a Flux");
    }
  }
  if (options.time.steady()) {
    require_steady_forcing(options);
  } else if (!options.porosity.given()) {
    throw InputError(options.porosity.entry(), "is missing; a run with a Time list needs it");
  }
  if (has_start || options.initial_level.given()) return;
  if (options.time.end) {
    throw InputError(options.initial_level.entry(), "is missing; a transient run needs it");
  }
  const bool has_level =
      std::any_of(options.boundaries.begin(), options.boundaries.end(),
                  [](const Boundary& boundary) { return boundary.level.given(); });
  if (!has_level) {
    throw InputError(options.initial_level.entry(),
                     "is missing; without a Level boundary it decides how much water there is");
  }
}

}  // namespace ampotis::detail::aquifer
