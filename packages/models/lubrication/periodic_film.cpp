// The pressure follows at once from the gap and the liquid in it, so the state is the depth of
// liquid, and the motion of a journal that follows its load: at t = 0, and under BDF2 also a step
// earlier.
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
  PeriodicFilm(const Options& options, MovingFilm& moving, const Instant& guess, Context& context)
      : PeriodicCycle(options.time, context),
        options_(options),
        moving_(moving),
        mesh_(moving.mesh()),
        nodes_(mesh_.lines.size()),
        parts_(time_.second_order() ? 2 : 1),
        levels_(time_.count(), guess),
        least_void_(zeros<double>("least void", nodes_)) {}

  SolveReport solve(FieldWriter& fields) {
    const auto state = make_vector(make_map(context_.comm, parts_ * (nodes_ + motion_size())));
    const Instant guess = levels_[0];
    for (int back = 0; back < parts_; ++back) {
      const Film film = film_before(back, guess.journal.position);
      put({liquid_depth(mesh_, film, guess.state.r), guess.journal}, back, *state);
    }
    PeriodMapOptions settings = options_.periodic;
    settings.least_size = norm(context_.comm, gap_before(0, guess.journal.position));
    SolveReport report = find(*state, settings);
    if (!complete()) {
      save_fields(mesh_, film_of(0), levels_[0].state, fields, Axis::time, fields.add_time(0));
      return report;
    }
    write_fields(fields);
    write_figures(*state);
    return report;
  }

  void project(const Vector& reached, Vector& state) override {
    for (int back = 0; back < parts_; ++back) {
      const Point position = motion_in(state, back).position;
      if (is_too_near_the_wall(back, position, motion_in(reached, back).position)) {
        return Kokkos::deep_copy(write_values(state), read_values(reached));
      }
      keep_within_gap(gap_before(back, position), part(read_values(reached), back),
                      part(write_values(state), back));
    }
  }

  /// Without sliding, a node that is never full can only gain liquid, and a source with pressure
  /// feeds such nodes one after another, for many periods, until each is full at some time.
  bool correct(const Vector& /*start*/, Vector& end) override {
    if (options_.speed != 0 || !fed_ || options_.journal.is_free()) return false;
    for (int back = 0; back < parts_; ++back) {
      const Values depth = part(write_values(end), back);
      combine(depth, 1, depth, 1, least_void_);
    }
    return true;
  }

 private:
  template <class T>
  [[nodiscard]] Array<T> part(const Array<T>& state, int back) const {
    return slice(state, back * nodes_, nodes_);
  }
  /// The root holds the journal's motion, after the depths.
  [[nodiscard]] Index motion_size() const {
    return options_.journal.is_free() && context_.comm.is_root() ? 4 : 0;
  }
  template <class T>
  [[nodiscard]] Array<T> motion_part(const Array<T>& state, int back) const {
    return slice(state, parts_ * nodes_ + back * motion_size(), motion_size());
  }
  /// In the state's norm, a move of the journal weighs like that change of depth at all nodes.
  [[nodiscard]] JournalMotion weighed(const JournalMotion& motion, double power) const {
    const double by_length = std::sqrt(static_cast<double>(mesh_.nodes.size()));
    const bool has_inertia = options_.journal.mass.value_or(0) > 0;
    const double time = has_inertia ? *time_.period / (2 * pi) : time_.span(0).length();
    return {std::pow(by_length, power) * motion.position,
            std::pow(by_length * time, power) * motion.velocity};
  }

  [[nodiscard]] JournalMotion motion_in(const Vector& state, int back) const {
    if (!options_.journal.is_free()) return levels_[0].journal;
    const std::vector<double> own = to_host(motion_part(read_values(state), back));
    return weighed(JournalMotion::of(context_.comm.all_gather(own)), -1);
  }

  [[nodiscard]] Remembered take(const Vector& state, int back) const {
    const Values depth = uninitialised<double>("start", nodes_);
    Kokkos::deep_copy(depth, part(read_values(state), back));
    return {depth, motion_in(state, back)};
  }

  void put(const Remembered& remembered, int back, Vector& state) const {
    Kokkos::deep_copy(part(write_values(state), back), remembered.depth);
    if (motion_size() == 0) return;
    Kokkos::deep_copy(motion_part(write_values(state), back),
                      to_device("journal", weighed(remembered.journal, 1).numbers()));
  }

  /// Level 0 is the end of the last step.
  [[nodiscard]] double time_of(int level) const {
    return level == 0 ? *time_.period : time_.span(level).begin;
  }
  [[nodiscard]] Film film_of(int level) const {
    return moving_.at(time_of(level), levels_[level].journal.position);
  }
  [[nodiscard]] Film film_before(int back, Point position) const {
    return moving_.at(time_of(back == 0 ? 0 : time_.count() - 1), position);
  }
  [[nodiscard]] Values gap_before(int back, Point position) const {
    return mesh_.lines.owned(film_before(back, position).thickness.node);
  }
  [[nodiscard]] bool is_too_near_the_wall(int back, Point position, Point reached) const {
    const auto thinnest = [&](Point at) {
      return find_thinnest(mesh_, film_before(back, at)).thickness;
    };
    return options_.journal.is_free() && thinnest(position) < thinnest(reached) / 4;
  }
  [[nodiscard]] int after(int level) const { return (level + 1) % time_.count(); }

  void begin_period(const Vector& start) override {
    Kokkos::deep_copy(least_void_, HUGE_VAL);
    last_ = take(start, 0);
    if (time_.second_order()) earlier_ = take(start, 1);
  }

  [[nodiscard]] Past past() const { return past_of(time_.span(0).length(), last_, earlier_); }

  void arrive(const Film& film, const Instant& instant) {
    if (time_.second_order()) earlier_ = last_;
    last_ = {liquid_depth(mesh_, film, instant.state.r), instant.journal};
  }

  SolveReport take_step(int level) override {
    Instant next{levels_[level].state, last_.journal};
    const auto [report, film] = moving_.step(past(), time_.span(level), next);
    if (!report.converged) return report;
    levels_[after(level)] = next;
    lower_to_void_depth(mesh_.lines.owned(film.thickness.node), next.state.r, least_void_);
    fed_ = fed_ || norm(context_.comm, mesh_.lines.owned(film.given_pressure)) > 0;
    arrive(film, next);
    return report;
  }

  void end_period(Vector& end) override {
    put(last_, 0, end);
    if (earlier_) put(*earlier_, 1, end);
  }

  void store(const Vector& start, StateWriter& writer) const override {
    const auto [depth, journal] = take(start, 0);
    store_state(mesh_, {levels_[0].state.p, voids_of(gap_before(0, journal.position), depth)},
                writer);
    if (options_.journal.is_free()) writer.numbers("journal", journal.numbers());
  }

  void write_fields(FieldWriter& fields) {
    const std::vector<NamedPoint>& points = options_.output.probes;
    const Probes probes = node_probes(mesh_, options_.output, context_.log);
    std::vector<OutputField> now;
    std::vector<std::vector<double>> probed;
    std::vector<Values> pressures;
    for (int level = 0; level < time_.count(); ++level) {
      now = output_fields(mesh_, film_of(level), levels_[level].state);
      probed.resize(now.size() * points.size());
      const bool saved = level % time_.save_every == 0;
      const int index = saved ? fields.add_time(time_.span(level).begin) : -1;
      auto series = probed.begin();
      for (const auto& [variable, values] : now) {
        const Patch patch = node_patch(mesh_, values);
        if (saved) fields.write(variable, patch, Axis::time, index);
        for (const double value : probes.sample(patch)) (series++)->push_back(value);
      }
      pressures.push_back(levels_[level].state.p);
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
      const Instant& instant = levels_[after(level)];
      Summary& results = figures[after(level)];
      summarise_film(mesh_, film, instant.state, past().storage, moving_.reference_flow(), results);
      summarise_journal(options_, mesh_, film, instant.state, instant.journal.position, results);
      arrive(film, instant);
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
      results["journal"]["side_flow"] = summarise("journal/side_flow", cycle["side_flow"]);
    }
    if (!options_.journal.is_free()) return;
    results["journal"]["position"] =
        std::vector{summarise("journal/position/0", cycle["position_x"]),
                    summarise("journal/position/1", cycle["position_y"])};
    for (int level = 0; level < time_.count(); ++level) {
      moving_.add_to_orbit(time_.span(level).begin, figures[level],
                           context_.summary["tables"]["orbit"]);
    }
  }

  const Options& options_;
  MovingFilm& moving_;
  const Mesh& mesh_;
  Index nodes_;
  int parts_;                    ///< The times that the state holds.
  std::vector<Instant> levels_;  ///< Of the last period.
  Values least_void_;            ///< The least depth without liquid in it.
  bool fed_ = false;             ///< Whether any source has had a pressure.
  Remembered last_;
  std::optional<Remembered> earlier_;
};

}  // namespace

SolveReport run_periodic(const Options& options, MovingFilm& film, const Instant& first,
                         Context& context, FieldWriter& fields) {
  return PeriodicFilm(options, film, first, context).solve(fields);
}

}  // namespace ampotis::detail::lubrication
