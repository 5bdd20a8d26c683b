// States as checkpoints and solutions hold them: on the grid, whatever the ranks.
#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

inline constexpr std::array<const char*, 3> flow_names{"elevation", "u", "v"};

/// Stores `level` as number `index`. `ground` may be empty, and so may `level` on the ranks that
/// hold other times.
void store_level(const Basin& basin, const ConstValues& level, const ConstValues& ground, int index,
                 StateWriter& writer);
void store_levels(const Basin& basin, const SpaceTimeLayout& layout, const ConstValues& state,
                  const ConstValues& ground, StateWriter& writer);

/// A stored level, without the sea's elevation.
Values load_level(const Basin& basin, const StoredRun& stored, int index,
                  const ConstValues& ground);
/// The stored levels, taken as one period, on those of `layout`.
Values load_levels(const Basin& basin, const StoredRun& stored, const SpaceTimeLayout& layout);

}  // namespace ampotis::detail::shallow_water
