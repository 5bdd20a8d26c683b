#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/journal.hpp>
#include <ampotis/models/lubrication/moving_film.hpp>

namespace ampotis::detail::lubrication {

MovingFilm::MovingFilm(const Options& options, const SteadyFilm& steady, Point position)
    : options_(options), steady_(steady), position_(position) {
  for (int step = 0; step < options.time.count(); ++step) {
    const double time = options.time.span(step).end;
    try {
      const Film film = at(time);
      if (options.journal.given()) require_clearance(mesh(), film, position);
    } catch (const InputError& error) {
      throw InputError(error.entry(), concat(error.cause(), ", when t = ", time, " s"));
    }
  }
}

Film MovingFilm::at(double time) const {
  return displaced(mesh(), film_later(mesh(), options_, steady_.film_at({}), time), position_);
}

SolveReport MovingFilm::step(const Film& film, const Storage& storage, const Pair& state,
                             double time) {
  if (!system_)
    system_ = std::make_unique<cavitation::StencilSystem>(mesh().lines, options_.solver);
  assemble_reynolds(mesh(), film, *system_, storage);
  CavitationReport report = solve_reynolds(mesh(), film, *system_, state, options_.solver);
  cavitation::add_work(work_, report);
  if (!report.converged) report.failure.insert(0, concat("in the step to t = ", time, " s, "));
  return report;
}

}  // namespace ampotis::detail::lubrication
