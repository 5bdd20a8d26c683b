// A film that is periodic in x, seen as a journal in its bearing. The first axis points to x = 0,
// and the second to a quarter turn further on. Every call is collective.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/lubrication/steady_film.hpp>

namespace ampotis::detail::lubrication {

/// The deck's Position, or no shift. Throws InputError for a Journal list that cannot be used.
Point check_journal(const JournalOptions& options, const SteadyFilm& film);

/// Throws InputError if the journal at `position`, which made this film, touches the bearing.
void require_clearance(const Mesh& mesh, const Film& film, Point position);

struct Equilibrium {
  Point position;
  std::string failure;  ///< Empty if the film carries the load there.
};
/// Moves the journal from `start` until the film's force cancels `load`.
Equilibrium find_equilibrium(SteadyFilm& film, Point start, Point load, const Log& log);

/// Minus the change of the film's force for each metre that the journal moves along an axis.
struct Stiffness {
  Point along_x, along_y;
};
/// Starts from the film's last state, and changes it. None if a solve fails.
std::optional<Stiffness> find_stiffness(SteadyFilm& film, Point position);

/// Adds force, torque, eccentricity and attitude angle to the results of `summarise_film`, if the
/// film is periodic in x.
void summarise_journal(const Mesh& mesh, const Film& film, const Pair& state, Point position,
                       Summary& results);

}  // namespace ampotis::detail::lubrication
