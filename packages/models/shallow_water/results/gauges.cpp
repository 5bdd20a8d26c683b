#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/results/gauges.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>
#include <complex>
#include <numeric>
#include <set>

namespace ampotis::detail::shallow_water {
namespace {

// Without a period, `harmonic` is 0.
std::optional<TidalConstant> modelled(Summary& probe, const std::string& name, int harmonic) {
  const Summary& elevation = probe["elevation"];
  try {
    if (harmonic == 0) {
      const Summary& constant = elevation.at("constituents/" + name);
      return TidalConstant{constant.number("amplitude"), constant.number("phase")};
    }
    return TidalConstant{elevation.number(concat("amplitude/", harmonic - 1)),
                         elevation.number(concat("phase/", harmonic - 1))};
  } catch (const std::out_of_range&) {
    return std::nullopt;  // The run did not get as far as this one.
  }
}

// Returns the distance between the two as complex numbers.
double record_station(const std::string& name, TidalConstant observed, TidalConstant model,
                      Summary& record, const Log& log) {
  const double lag = phase_difference(model.phase, observed.phase);
  const double error = std::abs(std::polar(model.amplitude, lag * M_PI / 180) - observed.amplitude);
  record["observed_amplitude"] = observed.amplitude;
  record["observed_phase"] = observed.phase;
  record["amplitude"] = model.amplitude;
  record["phase"] = model.phase;
  record["amplitude_error"] = model.amplitude - observed.amplitude;
  record["phase_error"] = lag;
  record["error"] = error;
  log.line(format("%9.3f %6.3f %+7.3f %10.1f %6.1f %+7.1f %8.3f  %s", observed.amplitude,
                  model.amplitude, model.amplitude - observed.amplitude, observed.phase,
                  model.phase, lag, error, name.c_str()));
  return error;
}

void compare_constituent(const std::string& name, int harmonic, const TideTable& tides,
                         Summary& summary, const Log& log) {
  std::vector<double> errors;
  for (const Station& station : tides.stations) {
    const auto observed = station.constants.find(name);
    const std::optional<TidalConstant> model =
        modelled(summary["probes"][station.point.name], find_constituent(name)->name, harmonic);
    if (observed == station.constants.end() || !model || std::isnan(model->amplitude)) continue;
    if (errors.empty()) {
      log.line(name +
               " at the gauges\n      amplitude in m          phase in degrees       both, m\n"
               " observed  model   error   observed  model   error    error");
    }
    errors.push_back(record_station(station.point.name, observed->second, *model,
                                    summary["gauges"][name]["stations"][station.point.name], log));
  }
  if (errors.empty()) return;
  std::sort(errors.begin(), errors.end());
  const std::size_t count = errors.size();
  const double median = (errors[(count - 1) / 2] + errors[count / 2]) / 2;
  const double rms =
      std::sqrt(std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.0) /
                static_cast<double>(count));
  Summary& totals = summary["gauges"][name];
  if (harmonic > 0) totals["harmonic"] = harmonic;
  totals["count"] = count;
  totals["median_error"] = median;
  totals["rms_error"] = rms;
  totals["largest_error"] = errors.back();
  log.line(format("%s error at %zu gauges: median %.3f m, root mean square %.3f m, largest %.3f m",
                  name.c_str(), count, median, rms, errors.back()));
}

}  // namespace

void compare_with_gauges(const Options& options, const std::vector<std::string>& left_out,
                         Summary& summary, Log& log) {
  const bool has_constants = options.time.period || options.time.is_spectrum() ||
                             (options.time.start && options.tides.analysis.is_wanted());
  if (!options.output.probe_file || !has_constants) return;
  const auto harmonic_of = [&](const std::string& name) {
    if (!options.time.period) return 0;
    return harmonic_number(constituent_frequency(name).value_or(0), *options.time.period)
        .value_or(0);
  };
  const auto is_found = [&](const std::string& name) {
    const Constituent* const tide = find_constituent(name);
    if (options.time.period || tide == nullptr) return harmonic_of(name) > 0;
    const std::list<Summary>& found = summary["constituents"].children();
    return std::any_of(found.begin(), found.end(),
                       [&](const Summary& each) { return each.name() == tide->name; });
  };
  // The other columns of a probe file are free, so their faults must not cost the run.
  std::vector<std::string> faults;
  TideTable tides;
  try {
    tides = read_tide_table(*options.output.probe_file, is_found,
                            [&](const std::string& fault) { faults.push_back(fault); });
  } catch (const InputError& error) {
    faults.push_back(error.cause());
  }
  if (!faults.empty()) {
    log.warn(concat("left ", faults.size(), faults.size() == 1 ? " observation" : " observations",
                    " out of the gauges' errors; ", faults[0]));
  }
  std::set<std::string> compared;
  for (const NamedPoint& probe : options.output.probes) compared.insert(probe.name);
  for (const std::string& name : left_out) compared.erase(name);
  const auto is_left_out = [&](const Station& each) {
    return compared.count(each.point.name) == 0;
  };
  tides.stations.erase(std::remove_if(tides.stations.begin(), tides.stations.end(), is_left_out),
                       tides.stations.end());
  std::vector<std::string> others;
  for (const std::string& name : tides.constituents) {
    if (is_found(name)) {
      compare_constituent(name, harmonic_of(name), tides, summary, log);
    } else if (constituent_frequency(name) > 0) {
      others.push_back(name);
    }
  }
  if (!others.empty())
    log.line(concat("Not compared, being ",
                    options.time.period ? "no harmonics of the period" : "not forced", ": ",
                    join(others, ", ")));
}

}  // namespace ampotis::detail::shallow_water
