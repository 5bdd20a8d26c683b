#include <algorithm>
#include <ampotis/models/shallow_water/setup/astronomy.hpp>
#include <ampotis/models/shallow_water/setup/tide_clock.hpp>

namespace ampotis::detail::shallow_water {

TideClock::TideClock(std::vector<Constituent> tides, std::optional<Date> start)
    : tides_(std::move(tides)), start_(start), waves_(tides_.size()) {
  for (const Constituent& tide : tides_) frequencies_.push_back(doodson_frequency(tide.doodson));
}

bool TideClock::moves() const {
  return std::any_of(frequencies_.begin(), frequencies_.end(), [](double f) { return f != 0; });
}

const std::vector<TideClock::Wave>& TideClock::at(double time) const {
  if (time == std::exchange(time_, time)) return waves_;
  if (!start_) {
    for (std::size_t k = 0; k < waves_.size(); ++k) waves_[k].turns = frequencies_[k] * time;
    return waves_;
  }
  const Angles angles = astronomical_angles(start_->utc() + time);
  const NodalFactors nodal(start_->utc() + time);
  for (std::size_t k = 0; k < waves_.size(); ++k) {
    const std::complex<double> phasor = equilibrium_phasor(tides_[k], angles, nodal);
    waves_[k] = {std::abs(phasor), std::arg(phasor) / (2 * M_PI)};
  }
  return waves_;
}

}  // namespace ampotis::detail::shallow_water
