#pragma once

#include <ampotis/io/modflow/input_file.hpp>
#include <map>
#include <memory>

namespace ampotis::detail::modflow {

/// A series of a TS6 file, with its times in seconds.
struct TimeSeries {
  enum class Method { stepwise, linear, linear_end };
  std::string name;
  Method method = Method::stepwise;
  std::vector<double> times, values;

  /// What a step takes: the mean, or under `linear_end` the last value.
  [[nodiscard]] double over(double begin, double end) const;
  [[nodiscard]] bool covers(double begin, double end) const;
};

/// By name, in capitals.
using SeriesByName = std::map<std::string, std::shared_ptr<const TimeSeries>>;

void read_time_series(InputFile& file, double seconds, SeriesByName& all);

}  // namespace ampotis::detail::modflow
