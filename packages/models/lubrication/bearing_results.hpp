// What a rotor designer asks of a steady journal.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/lubrication/coefficients.hpp>
#include <ampotis/models/lubrication/working_point.hpp>

namespace ampotis::detail::lubrication {

/// Of the film as last solved. Collective; none if the linear solver fails.
std::optional<Coefficients> coefficients_of(const Options& options, SteadyFilm& film);

/// Adds the Sommerfeld number, the oil and the pads to the results of `summarise_journal`, and
/// warns where the model or the grid no longer serves. Collective.
void summarise_working_point(const Options& options, const SteadyFilm& film,
                             const WorkingPoint& point, Summary& results, Log& log);

/// With the critical mass and the whirl ratio.
void summarise_coefficients(const SteadyFilm& film, const Coefficients& coefficients,
                            Summary& journal, Log& log);

/// Appends those results to the columns of a table, whose first nine are ROSS's.
void add_to_table(const SteadyFilm& film, const Summary& results, Summary& table);

}  // namespace ampotis::detail::lubrication
