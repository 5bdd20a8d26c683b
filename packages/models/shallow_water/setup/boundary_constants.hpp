#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <complex>
#include <functional>

namespace ampotis::detail::shallow_water {

/// A constituent along a boundary.
struct BoundaryConstant {
  const Constituent* tide;
  /// A exp(-i g), for the amplitude A and the Greenwich lag g.
  std::function<std::complex<double>(Point)> at;
};

}  // namespace ampotis::detail::shallow_water
