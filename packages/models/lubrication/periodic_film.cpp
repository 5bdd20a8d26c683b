// The pressure follows at once from the gap and the liquid in it, so the state is the depth of
// liquid alone: at t = 0, and under BDF2 also a step earlier.
#include <ampotis/models/common/periodic_cycle.hpp>
#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/results.hpp>
#include <ampotis/models/lubrication/runs_in_time.hpp>

namespace ampotis::detail::lubrication {
namespace {

/// BDF2 may itself reach a depth a little below zero, which must then stay within reach.
void keep_within_gap(const ConstValues& gap, const ConstValues& reached, const Values& depth) {
  for_each(
      "keep the liquid within the gap", static_cast<Index>(depth.size()),
      KOKKOS_LAMBDA(Index k) { depth(k) = fmin(gap(k), fmax(depth(k), fmin(reached(k), 0.0))); });
}

Values voids_of(const ConstValues& gap, const ConstValues& depth) {
  Values voids = uninitialised<double>("void fraction", static_cast<Index>(depth.size()));
  for_each(
      "void fraction of a depth", static_cast<Index>(depth.size()),
      KOKKOS_LAMBDA(Index k) { voids(k) = fmax(1 - depth(k) / gap(k), 0.0); });
  return voids;
}

void lower_to_void_depth(const ConstValues& gap, const ConstValues& r, const Values& least) {
  for_each(
      "least void", static_cast<Index>(least.size()),
      KOKKOS_LAMBDA(Index k) { least(k) = fmin(least(k), gap(k) * r(k)); });
}

class PeriodicFilm final : public PeriodicCycle {
 public:
  PeriodicFilm(const Options& options, MovingFilm& moving, const Pair& guess, Context& context)
      : PeriodicCycle(options.time, context),
        options_(options),
        moving_(moving),
        mesh_(moving.mesh()),
        nodes_(mesh_.lines.size()),
        levels_(time_.count(), guess),
        least_void_(zeros<double>("least void", nodes_)) {
    for (int back = 0; back < (time_.second_order() ? 2 : 1); ++back) {
      gaps_.push_back(mesh_.lines.owned(film_of(back == 0 ? 0 : time_.count() - 1).thickness.node));
    }
  }

  SolveReport solve(FieldWriter& fields) {
    const auto state =
        make_vector(make_map(context_.comm, static_cast<Index>(gaps_.size()) * nodes_));
    for (std::size_t back = 0; back < gaps_.size(); ++back) {
      const Film film = film_of(back == 0 ? 0 : time_.count() - 1);
      Kokkos::deep_copy(part(write_values(*state), back), liquid_depth(mesh_, film, levels_[0].r));
    }
    PeriodMapOptions settings = options_.periodic;
    settings.least_size = norm(context_.comm, gaps_[0]);
    SolveReport report = find(*state, settings);
    if (!complete()) {
      save_fields(mesh_, film_of(0), levels_[0], fields, Axis::time, fields.add_time(0));
      return report;
    }
    write_fields(fields);
    write_figures(*state);
    return report;
  }

  void project(const Vector& reached, Vector& state) override {
    for (std::size_t back = 0; back < gaps_.size(); ++back) {
      keep_within_gap(gaps_[back], part(read_values(reached), back),
                      part(write_values(state), back));
    }
  }

  /// Without sliding, a node that is never full can only gain liquid, and a source with pressure
  /// feeds such nodes one after another, for many periods, until each is full at some time.
  bool correct(const Vector& /*start*/, Vector& end) override {
    if (options_.speed != 0 || !fed_) return false;
    for (std::size_t back = 0; back < gaps_.size(); ++back) {
      const Values depth = part(write_values(end), back);
      combine(depth, 1, depth, 1, least_void_);
    }
    return true;
  }

 private:
  template <class T>
  [[nodiscard]] Array<T> part(const Array<T>& state, std::size_t back) const {
    return slice(state, static_cast<Index>(back) * nodes_, nodes_);
  }
  /// Level 0 is the end of the last step.
  [[nodiscard]] Film film_of(int level) const {
    return moving_.at(level == 0 ? *time_.period : time_.span(level).begin);
  }
  [[nodiscard]] int after(int level) const { return (level + 1) % time_.count(); }

  void begin_period(const Vector& start) override {
    const Values copy = uninitialised<double>("start", static_cast<Index>(gaps_.size()) * nodes_);
    Kokkos::deep_copy(copy, read_values(start));
    Kokkos::deep_copy(least_void_, HUGE_VAL);
    depth_ = part(copy, 0);
    if (time_.second_order()) earlier_depth_ = part(copy, 1);
  }

  /// Of the step from the present depth.
  [[nodiscard]] Storage storage() const {
    const double dt = time_.span(0).length();
    if (!time_.second_order()) return {depth_, dt};
    const Values before = uninitialised<double>("liquid remembered", nodes_);
    combine(before, 4.0 / 3, depth_, -1.0 / 3, earlier_depth_);
    return {before, 2 * dt / 3};
  }

  void arrive(const Film& film, const Pair& state) {
    earlier_depth_ = std::exchange(depth_, liquid_depth(mesh_, film, state.r));
  }

  SolveReport take_step(int level) override {
    const Film film = film_of(after(level));
    const Pair next = copy_of(levels_[level]);
    SolveReport report = moving_.step(film, storage(), next, time_.span(level).end);
    if (!report.converged) return report;
    levels_[after(level)] = next;
    lower_to_void_depth(mesh_.lines.owned(film.thickness.node), next.r, least_void_);
    fed_ = fed_ || norm(context_.comm, mesh_.lines.owned(film.given_pressure)) > 0;
    arrive(film, next);
    return report;
  }

  void end_period(Vector& end) override {
    Kokkos::deep_copy(part(write_values(end), 0), depth_);
    if (time_.second_order()) Kokkos::deep_copy(part(write_values(end), 1), earlier_depth_);
  }

  void store(const Vector& start, StateWriter& writer) const override {
    store_state(mesh_, {levels_[0].p, voids_of(gaps_[0], part(read_values(start), 0))}, writer);
  }

  void write_fields(FieldWriter& fields) {
    const std::vector<NamedPoint>& points = options_.output.probes;
    const Probes probes = node_probes(mesh_, options_.output, context_.log);
    std::vector<OutputField> now;
    std::vector<std::vector<double>> probed;
    std::vector<Values> pressures;
    for (int level = 0; level < time_.count(); ++level) {
      now = output_fields(mesh_, film_of(level), levels_[level]);
      probed.resize(now.size() * points.size());
      const bool saved = level % time_.save_every == 0;
      const int index = saved ? fields.add_time(time_.span(level).begin) : -1;
      auto series = probed.begin();
      for (const auto& [variable, values] : now) {
        const Patch patch = node_patch(mesh_, values);
        if (saved) fields.write(variable, patch, Axis::time, index);
        for (const double value : probes.sample(patch)) (series++)->push_back(value);
      }
      pressures.push_back(levels_[level].p);
    }
    for (std::size_t k = 0; k < probed.size(); ++k) {
      Summary& probe = context_.summary["probes"][points[k % points.size()].name];
      summarise_series(probed[k], probe[now[k / points.size()].variable.name], Extremes::sampled);
    }
    write_harmonic_fields(
        now.front().variable, pressures,
        [&](const ConstValues& values) { return node_patch(mesh_, values); }, fields);
  }

  /// What `summarise_film` says of each level.
  [[nodiscard]] std::vector<Summary> level_figures(const Vector& start) {
    std::vector<Summary> figures(time_.count());
    begin_period(start);
    for (int level = 0; level < time_.count(); ++level) {
      const Film film = film_of(after(level));
      const Pair& state = levels_[after(level)];
      Summary& results = figures[after(level)];
      summarise_film(mesh_, film, state, storage(), moving_.reference_flow(), results);
      summarise_journal(mesh_, film, state, moving_.position(), results);
      arrive(film, state);
    }
    return figures;
  }

  void write_figures(const Vector& start) {
    std::vector<Summary> figures = level_figures(start);
    Summary& results = context_.summary["results"];
    const auto summarise = [&](const std::string& path, Summary& series) {
      std::vector<double> samples;
      samples.reserve(figures.size());
      for (const Summary& level : figures) samples.push_back(level.number(path));
      summarise_series(samples, series, Extremes::sampled);
      return series.number("mean");
    };
    for (const char* name : figures_in_time) results[name] = 0;  // So that they come first.
    Summary& cycle = results["cycle"];
    for (const char* name : figures_in_time) results[name] = summarise(name, cycle[name]);
    results["peak_pressure"] = cycle.number("peak_pressure/max");
    results["peak_void_fraction"] = cycle.number("peak_void_fraction/max");
    results["minimum_film"] = cycle.number("minimum_film/min");
    const double unbalanced =
        *time_.period * (results.number("inflow") - results.number("outflow"));
    results["volume_error"] = std::abs(unbalanced) / cycle.number("volume/max");
    for (const Source& source : mesh_.sources) {
      const std::string kind = source.on_edge ? "boundaries" : "supplies";
      for (const char* flow : {"inflow", "outflow"}) {
        double sum = 0;
        for (Summary& level : figures) sum += level[kind][source.name].number(flow);
        results[kind][source.name][flow] = sum / time_.count();
      }
    }
    if (mesh_.grid.periodic_x) {
      results["journal"]["force"] = std::vector{summarise("journal/force/0", cycle["force_x"]),
                                                summarise("journal/force/1", cycle["force_y"])};
      results["journal"]["torque"] = summarise("journal/torque", cycle["torque"]);
    }
  }

  const Options& options_;
  MovingFilm& moving_;
  const Mesh& mesh_;
  Index nodes_;
  std::vector<Values> gaps_;  ///< For each part of the state.
  std::vector<Pair> levels_;  ///< Of the last period.
  Values least_void_;         ///< The least depth without liquid in it.
  bool fed_ = false;          ///< Whether any source has had a pressure.
  ConstValues depth_, earlier_depth_;
};

}  // namespace

SolveReport run_periodic(const Options& options, MovingFilm& film, const Pair& state,
                         Context& context, FieldWriter& fields) {
  return PeriodicFilm(options, film, state, context).solve(fields);
}

}  // namespace ampotis::detail::lubrication
