// Tables of the amplitudes and phases of tidal constituents.
#pragma once

#include <ampotis/core/detail/table.hpp>
#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <functional>
#include <map>

namespace ampotis::detail::shallow_water {

/// In cycles per second. Names are in upper case; Z0 is the mean level.
std::optional<double> constituent_frequency(const std::string& name);
/// As `text` is spelt there.
std::string constituent_name(const std::string& text);
/// The names in a list such as "M2, s2", each once and spelt so.
std::vector<std::string> chosen_constituents(std::string list);

/// The whole number of cycles that `frequency` makes in `period`, if it does. The period may be
/// rounded to four digits.
std::optional<int> harmonic_number(double frequency, double period);

/// amplitude cos(2 pi frequency t - phase), in metres and degrees.
struct TidalConstant {
  double amplitude = 0;
  double phase = 0;
};

/// From -180 to 180.
inline double phase_difference(double to, double from) { return std::remainder(to - from, 360.0); }

struct Station {
  NamedPoint point;
  int line = 0;
  std::map<std::string, TidalConstant> constants;
};

struct TideTable {
  std::vector<std::string> constituents;  ///< In the order of the file.
  std::vector<Station> stations;
};

/// Reads columns such as M2_amplitude and M2_phase, or a row for each point and `constituent`, with
/// `amplitude` and `phase`. Only the `wanted` constants are read. Those that are blank are left
/// out, and so are those that are malformed, unless `on_fault` throws.
TideTable read_tide_table(const Table& table, const std::function<bool(const std::string&)>& wanted,
                          const std::function<void(const std::string&)>& on_fault);

}  // namespace ampotis::detail::shallow_water
