// Both start from `first` at t = 0, write their results, and are collective.
#pragma once

#include <ampotis/models/lubrication/moving_film.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::lubrication {

SolveReport run_transient(const Options& options, MovingFilm& film, const Instant& first,
                          Context& context, FieldWriter& fields);
SolveReport run_periodic(const Options& options, MovingFilm& film, const Instant& first,
                         Context& context, FieldWriter& fields);

}  // namespace ampotis::detail::lubrication
