#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/coefficients.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/moving_film.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr double step_load_tolerance = 1e-8;  // Of the run's greatest load.

/// The film at the end of a step, for any position that the journal may have reached by then.
class StepSupport final : public Support {
 public:
  StepSupport(const Options& options, const Mesh& mesh, Film centred, const Past& past, Pair state,
              cavitation::StencilSystem& system)
      : options_(options),
        mesh_(mesh),
        centred_(std::move(centred)),
        past_(past),
        state_(std::move(state)),
        system_(system) {}

  bool solve(Point position) {
    film = displaced(mesh_, centred_, {position});
    assemble_reynolds(mesh_, film, system_, past_.storage);
    CavitationReport last = solve_reynolds(mesh_, film, system_, state_, options_.solver);
    cavitation::add_work(last, report);
    report = last;
    return report.converged;
  }

  [[nodiscard]] Point velocity(Point position) const {
    return (1 / past_.storage.dt) * (position - past_.journal.position);
  }

  std::optional<Point> force(Point position) override {
    if (!solve(position)) return std::nullopt;
    const Point acceleration =
        (1 / past_.storage.dt) * (velocity(position) - past_.journal.velocity);
    return journal_force(mesh_, state_.p) - mass() * acceleration;
  }

  std::optional<PlaneMatrix> stiffness() override {
    LinearisedFilm linearised(mesh_, film, past_.storage, state_, system_, rough_reduction, report);
    const std::optional<PlaneMatrix> k = find_stiffness(linearised);
    if (!k) return std::nullopt;
    return k->plus_diagonal(mass() / (past_.storage.dt * past_.storage.dt));
  }

  [[nodiscard]] double gap(Point position) const override {
    return find_thinnest(mesh_, displaced(mesh_, centred_, {position})).thickness;
  }

  Film film{};
  CavitationReport report;  ///< Of the last solve, with the work of all.

 private:
  [[nodiscard]] double mass() const { return options_.journal.mass.value_or(0); }

  const Options& options_;
  const Mesh& mesh_;
  Film centred_;
  const Past& past_;
  Pair state_;
  cavitation::StencilSystem& system_;
};

/// Where the journal would be if it kept its velocity, as far as it has room.
Point coasted(const Support& support, const JournalMotion& journal, double dt) {
  const double room = support.gap(journal.position);
  if (room <= 0) return {};  // The bearing itself has moved.
  Point way = dt * journal.velocity;
  while (support.gap(journal.position + way) < room / 2) way = 0.5 * way;
  return journal.position + way;
}

void follow_load(const Mesh& mesh, StepSupport& support, const Demand& demand, double dt,
                 JournalMotion& journal) {
  const Balanced found = find_balance(support, coasted(support, journal, dt), demand, {}).balanced;
  journal = {found.position, support.velocity(found.position)};
  if (found.found || !support.report.converged) return;
  support.report.converged = false;
  support.report.failure =
      format(
          "no position of the journal carries the load of %.6g N before the film closes to a "
          "thousandth of the clearance. If it should, take more steps or a finer grid",
          magnitude(demand.load)) +
      blame_a_supply(mesh, demand.load);
}

}  // namespace

Past past_of(double dt, const Remembered& last, const std::optional<Remembered>& earlier) {
  if (!earlier) return {{last.depth, dt}, last.journal};
  constexpr double of_last = 4.0 / 3, of_earlier = -1.0 / 3;
  const Values depth =
      uninitialised<double>("liquid remembered", static_cast<Index>(last.depth.size()));
  combine(depth, of_last, last.depth, of_earlier, earlier->depth);
  return {{depth, 2 * dt / 3},
          {of_last * last.journal.position + of_earlier * earlier->journal.position,
           of_last * last.journal.velocity + of_earlier * earlier->journal.velocity}};
}

MovingFilm::MovingFilm(const Options& options, const SteadyFilm& steady, Point position)
    : options_(options), steady_(steady) {
  const bool is_held = options.journal.given() && !options.journal.is_free();
  for (int step = 0; step < options.time.count(); ++step) {
    const double time = options.time.span(step).end;
    try {
      const Film film = at(time, position);
      if (is_held) require_clearance(mesh(), film, position);
    } catch (const InputError& error) {
      throw InputError(error.entry(), concat(error.cause(), ", when t = ", time, " s"));
    }
    greatest_load_ = std::max(greatest_load_, magnitude(load(time)));
  }
}

Film MovingFilm::at(double time, Point position) const {
  return displaced(mesh(), film_later(mesh(), options_, steady_.film_at({}), time), {position});
}

Point MovingFilm::load(double time) const {
  const JournalOptions& journal = options_.journal;
  const auto value = [time](const Field& part) { return part.given() ? part.at({}, time) : 0; };
  const double spin = options_.speed / mesh().radius();
  return journal.steady_load() + Point{value(journal.varying_x), value(journal.varying_y)} +
         journal.unbalance.value_or(0) * spin * spin * towards(spin * time);
}

std::pair<SolveReport, Film> MovingFilm::step(const Past& past, TimeSpan span, Instant& instant) {
  if (!system_) {
    system_ = std::make_unique<cavitation::StencilSystem>(mesh().lines, options_.solver);
  }
  instant.state = copy_of(instant.state);
  StepSupport support(options_, mesh(), at(span.end, {}), past, instant.state, *system_);
  if (options_.journal.is_free()) {
    follow_load(mesh(), support, {load(span.end), step_load_tolerance * greatest_load_},
                span.length(), instant.journal);
  } else {
    support.solve(instant.journal.position);
  }
  CavitationReport& report = support.report;
  cavitation::add_work(work_, report);
  if (!report.converged) report.failure.insert(0, concat("in the step to t = ", span.end, " s, "));
  return {report, support.film};
}

void MovingFilm::add_to_orbit(double time, const Summary& results, Summary& table) const {
  table["time"].append() = time;
  table["position_x"].append() = results.number("journal/position/0");
  table["position_y"].append() = results.number("journal/position/1");
  table["load_x"].append() = load(time).x;
  table["load_y"].append() = load(time).y;
  table["force_x"].append() = results.number("journal/force/0");
  table["force_y"].append() = results.number("journal/force/1");
  for (const char* name : {"minimum_film", "peak_pressure", "power_loss"}) {
    table[name].append() = results.number(name);
  }
}

}  // namespace ampotis::detail::lubrication
