#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/cavitation_options.hpp>
#include <ampotis/models/lubrication/bearing_results.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/output.hpp>
#include <ampotis/models/lubrication/results.hpp>
#include <ampotis/models/lubrication/steady_run.hpp>

namespace ampotis::detail::lubrication {
namespace {

std::vector<Duty> duties_of(const Options& options, double radius) {
  const SweepOptions& sweep = options.sweep;
  const Point load = options.journal.steady_load();
  std::vector<Duty> duties(std::max<std::size_t>({1, sweep.rpm.size(), sweep.load.size()}));
  for (std::size_t k = 0; k < duties.size(); ++k) {
    duties[k].speed = sweep.rpm.empty() ? options.speed : sweep.rpm[k] * one_rpm * radius;
    if (!options.journal.is_free()) continue;
    duties[k].load = sweep.load.empty() ? load : sweep.load[k] / magnitude(load) * load;
  }
  return duties;
}

/// The points of a sweep so far, from which the next is guessed.
class Locus {
 public:
  void add(const Duty& duty, const WorkingPoint& point) {
    constexpr std::size_t remembered = 4;
    if (known_.size() == remembered) known_.pop_back();
    known_.insert(known_.begin(), {abscissa(duty), point});
  }

  /// A polynomial through the last points, as far as they lead evenly towards this one.
  [[nodiscard]] WorkingPoint guess(const Duty& duty, const SteadyFilm& film,
                                   const WorkingPoint& first) const {
    if (known_.empty()) return first;
    const double at = abscissa(duty);
    std::size_t count = 1;
    for (; count < known_.size(); ++count) {
      const double stride = known_[count - 1].abscissa - known_[count].abscissa;
      const double ahead = (at - known_[0].abscissa) / stride;
      if (!(ahead > 0 && ahead < 2)) break;
    }
    Point position;
    double warming = 0;
    for (std::size_t k = 0; k < count; ++k) {
      double weight = 1;
      for (std::size_t l = 0; l < count; ++l) {
        if (l != k) weight *= (at - known_[l].abscissa) / (known_[k].abscissa - known_[l].abscissa);
      }
      position = position + weight * known_[k].point.position.value_or(Point{});
      warming += weight * std::log(known_[k].point.warming.value_or(1));
    }
    const WorkingPoint& last = known_[0].point;
    if (gap_at(film, position) < gap_at(film, last.position.value_or(Point{})) / 2) return last;
    return {position, last.warming ? std::optional(std::exp(warming)) : std::nullopt};
  }

 private:
  struct Known {
    double abscissa;
    WorkingPoint point;
  };

  /// The position depends mainly on the Sommerfeld number.
  static double abscissa(const Duty& duty) {
    const double load = magnitude(duty.load.value_or(Point{}));
    return std::log(std::abs(duty.speed) / (load > 0 ? load : 1));
  }

  std::vector<Known> known_;  ///< The latest first.
};

void summarise_steady_film(const Options& options, const SteadyFilm& film, Summary& results) {
  summarise_film(film.mesh(), film.film(), film.state(), {}, film.reference_flow(), results);
  summarise_journal(options, film.mesh(), film.film(), film.state(), film.pose().shift, results);
}

void write_steady_fields(const Options& options, const SteadyFilm& film, Context& context,
                         FieldWriter& fields) {
  save_fields(film.mesh(), film.film(), film.state(), fields, Axis::none, 0);
  write_probes(film.mesh(), film.film(), film.state(), options.output, context);
}

class SteadyRun {
 public:
  SteadyRun(const Options& options, SteadyFilm& film, std::optional<Point> position,
            Context& context)
      : options_(options),
        film_(film),
        context_(context),
        duties_(duties_of(options, film.mesh().radius())),
        first_{position} {
    if (context.resumes()) resume(*context.start);
    film_.monitor = [this](double residual) {
      if (!options_.journal.is_free()) report_residual(residual, options_.solver.tolerance);
      context_.checkpoints.offer([&](StateWriter& writer) { store(writer); });
    };
  }

  SolveReport run(FieldWriter& fields) {
    std::string failure;
    for (; done_ < duties_.size(); ++done_) {
      failure = solve_point(duties_[done_]);
      worst_residual_ = std::max(film_.report().residual, worst_residual_);
      if (options_.sweep.given()) record_in_sweep(failure);
    }
    film_.monitor = nullptr;
    write_steady_fields(options_, film_, context_, fields);
    record_safeguards(film_.report(), context_);
    SolveReport report = film_.report();
    report.residual = worst_residual_;
    report.failure = options_.sweep.given() ? failure_of_sweep() : failure;
    report.converged = report.failure.empty();
    return report;
  }

 private:
  void store(StateWriter& writer) const {
    store_state(film_.mesh(), film_.state(), writer);
    writer.number("journal_x", film_.pose().shift.x);
    writer.number("journal_y", film_.pose().shift.y);
    if (options_.sweep.given()) writer.numbers("sweep", {1.0 * done_, worst_residual_});
  }

  void resume(const StoredRun& start) {
    if (!options_.journal.is_free()) return;
    first_.position = Point{start.number("journal_x"), start.number("journal_y")};
    if (!options_.sweep.given()) return;
    const std::vector<double> sweep = start.numbers("sweep");
    done_ = std::min(static_cast<std::size_t>(sweep.at(0)), duties_.size() - 1);
    worst_residual_ = sweep.at(1);
  }

  /// Returns the cause of any failure.
  std::string solve_point(const Duty& duty) {
    const WorkingPoint point = [&] {
      const Timers::Scope scope(context_.timers, "solve the film");
      return find_working_point(options_, film_, duty, locus_.guess(duty, film_, first_),
                                context_.log);
    }();
    Summary& results = context_.summary["results"];
    results = std::as_const(Summary()["results"]);  // No figure of a sweep's last point may stay.
    summarise_steady_film(options_, film_, results);
    summarise_working_point(options_, film_, point, results, context_.log);
    if (!point.failure.empty() || !options_.journal.given()) return point.failure;
    locus_.add(duty, point);

    const Timers::Scope scope(context_.timers, "stiffness");
    const std::optional<Coefficients> coefficients = coefficients_of(options_, film_);
    if (!coefficients) {
      return "the linear solver failed on the stiffness and damping; try Solver/Linear Solver = "
             "Direct";
    }
    summarise_coefficients(film_, *coefficients, results["journal"], context_.log);
    return "";
  }

  void record_in_sweep(const std::string& failure) {
    const Duty& duty = duties_[done_];
    const std::string name =
        format("%.6g rpm and %.6g N", duty.speed / film_.mesh().radius() / one_rpm,
               magnitude(duty.load.value_or(Point{})));
    context_.log.line(concat("point ", done_ + 1, ", ", name, failure.empty() ? "" : ": failed"));
    Summary& summary = context_.summary;
    if (failure.empty()) {
      add_to_table(film_, summary["results"], summary["tables"]["coefficients"]);
    } else {
      summary["failed_points"].append() = "at " + name + ", " + failure;
    }
    report_fraction(static_cast<double>(done_ + 1) / static_cast<double>(duties_.size()));
  }

  [[nodiscard]] std::string failure_of_sweep() const {
    for (const Summary& member : context_.summary.children()) {
      if (member.name() != "failed_points") continue;
      return concat(member.children().size(), " of the sweep's ", duties_.size(),
                    " points failed, and are not in its table. The first: ",
                    std::get<std::string>(member.children().front().scalar()));
    }
    return "";
  }

  const Options& options_;
  SteadyFilm& film_;
  Context& context_;
  std::vector<Duty> duties_;
  WorkingPoint first_;
  Locus locus_;
  std::size_t done_ = 0;
  double worst_residual_ = 0;
};

}  // namespace

SolveReport run_steady(const Options& options, SteadyFilm& film, std::optional<Point> position,
                       Context& context, FieldWriter& fields) {
  return SteadyRun(options, film, position, context).run(fields);
}

void write_steady_film(const Options& options, const SteadyFilm& film, Context& context,
                       FieldWriter& fields) {
  summarise_steady_film(options, film, context.summary["results"]);
  write_steady_fields(options, film, context, fields);
}

}  // namespace ampotis::detail::lubrication
