// Tidal constituents by name and by Doodson numbers, in the conventions of Schureman (1958).
#pragma once

#include <array>
#include <string>
#include <vector>

namespace ampotis::detail::shallow_water {

/// Multiples of tau, s, h, p, N' and p1, without Doodson's added fives. The lunar time tau is
/// T + h - s, where T is the mean sun's hour angle at Greenwich: 180 degrees at midnight.
using Doodson = std::array<int, 6>;

inline Doodson plus_multiple(Doodson sum, int multiple, const Doodson& term) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += multiple * term[k];
  return sum;
}

/// In cycles per second; negative if the argument runs backwards.
double doodson_frequency(const Doodson& numbers);

/// The ways in which the moon's node modulates a tide, each named for a constituent that has it.
enum class Modulation { none, mm, mf, o1, j1, oo1, m1, k1, m2, l2, k2, eta2, m3 };

/// With an amplitude A and a Greenwich lag g, the level is
/// f A cos(doodson . angles + offset + u - g), where astronomy.hpp gives the angles, f and u.
struct Constituent {
  struct Factor {
    Modulation modulation;
    int multiple;
  };

  std::string name;
  Doodson doodson{};
  double offset = 0;  ///< In degrees.
  std::vector<Factor> factors;
};

/// Z0, the mean level, then the astronomical tides and then the compound ones. Where two have the
/// same numbers, as L2 and 2MN2 do, the usual one comes first.
const std::vector<Constituent>& named_constituents();

/// By its name in upper case, or another spelling such as LDA2 for LAM2. Null if there is none.
const Constituent* find_constituent(const std::string& name);
/// The usual one with these numbers, or null.
const Constituent* find_constituent(const Doodson& numbers);

}  // namespace ampotis::detail::shallow_water
