#pragma once

#include <ampotis/models/lubrication/steady_film.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::lubrication {

/// Solves the deck's one steady state, or each of its sweep, and writes the results. Collective.
SolveReport run_steady(const Options& options, SteadyFilm& film, std::optional<Point> position,
                       Context& context, FieldWriter& fields);

/// The results, fields and probes of the film as last solved.
void write_steady_film(const Options& options, const SteadyFilm& film, Context& context,
                       FieldWriter& fields);

}  // namespace ampotis::detail::lubrication
