// Dates as seconds since 1970-01-01T00:00Z, without leap seconds.
#pragma once

#include <optional>
#include <string>

namespace ampotis::detail {

struct Date {
  double clock = 0;            ///< The seconds since 1970 on the local clock.
  std::optional<double> zone;  ///< The seconds by which that is ahead of UTC, if it was stated.

  [[nodiscard]] double utc() const { return clock - zone.value_or(0); }
};

/// ISO 8601, such as 2025-07-01T06:30-07:00 or 20250701T0630Z; also with slashes, a space for the
/// T, AM or PM, or no time. The year comes first.
std::optional<Date> parse_date(const std::string& text);
/// Z, UTC, GMT, -08:00, +0530, UTC+1 and the like, in seconds.
std::optional<double> parse_time_zone(const std::string& text);

/// In ISO 8601 as on the clock of `zone`, to the millisecond if the second is not whole.
std::string format_date(double utc, double zone = 0);

}  // namespace ampotis::detail
