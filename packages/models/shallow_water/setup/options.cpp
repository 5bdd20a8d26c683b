#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/placement.hpp>
#include <ampotis/models/shallow_water/setup/spectrum_options.hpp>

namespace ampotis::detail::shallow_water {
namespace {

void declare_time(Schema& list, TimeOptions& time) {
  list.add("Period", time.period, positive, "s",
           "Asks for the state that repeats with this period.");
  list.add("Constituents", time.constituents,
           "In place of Period: asks for these tides together, such as M2, S2, K1, or for All that "
           "the boundaries have. Their compound tides are added.");
  list.add("Levels", time.levels, between(3, 4096), "",
           "Times in a period; 2k + 1 resolve k harmonics. If left out, as many as Harmonic "
           "Tolerance needs.");
  list.choose<TimeScheme>("Scheme", time.scheme,
                          {{"Spectral", TimeScheme::spectral},
                           {"FD4", TimeScheme::fd4},
                           {"BDF2", TimeScheme::bdf2},
                           {"Backward Euler", TimeScheme::backward_euler}},
                          "The time derivative on those levels.");
  list.add(
      "Harmonic Tolerance", time.harmonic_tolerance, open_unit, "",
      "Without Levels: the size of the last harmonic of the elevation, relative to the largest.");
  list.add("End", time.end, positive, "s", "In place of Period: marches from rest to this time.");
  declare_date(list, "Start", time.start,
               "With End: the date at t = 0, such as 2025-07-01T00:00Z. Tide files then have their "
               "astronomical arguments and nodal factors.");
  list.add("Steps", time.steps, at_least(1), "",
           "Reported steps until End; each is divided as stability needs.");
  list.add(
      "Ramp", time.ramp, non_negative, "s",
      "With End: the time over which the forcing rises; 0 for an abrupt start. If left out, a run "
      "whose sea starts away from the water within starts from the sea's level, or ramps it.");
}

void declare_physics(Schema& list, PhysicsOptions& physics) {
  list.add_elevation("Bed", physics.bed, "Its elevation, upwards.").required();
  list.add("Still Level", physics.still_level, any_number, "m",
           "The level of still water in the bed's datum, in which all other levels are given too. "
           "Tide files and atlases swing about it.");
  list.add("Ground Motion", physics.ground_motion, "m", "Added to the bed; may depend on t.");
  list.add("Fringe", physics.fringe, "1/s", "Damping that absorbs waves near the edges.");
  list.add("Viscosity", physics.viscosity, "m2/s",
           "Horizontal; coasts slip freely. It may be left out.");
  list.add("Eddy Damping", physics.eddy_damping, Interval{0, 1}, "",
           "With Advection and without Drying: eddies feel a viscosity of at least this times the "
           "speed and the cell size. By default 0.25, or 0 if Viscosity is given; and more, with a "
           "warning, if Newton's method fails.");
  list.add("Linear Drag", physics.linear_drag, "1/s", "Friction in proportion to the velocity.");
  list.add("Manning", physics.manning, "s/m^(1/3)", "Manning's n, for quadratic friction.");
  list.add("Coriolis", physics.coriolis, "1/s",
           "f; positive in the north. By default from the latitude if the bed is in degrees, and "
           "else 0.");
  list.add("Coriolis From Latitude", physics.coriolis_from_latitude,
           "Takes f from the latitude on a grid in metres too.");
  list.add("Advection", physics.advection, "Whether momentum is advected.");
  list.add("Advection Fade", physics.advection_fade, non_negative, "m",
           "The distance from open boundaries at which advection is in full. By default 3% of the "
           "grid's longer side, and at least 3 cells.");
  list.add("Minimum Depth", physics.minimum_depth, non_negative, "m",
           "Shallower water is deepened to this.");
  list.add("Land Above", physics.land_above, any_number, "m",
           "Ground at or above this, or without data, is land. By default still water; with "
           "Drying, no limit.");
  list.add("Drying", physics.drying, "Whether cells may run dry and flood again.");
  list.add("Initial Level", physics.initial_level, "m",
           "With End or Drying: the elevation at the start; by default still water.");
}

void declare_boundary(Schema& list, Boundary& boundary) {
  declare_place(list, boundary);
  list.add("Line", boundary.line, any_number, "m",
           "Points {x1, y1, x2, y2, ...} to follow in place of the edge; also in degrees, if the "
           "bed is. The water on its Side is left out.");
  list.add("Elevation", boundary.elevation, "m", "The level at the edge.");
  list.add("Tide File", boundary.tide_file,
           "CSV with amplitudes and phases of named constituents at points along the boundary; "
           "added to Elevation.");
  list.add("Constituents", boundary.constituents,
           "Those to take from it, such as M2, M4; by default all.");
  declare_sea_sources(list, boundary.sources);
  list.add("Radiating", boundary.radiating,
           "Flather's condition: the level is that outside, and waves may leave.");
  list.add("Velocity", boundary.velocity, "m/s",
           "With Radiating: the current outside, inwards; by default 0.");
  list.add("Discharge", boundary.discharge, "m3/s",
           "The total inflow, spread in proportion to the depth; may depend on t.");
}

void declare_solver(Schema& list, SolverOptions& solver) {
  list.choose<Method>(
      "Method", solver.method, {{"Newton", Method::newton}, {"Marching", Method::marching}},
      "For a periodic state: all levels at once, or explicit steps until the flow repeats.");
  list.add("Accuracy", solver.accuracy, positive, "m",
           "With Constituents: how good the level's harmonic constants must be; by default 0.002.");
  list.add("Tolerance", solver.tolerance, open_unit, "",
           "Newton: the residual relative to that at rest; by default 1e-8. Marching: the relative "
           "change over a period; by default 1e-5.");
  list.add("Maximum Iterations", solver.newton.maximum_iterations, at_least(1), "",
           "Newton steps in all.");
  list.choose<Preconditioner>(
      "Preconditioner", solver.preconditioner,
      {{"Direct", Preconditioner::direct}, {"Nested", Preconditioner::nested}},
      "How each mode is solved: by sparse factors, or by the inner GMRES of Arbenz et al.");
  list.choose<Sweeping>(
      "Time Sweep", solver.sweeping,
      {{"Automatic", Sweeping::if_slow}, {"Always", Sweeping::always}, {"Never", Sweeping::never}},
      "An extra stage of the preconditioner, for advection with little viscosity. Automatic adds "
      "it to Direct once GMRES is slow.");
  list.add("Inner Tolerance", solver.nested.tolerance, open_unit, "",
           "Of the nested preconditioner's GMRES.");
  list.add("Maximum Inner Iterations", solver.nested.maximum_iterations, at_least(1), "",
           "Of the same.");
  list.list("Belos", "", [&](Schema& belos) {
    belos.add("Num Blocks", solver.newton.restart, at_least(2), "",
              "The restart length of the outer GMRES; by default from 12 to 40, by memory.");
    belos.add("Maximum Iterations", solver.newton.maximum_linear_iterations, at_least(1), "",
              "For each Newton step.");
  });
  list.add("Decomposition", solver.ranks, at_least(1), "",
           "Ranks along {x, y, t}; by default chosen for the grid.");
  list.add("Maximum Periods", solver.maximum_periods, at_least(2), "", "For Marching.");
  list.add("Courant Number", solver.courant, Interval{0, 1, true}, "",
           "The explicit step, as a fraction of the largest stable one.");
  list.add(
      "Stability Periods", solver.stability_periods, non_negative, "",
      "Marches this long from the periodic state, and reports how far the flow departs from it.");
}

void choose_dissipation(PhysicsOptions& physics) {
  physics.may_raise_damping = physics.advection && !physics.drying && !physics.eddy_damping;
  physics.eddy_damping =
      !physics.advection || physics.drying
          ? 0
          : physics.eddy_damping.value_or(physics.viscosity.given() ? 0 : usual_eddy_damping);
  if (!physics.viscosity.given()) physics.viscosity = 0;
}

}  // namespace

void declare(Schema& deck, Options& options) {
  declare_grid(deck, options.grid);
  deck.list("Time", "Leave it out for a steady flow.",
            [&](Schema& list) { declare_time(list, options.time); });
  deck.list("Physics", "", [&](Schema& list) { declare_physics(list, options.physics); });
  deck.lists("Boundaries", options.boundaries,
             "Edges that are not listed are walls. Of two that overlap, the later holds.",
             declare_boundary);
  deck.list("Solver", "", [&](Schema& list) { declare_solver(list, options.solver); });
  declare_output(deck, options.output, [&](Schema& list) {
    list.add("Snapshots", options.snapshots, at_least(1), "",
             "With End: at most this many steps have their fields written.");
    list.add("Wet Depth", options.wet_depth, positive, "m",
             "With Drying: a cell counts as wet in the output when it is deeper than this.");
    declare_tide_output(list, options.tides);
  });
  deck.then([&](const DeckFiles& files) {
    choose_dissipation(options.physics);
    place_on_earth(options, files);
  });
}

void check_consistency(const Options& options) {
  check_spectrum_options(options);
  const TimeOptions& time = options.time;
  const auto require = [](bool holds, const std::string& entry, const std::string& cause) {
    if (!holds) throw InputError(entry, cause);
  };
  require(!time.period || !time.end, "Time/End",
          "give Period for a periodic state, or End for a transient run, but not both");
  require(time.period || !time.levels, "Time/Levels", "needs a Period");
  require(time.end || !time.steps, "Time/Steps", "needs an End");
  require(time.end || !time.ramp, "Time/Ramp", "needs an End; a periodic state has no start");
  require(!time.end || time.steps, "Time/Steps", "is missing; End needs it");
  require(time.end || options.physics.drying || !options.physics.initial_level.given(),
          "Physics/Initial Level",
          "applies only to a transient run, with Time/End, or with Drying");
  if (options.solver.method == Method::marching) {
    require(!options.is_steady(), "Solver/Method", "Marching needs Time/Period or Time/End");
  }
  require(time.period || options.solver.stability_periods == 0, "Solver/Stability Periods",
          "needs Time/Period");
  if (options.physics.drying) {
    require(!options.is_steady(), "Physics/Drying",
            "needs Time/Period, or Time/End and Steps. For a steady flow give any Period that is "
            "long beside the time in which the flow settles");
    require(time.scheme != TimeScheme::fd4, "Time/Scheme",
            "with Drying the steps are BDF2 or Backward Euler");
    require(options.solver.stability_periods == 0, "Solver/Stability Periods",
            "does not apply with Drying; to see whether the state is stable, use Solver/Method = "
            "Marching");
    require(options.solver.ranks.size() != 3 || options.solver.ranks[2] == 1,
            "Solver/Decomposition", "cannot divide time with Drying");
  }
  for (const Boundary& boundary : options.boundaries) {
    require(boundary.elevation.given() != boundary.discharge.given(), boundary.entry(),
            "needs either an Elevation or a Discharge, or else a Tide File or Radiating");
    require(!boundary.discharge.varies_in_space(), boundary.discharge.entry(),
            "is a total, and may depend only on t");
  }
}

}  // namespace ampotis::detail::shallow_water
