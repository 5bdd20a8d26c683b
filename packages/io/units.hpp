// Units as files spell them, by UDUNITS.
#pragma once

#include <optional>
#include <string>

namespace ampotis::detail {

/// What turns values in `unit` into ones in `wanted`, if the two measure the same. A length may go
/// on to name its datum, as in "feet above MLLW", and a mass of water stands for its volume.
std::optional<double> conversion_factor(const std::string& unit, const std::string& wanted);

inline std::optional<double> metres_in(const std::string& unit) {
  return conversion_factor(unit, "m");
}

/// Whether it is a unit that differs from SI by a factor.
bool is_scaled_unit(const std::string& unit);

}  // namespace ampotis::detail
