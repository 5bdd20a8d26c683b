#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/analysis_plan.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// By importance where nothing else is known. The first are reported by every tidal run.
constexpr const char* usual_compounds = "M4 MS4 MN4 MK3 M6 MSF";
constexpr const char* main_tides = "M2 K1 S2 O1 N2";
constexpr const char* lesser_tides = "P1 K2 Q1 MO3 2MS6 2MN6 MU2 L2 NU2 2N2 M8 MM MF SO3 S4 MK4";

struct Candidate {
  Constituent tide;
  bool is_expected;
  /// A exp(-i g) at each point of the tide files; empty if it is not forced.
  std::vector<std::complex<double>> forcing = {};

  [[nodiscard]] std::complex<double> product(const Candidate& other) const {
    std::complex<double> sum = 0;
    for (std::size_t k = 0; k < std::min(forcing.size(), other.forcing.size()); ++k)
      sum += forcing[k] * std::conj(other.forcing[k]);
    return sum;
  }
  [[nodiscard]] double amplitude() const { return std::sqrt(product(*this).real()); }
};

/// The strongest first.
std::vector<Candidate> forced_candidates(const Options& options) {
  std::map<const Constituent*, std::vector<std::complex<double>>> constants;
  std::size_t points = 0;
  for (const Boundary& boundary : options.boundaries) {
    if (!boundary.tide_file) continue;
    const std::vector<std::string> chosen = chosen_constituents(boundary.constituents);
    const auto wanted = [&](const std::string& name) {
      return chosen.empty() || std::count(chosen.begin(), chosen.end(), name) > 0;
    };
    const TideTable tides = read_tide_table(*boundary.tide_file, wanted, [](const std::string&) {});
    for (const Station& station : tides.stations) {
      ++points;
      for (const auto& [name, constant] : station.constants) {
        const Constituent* const tide = find_constituent(name);
        if (tide == nullptr || tide->doodson == Doodson{} || constant.amplitude == 0) continue;
        constants[tide].resize(points);
        constants[tide].back() = std::polar(constant.amplitude, -constant.phase * M_PI / 180);
      }
    }
  }
  std::vector<Candidate> forced;
  forced.reserve(constants.size());
  for (const auto& [tide, forcing] : constants) forced.push_back({*tide, true, forcing});
  std::stable_sort(forced.begin(), forced.end(), [](const Candidate& a, const Candidate& b) {
    return a.amplitude() > b.amplitude();
  });
  return forced;
}

/// The strongest first, and at most `count`.
std::vector<std::pair<Doodson, double>> strongest_of(const std::map<Doodson, double>& lines,
                                                     std::size_t count) {
  std::vector<std::pair<Doodson, double>> ranked(lines.begin(), lines.end());
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  ranked.resize(std::min(count, ranked.size()));
  return ranked;
}

/// The lines that powers of the forced tide have, by their rough strength. Few have names, but a
/// prediction needs them.
std::vector<Doodson> likely_compounds(const std::vector<Candidate>& forced) {
  constexpr int highest_power = 5;
  constexpr std::size_t most_lines = 500;
  double total = 0;
  for (const Candidate& tide : forced) total += tide.amplitude();
  std::map<Doodson, double> power{{Doodson{}, 1}}, sum;
  for (int order = 1; order <= highest_power; ++order) {
    for (const auto& [line, strength] : strongest_of(std::exchange(power, {}), 4 * most_lines)) {
      for (const Candidate& tide : forced) {
        for (const int sign : {1, -1})
          power[plus_multiple(line, sign, tide.tide.doodson)] +=
              strength * tide.amplitude() / (3 * total);
      }
    }
    for (const auto& [line, strength] : power) {
      if (doodson_frequency(line) > 0) sum[line] += strength;
    }
  }
  std::vector<Doodson> lines;
  for (const auto& ranked : strongest_of(sum, most_lines)) lines.push_back(ranked.first);
  return lines;
}

// What is forced is always fitted, or it would spoil its neighbours.
std::vector<Candidate> candidates_for(const Options& options) {
  std::vector<Candidate> candidates = forced_candidates(options);
  const std::vector<Candidate> forced = candidates;
  const auto add = [&](const Constituent& tide, bool is_expected) {
    const auto same = [&](const Candidate& other) { return other.tide.doodson == tide.doodson; };
    if (tide.doodson != Doodson{} && std::none_of(candidates.begin(), candidates.end(), same))
      candidates.push_back({tide, is_expected});
  };
  const auto add_list = [&](const std::string& list, bool is_expected) {
    for (const std::string& name : chosen_constituents(list)) {
      const Constituent* const tide = find_constituent(name);
      if (tide == nullptr) {
        throw InputError(
            "Output/Analysis/Constituents",
            '"' + name + "\" is no known constituent; give All, or names such as M2, K1");
      }
      add(*tide, is_expected);
    }
  };
  if (!same_name(options.tides.analysis.constituents, "All")) {
    add_list(options.tides.analysis.constituents, true);
    return candidates;
  }
  if (forced.empty()) add_list(main_tides, true);
  add_list(usual_compounds, true);
  for (const Doodson& line : likely_compounds(forced)) {
    const Constituent* const named = find_constituent(line);
    add(named != nullptr ? *named : Constituent{"", line, 0, {}}, false);
  }
  add_list(main_tides, false);
  add_list(lesser_tides, false);
  for (const Constituent& tide : named_constituents()) add(tide, false);
  return candidates;
}

}  // namespace

AnalysisPlan::AnalysisPlan(const Options& options, int first_step) {
  const double step = *options.time.end / *options.time.steps;
  const double samples = *options.time.steps - first_step + 1;
  length = samples * step;
  const std::vector<Candidate> candidates = candidates_for(options);
  std::vector<const Candidate*> fitted;
  for (const Candidate& candidate : candidates) {
    const double frequency = doodson_frequency(candidate.tide.doodson);
    const bool is_forced = !candidate.forcing.empty();
    std::optional<std::size_t> nearest;
    double gap = frequency;  // From the mean.
    for (std::size_t k = 0; k < fitted.size(); ++k) {
      const double from = std::abs(frequency - doodson_frequency(fitted[k]->tide.doodson));
      if (from < gap) nearest = k;
      gap = std::min(gap, from);
    }
    // A little less than a whole cycle, so that 15 and 29 days serve as they do at a gauge.
    const double least_cycles = candidate.is_expected ? 0.9 : 1;
    const bool is_aliased = (1 / step - 2 * frequency) * length < 1 ||
                            static_cast<double>(2 * fitted.size() + 3) > samples;
    if (!is_aliased && gap * length >= least_cycles) {
      terms.push_back(
          {candidate.tide, fitted.size(), 1, candidate.amplitude(), candidate.is_expected});
      fitted.push_back(&candidate);
      continue;
    }
    const Candidate* const beside = nearest ? fitted[*nearest] : nullptr;
    const bool is_inferred = !is_aliased && is_forced && beside != nullptr &&
                             beside->tide.doodson[0] == candidate.tide.doodson[0];
    if (is_inferred) {
      terms.push_back({candidate.tide, nearest.value_or(0),
                       candidate.product(*beside) / beside->product(*beside), candidate.amplitude(),
                       true});
    }
    if (candidate.is_expected) {
      doubts.push_back({candidate.tide.name,
                        is_aliased ? "" : (beside == nullptr ? "the mean" : beside->tide.name),
                        least_cycles / gap, is_inferred});
    }
  }
  unknowns = fitted.size();
}

std::vector<std::string> AnalysisPlan::names() const {
  std::vector<std::string> all;
  all.reserve(terms.size());
  for (const Term& term : terms) {
    if (!term.tide.name.empty()) all.push_back(term.tide.name);
  }
  return all;
}

std::vector<std::string> AnalysisPlan::forced_names() const {
  std::vector<std::string> forced;
  for (const Term& term : terms) {
    if (term.forcing > 0) forced.push_back(term.tide.name);
  }
  return forced.empty() ? names() : forced;
}

std::vector<std::size_t> AnalysisPlan::mapped_unknowns() const {
  std::vector<std::size_t> mapped;
  for (const Term& term : terms) {
    if (term.is_mapped && std::count(mapped.begin(), mapped.end(), term.unknown) == 0)
      mapped.push_back(term.unknown);
  }
  return mapped;
}

void AnalysisPlan::warn_of_doubts(Log& log) const {
  std::vector<std::string> aliased, inferred, dropped;
  for (const Doubt& doubt : doubts) {
    if (doubt.beside.empty()) {
      aliased.push_back(doubt.name);
    } else {
      (doubt.is_inferred ? inferred : dropped)
          .push_back(format("%s from %s (%.0f days would)", doubt.name.c_str(),
                            doubt.beside.c_str(), std::ceil(doubt.needs / 86400)));
    }
  }
  const std::string fact = format("a record of %.3g days does not separate ", length / 86400);
  if (!inferred.empty())
    log.warn(fact + join(inferred, ", ") +
             "; the analysis gives each pair its ratio on the boundary");
  if (!dropped.empty())
    log.warn(fact + join(dropped, ", ") + "; the analysis leaves out the first of each pair");
  if (!aliased.empty())
    log.warn("the steps are too long for the analysis to see " + join(aliased, ", ") +
             "; raise Time/Steps");
}

int first_recorded_step(const Options& options, double ramp) {
  const double end = *options.time.end;
  const double settling = std::clamp((end - ramp) / 4, 0.0, 86400.0);
  const double from = std::max(options.tides.analysis.from.value_or(ramp + settling), ramp);
  return static_cast<int>(std::ceil(std::min(from / end, 1.0) * *options.time.steps - 1e-6));
}

}  // namespace ampotis::detail::shallow_water
