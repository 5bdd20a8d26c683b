// Rates that vary in time: from tables, and their means over a step.
#pragma once

#include <ampotis/core/detail/layered_aquifer.hpp>
#include <ampotis/models/common/time_steps.hpp>
#include <tuple>

namespace ampotis::detail::aquifer {

/// When the fields that came from tables change, by their entries.
using SwitchTimes = std::map<std::string, std::vector<double>>;

/// Makes `rate` take each value of the file's column from its time to the next. The column has the
/// first of `titles` that is there. Throws InputError for `entry`.
void read_schedule(const std::string& file, const std::vector<std::string>& titles,
                   const std::string& unit, const std::string& entry, const AquiferFiles& files,
                   Field& rate, SwitchTimes& switches);

/// Exact for tables. A formula is searched for jumps at least every hour, and 16 times a step. No
/// call is collective.
class MeanRates {
 public:
  /// `switches` must outlive it.
  explicit MeanRates(const SwitchTimes& switches) : switches_(switches) {}

  [[nodiscard]] double at(const Field& rate, Point point, TimeSpan span);
  /// `sample(field, time)` gives a field at all points. A few of those within `extent` say when it
  /// must be sampled.
  using Sample = std::function<std::vector<double>(const Field&, double)>;
  [[nodiscard]] std::vector<double> over(const Field& rate, const Sample& sample,
                                         const Lattice& extent, TimeSpan span);

 private:
  const SwitchTimes& switches_;
  /// A cycle asks for the same steps again and again.
  std::map<std::tuple<std::string, double, double, double, double>, double> known_;
};

}  // namespace ampotis::detail::aquifer
