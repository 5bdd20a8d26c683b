#pragma once

namespace ampotis::detail::shallow_water {

inline constexpr double gravity = 9.81;

}  // namespace ampotis::detail::shallow_water
