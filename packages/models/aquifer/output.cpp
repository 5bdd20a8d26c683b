#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/observations.hpp>
#include <ampotis/models/aquifer/output.hpp>
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/common/transient_run.hpp>

namespace ampotis::detail::aquifer {
namespace {

Variable thickness_variable() { return {"thickness", "m", "saturated thickness"}; }

/// `rule(value, bed)` of each active cell; the others have no value.
template <class Rule>
Patch active_patch(const Ground& ground, const ConstValues& values, const Rule& rule) {
  Patch patch{ground.mesh.box(), to_host(values)};
  for (std::size_t i = 0; i < patch.values.size(); ++i) {
    const double bed = ground.host_bed[i];
    patch.values[i] = std::isnan(bed) ? NAN : rule(patch.values[i], bed);
  }
  return patch;
}

Patch active_patch(const Ground& ground, const ConstValues& values) {
  return active_patch(ground, values, [](double value, double /*bed*/) { return value; });
}

/// Has `dry` in dry cells.
Patch level_patch(const Ground& ground, const ConstValues& thickness, double dry = NAN) {
  return active_patch(ground, thickness, [dry](double depth, double bed) {
    return depth > thinnest_film ? depth + bed : dry;
  });
}

Patch wet_patch(const Ground& ground, const ConstValues& thickness) {
  return active_patch(ground, thickness, [](double depth, double /*bed*/) {
    return depth > thinnest_film ? 1.0 : 0.0;
  });
}

Probes probes_on(const Ground& ground, const Patch& pattern, Log& log) {
  const Grid& grid = ground.mesh.grid();
  return {ground.options.output.probes, grid, grid.cells(), pattern, ground.mesh.comm(), log};
}

/// `water`, or the bed if that has no value anywhere.
Patch water_or_bed(const Ground& ground, const Patch& water, Log& log) {
  const auto has_value = [](double value) { return !std::isnan(value); };
  if (ground.mesh.comm().any(std::any_of(water.values.begin(), water.values.end(), has_value))) {
    return water;
  }
  log.warn("the aquifer is dry, so the probes' levels are those of the bed");
  return {ground.mesh.box(), ground.host_bed};
}

/// While all the cells round a probe are dry, its level is that of the bed.
void write_periodic_probes(const Ground& ground, const std::vector<Values>& levels,
                           Patch wet_fraction, Context& context) {
  const std::vector<NamedPoint>& points = ground.options.output.probes;
  if (points.empty()) return;
  Log said_already;
  const Probes active = probes_on(ground, wet_fraction, said_already);
  std::replace(wet_fraction.values.begin(), wet_fraction.values.end(), 0.0, double{NAN});
  const Probes at_times_wet =
      probes_on(ground, water_or_bed(ground, wet_fraction, context.log), context.log);
  const std::vector<double> beds = at_times_wet.sample({ground.mesh.box(), ground.host_bed});
  std::vector<std::vector<double>> level(points.size()), thickness(points.size());
  for (const Values& now : levels) {
    const std::vector<double> wet = at_times_wet.sample(wet_patch(ground, now));
    const std::vector<double> tables = at_times_wet.sample(level_patch(ground, now, 0));
    const std::vector<double> depths = active.sample(active_patch(ground, now));
    for (std::size_t p = 0; p < points.size(); ++p) {
      level[p].push_back(wet[p] > 1e-9 ? tables[p] / wet[p] : beds[p]);
      thickness[p].push_back(depths[p]);
    }
  }
  Summary& series = context.summary["tables"]["series"];
  for (int k = 0; k <= ground.options.time.count(); ++k)
    series["time"].append() = ground.options.time.span(k).begin;
  for (std::size_t p = 0; p < points.size(); ++p) {
    series[series_title(points[p].name)] = level[p];
    series[series_title(points[p].name)].append() = level[p].front();
    Summary& probe = context.summary["probes"][points[p].name];
    summarise_series(level[p], probe["level"], Extremes::sampled);
    summarise_series(thickness[p], probe["thickness"], Extremes::sampled);
  }
}

}  // namespace

void save_fields(const Ground& ground, const ConstValues& thickness, FieldWriter& fields, Axis axis,
                 int index) {
  fields.write({"level", "m", "elevation of the water table"}, level_patch(ground, thickness), axis,
               index);
  fields.write(thickness_variable(), active_patch(ground, thickness), axis, index);
}

void store_fields(const Ground& ground, const ConstValues& thickness, StateWriter& state) {
  const Lattice cells = ground.mesh.grid().cells();
  state.field("level", cells, level_patch(ground, thickness));
  state.field("thickness", cells, active_patch(ground, thickness));
}

Teuchos::RCP<Vector> stored_thickness(const Ground& ground, const StoredRun& start) {
  // The level is the smoother of the two over a rough bed, and holds for another bed too.
  const bool exact = start.resumes();
  std::vector<double> values;
  ground.mesh.comm().together([&] {
    values = start.sample_with_gaps(exact ? "thickness" : "level", ground.mesh.centres(),
                                    starting_level(start, "thickness"));
  });
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = std::fmax(0.0, exact ? values[i] : values[i] - ground.host_bed[i]);
  }
  return ground.mesh.vector(values);
}

void write_probes(const Ground& ground, const ConstValues& thickness, Context& context) {
  const std::vector<NamedPoint>& points = ground.options.output.probes;
  if (points.empty()) return;
  const Patch table = water_or_bed(ground, level_patch(ground, thickness), context.log);
  const Patch depth = active_patch(ground, thickness);
  Log said_already;
  const std::vector<double> levels = probes_on(ground, table, context.log).sample(table);
  const std::vector<double> depths = probes_on(ground, depth, said_already).sample(depth);
  for (std::size_t p = 0; p < points.size(); ++p) {
    context.summary["probes"][points[p].name]["level"] = levels[p];
    context.summary["probes"][points[p].name]["thickness"] = depths[p];
  }
}

void add_to_series(const Ground& ground, const ConstValues& thickness, double time,
                   Summary& summary) {
  const std::vector<NamedPoint>& points = ground.options.output.probes;
  if (points.empty()) return;
  Log said_at_the_end;
  const Patch table = water_or_bed(ground, level_patch(ground, thickness), said_at_the_end);
  const std::vector<double> levels = probes_on(ground, table, said_at_the_end).sample(table);
  Summary& series = summary["tables"]["series"];
  series["time"].append() = time;
  for (std::size_t p = 0; p < points.size(); ++p)
    series[series_title(points[p].name)].append() = levels[p];
}

void warn_of_high_water(const Ground& ground, const Forcing& forcing, const ConstValues& thickness,
                        Log& log) {
  const Communicator& comm = ground.mesh.comm();
  const std::vector<double> at_faces = to_host(forcing.level_depth), depths = to_host(thickness);
  double boundary = -HUGE_VAL, height = 0;
  for (std::size_t f = 0; f < at_faces.size(); ++f)
    boundary = std::max(boundary, at_faces[f] + ground.host_bed[ground.level_faces[f].cell]);
  boundary = comm.max(boundary);
  if (boundary == -HUGE_VAL) return;
  for (std::size_t i = 0; i < depths.size(); ++i) {
    if (depths[i] > height)
      height = std::max(height, std::min(depths[i], depths[i] + ground.host_bed[i] - boundary));
  }
  warn_of_height(comm.max(height), log);
}

void warn_of_height(double height, Log& log) {
  constexpr double doubtful_height = 200;
  if (height < doubtful_height) return;
  log.warn(
      format("the water table stands up to %.0f m above the bed and all boundaries; check the "
             "units of Recharge and Conductivity, or give a Physics/Land Surface",
             height));
}

void write_levels(const Ground& ground, const std::vector<Values>& levels, Context& context,
                  FieldWriter& fields) {
  const TimeSteps& time = ground.options.time;
  Patch wet_fraction{ground.mesh.box(), std::vector<double>(ground.mesh.size(), 0.0)};
  std::vector<double>& share = wet_fraction.values;
  for (int level = 0; level < time.count(); ++level) {
    const std::vector<double> wet = wet_patch(ground, levels[level]).values;
    std::transform(share.begin(), share.end(), wet.begin(), share.begin(), std::plus<>());
    if (level % time.save_every != 0) continue;
    save_fields(ground, levels[level], fields, Axis::time, fields.add_time(time.span(level).begin));
  }
  for (double& value : share) value /= time.count();
  fields.write({"wet_fraction", "1", "share of the period with water"}, wet_fraction);
  write_harmonic_fields(
      thickness_variable(), levels,
      [&](const ConstValues& values) { return active_patch(ground, values); }, fields);
  write_periodic_probes(ground, levels, wet_fraction, context);
}

void write_budget(const Options& options, const Budget& budget, double per, double stored,
                  Context& context) {
  Summary& results = context.summary["results"];
  const double scale = std::max(stored, budget.turnover);
  const double error = budget.error() - (options.time.steady() ? budget.storage_change : 0);
  results["volume_error"] = scale > 0 ? std::abs(error) / scale : 0.0;
  budget.write_totals(results["budget"], per);
  budget.write_parts(options, results, per);
  const char* const unit = options.time.steady()     ? "m3/s"
                           : options.time.periodic() ? "m3 a period"
                                                     : "m3";
  for (std::size_t w = 0; w < options.wells.size(); ++w) {
    if (options.wells[w].when_dry == WhenDry::stop || budget.shortfalls[w] == 0) continue;
    context.log.warn(format("well \"%s\" is throttled, and falls short by %.6g %s",
                            options.wells[w].name.c_str(), budget.shortfalls[w] / per, unit));
  }
}

}  // namespace ampotis::detail::aquifer
