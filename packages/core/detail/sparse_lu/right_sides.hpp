#pragma once

#include <cstdint>
#include <variant>

namespace ampotis::detail {

/// Complex vectors side by side, on the device. Entry i of vector k has its real part at
/// data[i * stride + 2 k], and its imaginary part next.
template <class Real>
struct RightSides {
  Real* data;
  std::int64_t stride;
  int count;
};

using AnyRightSides = std::variant<RightSides<float>, RightSides<double>>;

}  // namespace ampotis::detail
