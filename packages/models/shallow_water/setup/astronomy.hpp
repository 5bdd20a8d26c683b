// The arguments and nodal factors of tides at a date, after Schureman (1958). Dates are seconds
// since 1970-01-01T00:00Z, without leap seconds, and angles are in degrees.
#pragma once

#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <complex>

namespace ampotis::detail::shallow_water {

/// tau, s, h, p, N' and p1.
using Angles = std::array<double, 6>;

Angles astronomical_angles(double date);
/// Per second.
Angles astronomical_rates();
double argument(const Doodson& numbers, const Angles& angles);

/// The factors f exp(i u) at one date. They change over years, so one date serves for a day.
class NodalFactors {
 public:
  explicit NodalFactors(double date);

  /// For a sum of multiples of tides, each f counts to the power of its multiple's magnitude.
  [[nodiscard]] std::complex<double> of(const std::vector<Constituent::Factor>& factors) const;

 private:
  struct Correction {
    double f = 1;
    double u = 0;  ///< In radians.
  };
  std::array<Correction, static_cast<int>(Modulation::m3) + 1> corrections_;
};

/// f exp(i (V + u)): the level is the real part of its product with A exp(-i g).
std::complex<double> equilibrium_phasor(const Constituent& tide, const Angles& angles,
                                        const NodalFactors& nodal);

}  // namespace ampotis::detail::shallow_water
