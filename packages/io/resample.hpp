// Carries a field from one lattice to another.
#pragma once

#include <ampotis/core/detail/lattice.hpp>

namespace ampotis::detail {

/// The rows of `from` that interpolation to `to` draws on.
Box rows_needed(const Lattice& from, const Lattice& to);

/// Linear between those neighbours that have a value, NaN if none has, and constant beyond the
/// outer points. Points that coincide but for rounding are copied exactly.
std::vector<double> interpolate_patch(const Lattice& from, const Patch& patch, const Lattice& to);

/// Gives each NaN the value that is the fewest steps away, or 0 if there is none.
void fill_from_nearest(Patch& patch);

}  // namespace ampotis::detail
