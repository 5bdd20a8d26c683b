#pragma once

#include <ampotis/core/detail/dates.hpp>
#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <cmath>
#include <utility>

namespace ampotis::detail::shallow_water {

/// Where some constituents stand at the times of a run.
class TideClock {
 public:
  /// A constituent of amplitude A and lag g adds `factor` A cos(2 pi `turns` - g) to the level.
  struct Wave {
    double factor = 1, turns = 0;
  };

  /// Without a date, each starts at a phase of 0 and keeps its frequency.
  explicit TideClock(std::vector<double> frequencies)
      : frequencies_(std::move(frequencies)), waves_(frequencies_.size()) {}
  /// With astronomical arguments and nodal factors, if there is a `start`.
  TideClock(std::vector<Constituent> tides, std::optional<Date> start);

  [[nodiscard]] bool moves() const;
  /// Quick if the time is the same as before. Valid until the next call.
  [[nodiscard]] const std::vector<Wave>& at(double time) const;

 private:
  std::vector<double> frequencies_;
  std::vector<Constituent> tides_;
  std::optional<Date> start_;
  mutable double time_ = NAN;
  mutable std::vector<Wave> waves_;
};

}  // namespace ampotis::detail::shallow_water
