#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/layered/head_maps.hpp>
#include <ampotis/models/aquifer/layered/layered_run.hpp>
#include <ampotis/models/aquifer/layered/record.hpp>
#include <ampotis/models/aquifer/layered/yearly_map.hpp>
#include <ampotis/models/aquifer/output.hpp>
#include <ampotis/models/common/newton_options.hpp>

namespace ampotis::detail::aquifer {
namespace {

/// Inactive cells often hold 1e30, which would swamp a norm.
std::vector<double> starting_heads(const LayeredAquifer& aquifer) {
  std::vector<double> heads = aquifer.start;
  for (std::size_t cell = 0; cell < heads.size(); ++cell) {
    if ((aquifer.kind[cell] & CellKind::active) == 0) heads[cell] = 0;
    if (std::abs(heads[cell]) > 1e20) heads[cell] = aquifer.bottom[cell];
  }
  return heads;
}

void keep_one_cycle(std::vector<FlowStep>& steps, Log& log) {
  const auto is_steady = [](const FlowStep& step) { return step.steady; };
  const auto first = std::find_if_not(steps.begin(), steps.end(), is_steady);
  if (first == steps.end() || std::any_of(first, steps.end(), is_steady)) {
    throw InputError("MODFLOW/Repeat",
                     "a cycle needs transient periods, and no steady one after the first of them");
  }
  if (first == steps.begin()) return;
  log.warn("the steady period at the start is no part of the cycle, and only gives a first guess");
  steps.erase(steps.begin(), first);
}

/// Whether no flow settles the level, so that the cycle depends on the water there is at the start.
bool is_closed(const LayeredAquifer& aquifer, const Options& options) {
  const auto has_level = [](const Boundary& boundary) { return boundary.level.given(); };
  const auto is_given = [](const Stress& one) {
    return one.kind == "RCH" || one.kind == "WEL" || one.kind == "EDGES";
  };
  return std::none_of(options.boundaries.begin(), options.boundaries.end(), has_level) &&
         std::all_of(aquifer.stresses.begin(), aquifer.stresses.end(), is_given);
}

/// The active cells that are joined to no flow that depends on the head.
std::vector<int> cut_off_cells(const LayeredAquifer& aquifer) {
  const LayeredGrid& grid = aquifer.grid;
  std::vector<bool> reached(grid.size(), false);
  std::vector<int> open;
  const auto reach = [&](int cell) {
    if (aquifer.kind[cell] == 0 || reached[cell]) return;
    reached[cell] = true;
    open.push_back(cell);
  };
  for (const Stress& stress : aquifer.stresses) {
    for (const FlowStep& step : aquifer.steps) {
      if (step.number > 0 || stress.kind == "RCH" || stress.kind == "WEL") continue;
      std::vector<Exchange> exchanges;
      stress.list(step, exchanges);
      for (const Exchange& one : exchanges) {
        if (stress.fixes_heads || one.conductance > 0) reach(one.cell);
      }
    }
  }
  while (!open.empty()) {
    const auto [column, row, layer] = grid.place(open.back());
    open.pop_back();
    for (const int way : {-1, 1}) {
      reach(grid.cell({std::clamp(column + way, 0, grid.columns() - 1), row, layer}));
      reach(grid.cell({column, std::clamp(row + way, 0, grid.rows() - 1), layer}));
      reach(grid.cell({column, row, std::clamp(layer + way, 0, grid.layers - 1)}));
    }
  }
  std::vector<int> cells;
  for (int cell = 0; cell < grid.size(); ++cell) {
    if ((aquifer.kind[cell] & CellKind::active) != 0 && !reached[cell]) cells.push_back(cell);
  }
  return cells;
}

void warn_of_closed_parts(const LayeredAquifer& aquifer, Log& log) {
  const std::vector<int> cells = cut_off_cells(aquifer);
  if (cells.empty()) return;
  log.warn(concat(cells.size(), " cells, such as ", aquifer.grid.name(cells[0]),
                  ", are joined to no level, so a steady or periodic run need not keep their "
                  "volume. A transient run does"));
}

/// How far the heads stand above both the bed and the highest level of a boundary.
double height_above_boundaries(const Strata& strata, const Values& heads) {
  double boundary = -HUGE_VAL;
  for (const Exchange& exchange : to_host(strata.exchanges().all)) {
    if (exchange.rate == 0 && exchange.high == HUGE_VAL)
      boundary = std::max(boundary, exchange.level);
  }
  boundary = strata.comm().max(boundary);
  if (boundary == -HUGE_VAL) return 0;
  const LayeredCells cells = strata.cells();
  return strata.comm().max(local_max(
      "height of the water", cells.strip.size(), KOKKOS_LAMBDA(Index i, double& highest) {
        const Index p = i + cells.strip.slab();
        if (cells.is_free(p)) highest = fmax(highest, heads(p) - fmax(boundary, cells.bottom(p)));
      }));
}

}  // namespace

LayeredRun::LayeredRun(const LayeredAquifer& aquifer, const Options& options, Context& context)
    : options_(options),
      strata_(aquifer, context.comm),
      gauges_(aquifer, options, context.log),
      start_(strata_.padded(starting_heads(aquifer))),
      steps_(aquifer.steps) {
  if (repeats()) keep_one_cycle(steps_, context.log);
  strata_.set_step(aquifer.steps.front(), start_);
  if (repeats() ? !is_closed(aquifer, options) : steps_.front().steady)
    warn_of_closed_parts(aquifer, context.log);
}

ProblemSize LayeredRun::size() const {
  const std::vector<int>& kinds = strata_.aquifer().kind;
  const double for_each_cell = (repeats() ? 900 : 600) + 80.0 * strata_.comm().size();
  return {std::count_if(kinds.begin(), kinds.end(),
                        [](int kind) { return (kind & CellKind::active) != 0; }),
          for_each_cell * static_cast<double>(kinds.size())};
}

SolveReport LayeredRun::solve(Context& context, FieldWriter& fields) {
  HeadSolver solver(strata_, options_.solver);
  const Teuchos::RCP<Vector> heads = make_vector(make_map(context.comm, strata_.strip().size()));
  Kokkos::deep_copy(write_values(*heads), strata_.strip().own(start_));
  if (!repeats()) return march(solver, *heads, context, fields);

  SolveReport report = find_cycle(solver, *heads, context);
  Kokkos::deep_copy(strata_.strip().own(start_), read_values(*heads));
  const SolveReport shown = march(solver, *heads, context, fields);
  if (report.converged) add_step(report, shown);
  return report;
}

SolveReport LayeredRun::find_cycle(HeadSolver& solver, Vector& heads, Context& context) {
  const Timers::Scope scope(context.timers, "search for the cycle");
  SolveReport report;
  for (const FlowStep& step : strata_.aquifer().steps) {
    if (!step.steady) break;
    add_step(report, solver.advance(step, heads));
  }
  PeriodMapOptions options = options_.periodic;
  // Extrapolated heads would not keep its volume.
  if (is_closed(strata_.aquifer(), options_)) options.method = PeriodMapOptions::Method::marching;
  options.least_size = std::sqrt(static_cast<double>(size().unknowns));
  options.monitor = [&](int periods, double residual, const Vector& /*end*/) {
    context.log.line(format("period %d: change %.3e", periods, residual));
  };
  YearlyMap map(strata_, solver, steps_);
  const PeriodMapReport found = solve_period_map(map, heads, options);
  add_step(report, found);
  context.summary["results"]["periods"] = found.periods + 1;  // The last is for the results.
  context.summary["results"]["period"] = steps_.back().end - steps_.front().begin;
  return report;
}

SolveReport LayeredRun::march(HeadSolver& solver, Vector& heads, Context& context,
                              FieldWriter& fields) {
  HeadMaps maps(strata_, fields);
  FlowRecord record(strata_, gauges_, context);
  if (!steps_.front().steady) record.add_heads(steps_.front().begin, start_);
  const bool has_time_axis = steps_.size() > 1 || !steps_.front().steady;
  SolveReport run;
  for (const FlowStep& step : steps_) {
    const Timers::Scope scope(context.timers, "time steps");
    const SolveReport report = solver.advance(step, heads);
    add_step(run, report);
    if (!run.converged) {
      if (!has_time_axis) maps.save(step, solver.heads(), false);
      break;
    }
    const StepFlows flows = measure_flows(strata_, solver.step(), solver.heads());
    record.add_heads(step.end, solver.heads());
    record.add_step(step, report, flows);
    if (step.saved || repeats()) maps.save(step, solver.heads(), has_time_axis);
    if (!flows.starved.empty()) {
      run.converged = false;
      run.failure = concat(join(flows.starved, ", "), " runs dry by t = ", step.end,
                           " s; lower its Rate, or set its When Dry to Throttle");
      break;
    }
    report_fraction(static_cast<double>(&step - steps_.data() + 1) /
                    static_cast<double>(steps_.size()));
  }
  record.finish(repeats() && run.converged);
  const LayeredOptions& given = options_.layered;
  if (run.converged && !options_.imported && !given.top.given() && !given.land_surface.given())
    warn_of_height(height_above_boundaries(strata_, solver.heads()), context.log);
  return run;
}

}  // namespace ampotis::detail::aquifer
