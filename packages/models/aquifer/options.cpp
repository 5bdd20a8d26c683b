#include <algorithm>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/observations.hpp>
#include <ampotis/models/common/layered_probes.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <ampotis/models/common/period_options.hpp>

namespace ampotis::detail::aquifer {
namespace {

void declare_physics(Schema& physics, Options& options) {
  physics.add_elevation("Bed", options.bed,
                        "The aquifer's base. Cells without data in a raster are inactive.");
  physics.add("Initial Level", options.initial_level, "m",
              "The water table at the start; dry where below the bed or without data. A steady or "
              "periodic run starts from the lowest boundary Level by default.");
  physics.add("Porosity", options.porosity, "", "The specific yield. A steady run needs none.");
  physics.add("Conductivity", options.conductivity, "m/s", "Hydraulic conductivity.");
  physics.add("Recharge", options.recharge, "m/s",
              "Where negative, it takes no more than there is.");
  physics.add("Recharge Table", options.recharge_table,
              "In place of Recharge: a CSV file such as time (d), recharge (mm/d). Each rate holds "
              "until the next.");
  physics.add("Active", options.active, "", "Cells where this is not positive are left out.");
  physics.choose<FaceThickness>(
      "Face Thickness", options.face_thickness,
      {{"Upwind", FaceThickness::upwind}, {"Mean", FaceThickness::mean}},
      "Upwind: the higher level over the higher bed, at the end of the step. Mean: the mean of the "
      "two cells' thicknesses at its start.");
}

void declare_well(Schema& list, Well& well) {
  list.add("Position", well.position, any_number, "m", "{x, y}, or {x} in 1D.").required();
  list.add("Rate", well.rate, "m3/s", "Negative pumps out. May vary with t.");
  list.add("Rate Table", well.rate_table,
           "In place of Rate: a CSV file such as time (d), rate (m3/d). The column may have the "
           "well's name. Each rate holds until the next.");
  list.add("Layer", well.layer, at_least(1), "", "Counted from the top.");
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

void read_tables(Options& options, const AquiferFiles& files) {
  for (Well& well : options.wells) {
    const std::string entry = "Wells/" + well.name + "/Rate";
    if (well.rate.given() != well.rate_table.empty())
      throw InputError(entry, well.rate.given() ? "and Rate Table are both given" : "is missing");
    if (well.rate.given()) continue;
    read_schedule(well.rate_table, {as_title(well.name), "rate"}, "m3/s", entry + " Table", files,
                  well.rate, options.switches);
  }
  if (!options.recharge_table.empty()) {
    if (!options.recharge.is_zero())
      throw InputError("Physics/Recharge", "and Recharge Table are both given");
    read_schedule(options.recharge_table, {"recharge", "rate"}, "m/s", "Physics/Recharge Table",
                  files, options.recharge, options.switches);
  }
}

void import_model(Options& options, const AquiferFiles& files) {
  const GridOptions& grid = options.grid;
  const TimeSteps& time = options.time;
  const bool describes_aquifer =
      options.bed.given() || options.conductivity.given() || options.porosity.given() ||
      options.initial_level.given() || !options.recharge.is_zero() || options.layered.any_given() ||
      options.active.constant() != 1.0 || options.face_thickness != FaceThickness::upwind ||
      !options.wells.empty() || !options.boundaries.empty() || !grid.cells.empty() ||
      !grid.x_range.empty() || !grid.y_range.empty() || grid.periodic_x || !time.steady() ||
      time.steps || time.levels || time.second_order() || time.save_every != 1;
  if (describes_aquifer) {
    throw InputError("MODFLOW",
                     "gives the whole model, so the deck may add only a Solver, probes, observed "
                     "heads and a Coordinate System");
  }
  try {
    options.imported = std::make_shared<const LayeredAquifer>(files.modflow(options.modflow_file));
  } catch (const InputError& error) {
    throw InputError("MODFLOW/File", error.cause());
  }
}

void read_files(Options& options, const AquiferFiles& files) {
  read_tables(options, files);
  if (!options.modflow_file.empty()) import_model(options, files);
  read_observations(options, files);
  if (options.imported) return;
  if (options.repeat) throw InputError("MODFLOW/File", "is missing; Repeat needs it");
  if (!options.bed.given()) throw InputError("Physics/Bed", "is missing. The aquifer's base.");
  if (!options.conductivity.given())
    throw InputError("Physics/Conductivity", "is missing. Hydraulic conductivity.");
}

}  // namespace

void declare(Schema& deck, Options& options) {
  declare_grid(deck, options.grid);
  options.time.declare(deck, TimeSteps::Runs::transient_and_periodic);
  deck.list("Physics", "The aquifer, or its top layer. It needs a Bed and a Conductivity.",
            [&](Schema& physics) { declare_physics(physics, options); });
  declare_layered(deck, options.layered);
  deck.list("MODFLOW", "In place of the lists that describe the aquifer.", [&](Schema& modflow) {
    modflow.add("File", options.modflow_file, "The mfsim.nam of a MODFLOW 6 flow model.");
    modflow.add("Repeat", options.repeat, "Finds the state in which its stress periods repeat.");
  });
  deck.lists("Wells", options.wells, "Each acts on the cell that it stands in.", declare_well);
  deck.lists("Boundaries", options.boundaries,
             "Each has a Level or a Flux; other edges are closed.", declare_boundary);
  deck.list("Solver", "", [&](Schema& solver) {
    declare_newton_options(solver, options.solver);
    declare_period_map(solver, options.periodic);
  });
  declare_layered_output(deck, options.output, options.probe_layers, [&](Schema& output) {
    options.time.declare_saving(output);
    output.add(
        "Observed Heads", options.observed,
        "A CSV file with the columns name, x, y and head, and optionally layer and time (d).");
  });
  deck.then([&](const DeckFiles& files) {
    read_files(options, dynamic_cast<const AquiferFiles&>(files));
  });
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
  } else if (!options.porosity.given() && !options.layered.specific_storage.given()) {
    throw InputError(options.porosity.entry(), "is missing; a run with a Time list needs it");
  }
  if (has_start || options.initial_level.given()) return;
  if (options.time.end && !options.layered.steady_start) {
    throw InputError(options.initial_level.entry(), "is missing; a transient run needs it");
  }
  const bool has_level =
      !options.layered.inner_boundaries.empty() || options.layered.land_surface.given() ||
      std::any_of(options.boundaries.begin(), options.boundaries.end(),
                  [](const Boundary& boundary) { return boundary.level.given(); });
  if (!has_level) {
    throw InputError(options.initial_level.entry(),
                     "is missing; without a Level boundary it decides how much water there is");
  }
}

}  // namespace ampotis::detail::aquifer
