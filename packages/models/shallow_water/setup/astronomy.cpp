#include <ampotis/models/shallow_water/setup/astronomy.hpp>
#include <cmath>

namespace ampotis::detail::shallow_water {
namespace {

constexpr double one_degree = M_PI / 180;
constexpr double solar_day = 86400;
constexpr double julian_century = 36525 * solar_day;
constexpr double noon_before_1900 = -25567.5 * solar_day;

/// Schureman's Table 1: s, h, p, N' and p1 in seconds of arc, by powers of centuries since 1900.
constexpr std::array<std::array<double, 4>, 5> mean_longitudes{{
    {973574.72, 1732564411.20, 9.09, 0.0068},
    {1006908.04, 129602768.13, 1.089, 0},
    {1203580.87, 14648515.94, -37.24, -0.045},
    {-933057.12, 6962912.63, -7.58, -0.008},
    {1012395.0, 6189.03, 1.63, 0.012},
}};

}  // namespace

Angles astronomical_angles(double date) {
  const double t = (date - noon_before_1900) / julian_century;
  Angles angles{};
  for (std::size_t k = 0; k < mean_longitudes.size(); ++k) {
    const auto& c = mean_longitudes[k];
    angles[k + 1] = std::fmod((c[0] + t * (c[1] + t * (c[2] + t * c[3]))) / 3600, 360);
  }
  angles[0] = 180 + 360 * std::fmod(date, solar_day) / solar_day + angles[2] - angles[1];
  return angles;
}

Angles astronomical_rates() {
  Angles rates{};
  for (std::size_t k = 0; k < mean_longitudes.size(); ++k)
    rates[k + 1] = mean_longitudes[k][1] / 3600 / julian_century;
  rates[0] = 360 / solar_day + rates[2] - rates[1];
  return rates;
}

double argument(const Doodson& numbers, const Angles& angles) {
  double sum = 0;
  for (std::size_t k = 0; k < numbers.size(); ++k) sum += numbers[k] * angles[k];
  return sum;
}

// The numbers in brackets are those of Schureman's formulas.
NodalFactors::NodalFactors(double date) {
  using std::atan2, std::cos, std::pow, std::sin, std::sqrt;
  constexpr double obliquity = 23.452294 * one_degree, inclination = 5.145376 * one_degree;
  const Angles angles = astronomical_angles(date);
  const double node = -angles[4] * one_degree, perigee = angles[3] * one_degree;

  // The triangle of the equator, the ecliptic and the moon's orbit, which is tilted against the
  // equator and crosses it at the right ascension nu, or at the longitude xi within the orbit.
  const double tilt =
      std::acos(cos(obliquity) * cos(inclination) - sin(obliquity) * sin(inclination) * cos(node));
  const double nu = std::asin(sin(inclination) * sin(node) / sin(tilt));
  const double xi =
      std::remainder(node - atan2(sin(obliquity) * sin(node) / sin(tilt),
                                  cos(node) * cos(nu) + sin(node) * sin(nu) * cos(obliquity)),
                     2 * M_PI);
  const double sine = sin(tilt), half_cosine = cos(tilt / 2), half_sine = sin(tilt / 2);

  const auto set = [&](Modulation modulation, double f, double u) {
    return corrections_[static_cast<int>(modulation)] = {f, u};
  };
  set(Modulation::mm, (2.0 / 3 - sine * sine) / 0.5021, 0);  // (73)
  set(Modulation::mf, sine * sine / 0.1578, -2 * xi);        // (74)
  const Correction o1 =
      set(Modulation::o1, sine * pow(half_cosine, 2) / 0.38, 2 * xi - nu);                 // (75)
  set(Modulation::j1, sin(2 * tilt) / 0.7214, -nu);                                        // (76)
  set(Modulation::oo1, sine * pow(half_sine, 2) / 0.0164, -2 * xi - nu);                   // (77)
  const Correction m2 = set(Modulation::m2, pow(half_cosine, 4) / 0.9154, 2 * (xi - nu));  // (78)
  set(Modulation::eta2, sine * sine / 0.1565, -2 * nu);                                    // (79)
  set(Modulation::m3, pow(half_cosine, 6) / 0.8758, 3 * (xi - nu));                        // (149)

  // These are sums of two terms: the moon's and the sun's, or two that the perigee separates.
  const double twice = sin(2 * tilt), square = sine * sine;
  set(Modulation::k1, sqrt(0.8965 * twice * twice + 0.6001 * twice * cos(nu) + 0.1006),  // (227)
      -atan2(twice * sin(nu), twice * cos(nu) + 0.3347));                                // (224)
  set(Modulation::k2,
      sqrt(19.0444 * square * square + 2.7702 * square * cos(2 * nu) + 0.0981),  // (235)
      -atan2(square * sin(2 * nu), square * cos(2 * nu) + 0.0727));              // (232)
  const double p = perigee - xi;
  const std::complex<double> l2 = 1.0 - std::polar(6 * pow(half_sine / half_cosine, 2), 2 * p);
  set(Modulation::l2, m2.f * std::abs(l2), m2.u + std::arg(l2));  // (213) to (215)
  set(Modulation::m1, o1.f * sqrt(2.310 + 1.435 * cos(2 * p)),    // (197), (207)
      atan2(0.483 * sin(p), cos(p)) - p - nu);                    // (203)
}

std::complex<double> NodalFactors::of(const std::vector<Constituent::Factor>& factors) const {
  Correction product;
  for (const auto& [modulation, multiple] : factors) {
    const Correction& each = corrections_[static_cast<int>(modulation)];
    for (int k = 0; k < std::abs(multiple); ++k) product.f *= each.f;
    product.u += multiple * each.u;
  }
  return std::polar(product.f, product.u);
}

std::complex<double> equilibrium_phasor(const Constituent& tide, const Angles& angles,
                                        const NodalFactors& nodal) {
  return nodal.of(tide.factors) *
         std::polar(1.0, (argument(tide.doodson, angles) + tide.offset) * one_degree);
}

}  // namespace ampotis::detail::shallow_water
