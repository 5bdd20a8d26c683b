// A film that is periodic in x, seen as a journal in its bearing. The first axis points to x = 0,
// and the second to a quarter turn further on. Every call is collective.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/lubrication/steady_film.hpp>
#include <ampotis/models/lubrication/survey.hpp>

namespace ampotis::detail::lubrication {

/// The deck's Position, if any. Throws InputError if the journal touches the bearing there.
std::optional<Point> given_position(const JournalOptions& options, const SteadyFilm& film);

/// Throws InputError if the journal at `position`, which made this film, touches the bearing.
void require_clearance(const Mesh& mesh, const Film& film, Point position);

/// Where the first harmonic of a gap, at the owned nodes, puts the journal's centre.
Point centre_of_gap(const Mesh& mesh, const ConstValues& gap);

/// A sentence to append, on the supply that the load points at or near; empty if there is none.
std::string blame_a_supply(const Mesh& mesh, Point load);

/// Why a search found no position that carries `load`.
std::string explain_imbalance(const Mesh& mesh, double speed, Point load, const Findings& findings);

/// Adds force, torque, side flow, eccentricity and attitude angle to the results of
/// `summarise_film`, if the film is periodic in x.
void summarise_journal(const Options& options, const Mesh& mesh, const Film& film,
                       const Pair& state, Point position, Summary& results);

/// The bearing's radial clearance, if it has one.
std::optional<double> clearance_of(const Options& options);

}  // namespace ampotis::detail::lubrication
