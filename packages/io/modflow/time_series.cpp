#include <algorithm>
#include <ampotis/io/modflow/time_series.hpp>

namespace ampotis::detail::modflow {
namespace {

TimeSeries::Method method_of(const InputFile& line, std::size_t index) {
  if (line.key(index) == "STEPWISE") return TimeSeries::Method::stepwise;
  if (line.key(index) == "LINEAR") return TimeSeries::Method::linear;
  if (line.key(index) == "LINEAREND") return TimeSeries::Method::linear_end;
  line.refuse("a method must be STEPWISE, LINEAR or LINEAREND");
}

void read_attributes(InputFile& file, std::vector<TimeSeries>& series,
                     std::vector<double>& factors) {
  bool has_method = false;
  while (file.next_in_block()) {
    if (file.is_one_of("NAME NAMES")) {
      for (std::size_t k = 1; k < file.size(); ++k) series.emplace_back().name = file.key(k);
      factors.resize(series.size(), 1);
      continue;
    }
    if (!file.is_one_of("METHOD METHODS SFAC SFACS")) file.refuse_unsupported(file.key());
    if (series.empty()) file.refuse("NAMES must come first");
    const bool is_method = file.is_one_of("METHOD METHODS");
    has_method = has_method || is_method;
    for (std::size_t k = 0; k < series.size(); ++k) {
      const std::size_t index = file.is_one_of("METHODS SFACS") ? k + 1 : 1;
      if (is_method) series[k].method = method_of(file, index);
      if (!is_method) factors[k] = file.number(index);
    }
  }
  if (!has_method) file.refuse("the attributes need a METHOD");
}

}  // namespace

bool TimeSeries::covers(double begin, double end) const {
  const double slack = 1e-9 * end;
  return !times.empty() && times.front() <= begin + slack &&
         (method == Method::stepwise || times.back() >= end - slack);
}

double TimeSeries::over(double begin, double end) const {
  const auto piece_at = [&](double time) {
    const auto after = std::upper_bound(times.begin() + 1, times.end(), time);
    return static_cast<std::size_t>(after - times.begin() - 1);
  };
  const auto value = [&](std::size_t k, double time) {
    if (method == Method::stepwise || k + 1 == times.size()) return values[k];
    return values[k] + (values[k + 1] - values[k]) * (time - times[k]) / (times[k + 1] - times[k]);
  };
  if (method == Method::linear_end || end == begin) return value(piece_at(end), end);
  double integral = 0, from = begin;
  for (std::size_t k = piece_at(begin); from < end; ++k) {
    const double to = k + 1 < times.size() ? std::min(end, times[k + 1]) : end;
    integral += (to - from) * value(k, (from + to) / 2);
    from = to;
  }
  return integral / (end - begin);
}

void read_time_series(InputFile& file, double seconds, SeriesByName& all) {
  constexpr double no_value = 3e30;
  std::vector<TimeSeries> series;
  std::vector<double> factors;
  while (const auto block = file.next_block()) {
    if (block == "ATTRIBUTES") {
      read_attributes(file, series, factors);
      continue;
    }
    if (block != "TIMESERIES") file.refuse_unsupported("the block " + *block);
    file.for_each_line([&](const InputFile& line) {
      const double time = seconds * line.number(0);
      for (std::size_t k = 0; k < series.size(); ++k) {
        if (line.number(k + 1) == no_value) continue;
        if (!series[k].times.empty() && time <= series[k].times.back())
          line.refuse("the times must increase");
        series[k].times.push_back(time);
        series[k].values.push_back(factors[k] * line.number(k + 1));
      }
    });
  }
  for (const TimeSeries& one : series) all[one.name] = std::make_shared<TimeSeries>(one);
}

}  // namespace ampotis::detail::modflow
