// A film whose gap, viscosity and given pressures may change in time, round a journal that may
// follow its load. Every call is collective.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/lubrication/steady_film.hpp>

namespace ampotis::detail::lubrication {

struct JournalMotion {
  Point position, velocity = {};

  [[nodiscard]] std::vector<double> numbers() const {
    return {position.x, position.y, velocity.x, velocity.y};
  }
  static JournalMotion of(const std::vector<double>& numbers) {
    return {{numbers.at(0), numbers.at(1)}, {numbers.at(2), numbers.at(3)}};
  }
};

/// The unknowns at one time.
struct Instant {
  Pair state;
  JournalMotion journal;
};

/// As much of an instant as later steps need.
struct Remembered {
  ConstValues depth;  ///< Of the liquid, at the owned nodes.
  JournalMotion journal;
};

/// In a step, each rate is (the new value - the value here) / storage.dt.
struct Past {
  Storage storage;
  JournalMotion journal;
};
/// By BDF2 if there is an `earlier` instant, and else by backward Euler.
Past past_of(double dt, const Remembered& last, const std::optional<Remembered>& earlier);

class MovingFilm {
 public:
  /// Throws InputError if the fields cannot be used at any of the run's times, so that none is
  /// found half way. `position` is that of a journal that is held. `options` and `steady` must
  /// outlive this.
  MovingFilm(const Options& options, const SteadyFilm& steady, Point position);

  [[nodiscard]] const Mesh& mesh() const { return steady_.mesh(); }
  [[nodiscard]] Film at(double time, Point position) const;
  /// The external force on the journal.
  [[nodiscard]] Point load(double time) const;

  /// Turns `instant`, a guess such as the one at the step's start, into that at its end. Returns
  /// the film there too.
  std::pair<SolveReport, Film> step(const Past& past, TimeSpan span, Instant& instant);
  /// Appends the journal's place and load, and what `summarise_journal` found, to a table.
  void add_to_orbit(double time, const Summary& results, Summary& table) const;

  /// The work of all steps.
  [[nodiscard]] const CavitationReport& work() const { return work_; }
  /// The norm of c in the last step, in m^3/s.
  [[nodiscard]] double reference_flow() const { return norm(mesh().comm(), system_->c); }

 private:
  const Options& options_;
  const SteadyFilm& steady_;
  double greatest_load_ = 0;
  std::unique_ptr<cavitation::StencilSystem> system_;
  CavitationReport work_;
};

}  // namespace ampotis::detail::lubrication
