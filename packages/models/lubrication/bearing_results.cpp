#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/lubrication/bearing_results.hpp>
#include <ampotis/models/lubrication/journal.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr double coefficient_reduction = 1e-6;
constexpr double notable_delay = 0.15;  // As a share of the stiffness.

double spin_of(const SteadyFilm& film) { return film.film().speed / film.mesh().radius(); }

void summarise_matrix(const PlaneMatrix& matrix, Summary& entry) {
  entry["xx"] = matrix.xx;
  entry["xy"] = matrix.xy;
  entry["yx"] = matrix.yx;
  entry["yy"] = matrix.yy;
}

void warn_once(Log& log, const std::string& text) {
  if (std::count(log.warnings().begin(), log.warnings().end(), text) == 0) log.warn(text);
}

void summarise_pads(const Options& options, const SteadyFilm& film, Summary& journal, Log& log) {
  const std::vector<Arc>& pads = film.mesh().pads;
  if (pads.empty()) return;
  const std::vector<Thrust> thrusts = thrusts_of(film.mesh(), film.state().p);
  for (std::size_t k = 0; k < pads.size(); ++k) {
    Summary& pad = journal["pads"][concat(k + 1)];
    const double load = dot(thrusts[k].journal, towards(pads[k].pivot));
    pad["load"] = load;
    pad["pivot_film"] = pads[k].pivot_film(film.pose().shift);
    if (std::abs(pad.number("pivot_film") / pads[k].bore_clearance - 1) < 1e-3) {
      warn_once(log, concat("pad ", k + 1,
                            " is on the verge of carrying load, where its damping sets in at once; "
                            "the coefficients across it are unsure. Preload cures this"));
    }
    if (load > 0) pad["tilt"] = film.pose().tilts[k] / options.bearing.pivot_radius() / degree;
  }
}

void warn_of_limits(const Options& options, const SteadyFilm& film, double clearance,
                    double viscosity, double thinnest, Log& log) {
  constexpr double taylor_limit = 41.3;
  const Mesh& mesh = film.mesh();
  // Within this angle of its thinnest place, the film is less than twice as thick.
  const double narrows = std::sqrt(2 * thinnest / clearance);
  if (narrows < 3 * mesh.grid.dx() / mesh.radius()) {
    warn_once(log, "the thinnest part of the film spans only a few cells; raise Grid/Cells");
  }
  const double reynolds = options.oil.density * std::abs(film.film().speed) * clearance / viscosity;
  if (options.oil.given() && reynolds > taylor_limit * std::sqrt(mesh.radius() / clearance)) {
    warn_once(log,
              "the flow is past the onset of Taylor vortices, but is taken to be laminar; the "
              "power loss will be too low");
  }
}

/// NaN if there is no such member.
double number_or_gap(const Summary& node, const std::string& name) {
  for (const Summary& member : node.children()) {
    if (member.name() == name) return member.number();
  }
  return NAN;
}

}  // namespace

std::optional<Coefficients> coefficients_of(const Options& options, SteadyFilm& film) {
  const BearingOptions& bearing = options.bearing;
  const double pad_mass =
      bearing.pad_inertia ? *bearing.pad_inertia / std::pow(bearing.pivot_radius(), 2) : 0;
  LinearisedFilm linearised = film.linearised(coefficient_reduction);
  return find_coefficients(linearised, std::abs(spin_of(film)), pad_mass);
}

void summarise_working_point(const Options& options, const SteadyFilm& film,
                             const WorkingPoint& point, Summary& results, Log& log) {
  const Mesh& mesh = film.mesh();
  std::optional<double> viscosity = options.viscosity.constant();
  if (const OilOptions& oil = options.oil; oil.given()) {
    const double temperature =
        oil.temperature.value_or(oil.supply_temperature.value_or(0) + point.warming.value_or(0));
    viscosity = Oil(oil).viscosity(temperature);
    results["oil"]["temperature"] = temperature;
    results["oil"]["viscosity"] = *viscosity;
  }
  if (!mesh.grid.periodic_x) return;
  Summary& journal = results["journal"];
  const std::optional<double> clearance = clearance_of(options);
  if (clearance && viscosity) {
    const double area = 2 * mesh.radius() * (mesh.grid.north - mesh.grid.south);
    const double turns = std::abs(spin_of(film)) / (2 * pi);
    const double sommerfeld = *viscosity * turns * area / journal.number("force_magnitude") *
                              std::pow(mesh.radius() / *clearance, 2);
    if (std::isfinite(sommerfeld)) journal["sommerfeld_number"] = sommerfeld;
    if (point.failure.empty()) {
      warn_of_limits(options, film, *clearance, *viscosity, results.number("minimum_film"), log);
    }
  }
  summarise_pads(options, film, journal, log);
}

void summarise_coefficients(const SteadyFilm& film, const Coefficients& coefficients,
                            Summary& journal, Log& log) {
  summarise_matrix(coefficients.stiffness, journal["stiffness"]);
  summarise_matrix(coefficients.damping, journal["damping"]);
  journal["delayed_share"] = coefficients.delayed_share;
  if (coefficients.delayed_share > notable_delay) {
    warn_once(log,
              "the film forms again after a cavity where it carries load, so its coefficients "
              "depend on the frequency; check the critical mass with an orbit");
  }
  // Tilting pads' coefficients hold only at the journal's own frequency, not at that of a whirl.
  if (!film.mesh().pads.empty() || spin_of(film) == 0) return;
  const WhirlThreshold threshold = whirl_threshold(coefficients);
  journal["stable_at_any_mass"] = std::isinf(threshold.mass);
  if (!std::isinf(threshold.mass)) journal["critical_mass"] = threshold.mass;
  journal["whirl_ratio"] = threshold.frequency / std::abs(spin_of(film));
}

// No title may hold "rpm": ROSS would then convert the frequencies of a spreadsheet once more.
void add_to_table(const SteadyFilm& film, const Summary& results, Summary& table) {
  const Summary& journal = results.at("journal");
  table["frequency"].append() = spin_of(film);
  for (const auto& [letter, name] : {std::pair{"k", "stiffness"}, {"c", "damping"}}) {
    for (const Summary& entry : journal.at(name).children()) {
      table[letter + entry.name()].append() = entry.number();
    }
  }
  table["load"].append() = journal.number("force_magnitude");
  table["position_x"].append() = journal.number("position/0");
  table["position_y"].append() = journal.number("position/1");
  for (const char* name : {"eccentricity_ratio", "attitude_angle", "sommerfeld_number",
                           "critical_mass", "whirl_ratio", "side_flow"}) {
    table[name].append() = number_or_gap(journal, name);
  }
  for (const char* name : {"power_loss", "minimum_film", "peak_pressure"}) {
    table[name].append() = results.number(name);
  }
  for (const Summary& member : results.children()) {
    if (member.name() != "oil") continue;
    for (const Summary& entry : member.children()) table[entry.name()].append() = entry.number();
  }
}

}  // namespace ampotis::detail::lubrication
