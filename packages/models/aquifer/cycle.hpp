#pragma once

#include <ampotis/models/aquifer/stepper.hpp>
#include <ampotis/models/model.hpp>

namespace ampotis::detail::aquifer {

/// Finds the periodic state from the first guess `thickness`, and writes its results. Collective.
SolveReport solve_cycle(const Ground& ground, Stepper& stepper, const Vector& thickness,
                        Context& context, FieldWriter& fields);

}  // namespace ampotis::detail::aquifer
