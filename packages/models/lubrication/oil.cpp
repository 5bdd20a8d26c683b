#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/oil.hpp>
#include <cmath>

namespace ampotis::detail::lubrication {
namespace {

constexpr double centistokes = 1e-6, walther_shift = 0.7;
constexpr double thickest_oil = 0.05;  // In m^2/s, so more is surely in centistokes.

/// A grade is the viscosity in centistokes at 40 C. That at 100 C gives a viscosity index of 100.
constexpr std::pair<int, double> iso_grades[] = {
    {10, 2.659},  {15, 3.410},  {22, 4.294},   {32, 5.362},  {46, 6.760},
    {68, 8.731},  {100, 11.38}, {150, 15.02},  {220, 19.44}, {320, 24.95},
    {460, 31.78}, {680, 41.14}, {1000, 52.77}, {1500, 68.33}};

double log_kelvin(double celsius) { return std::log(celsius + 273.15); }
double walther(double kinematic) {
  return std::log(std::log(kinematic / centistokes + walther_shift));
}

std::vector<double> viscosities_of_grade(int wanted) {
  std::vector<std::string> known;
  for (const auto& [grade, when_hot] : iso_grades) {
    if (grade == wanted) return {grade * centistokes, when_hot * centistokes};
    known.push_back(concat(grade));
  }
  throw InputError("Oil/ISO Grade", concat(wanted, " is not among ", join(known, ", "),
                                           "; give Kinematic Viscosities instead"));
}

std::vector<double> two_viscosities(const OilOptions& oil, const std::vector<double>& celsius) {
  const bool dynamic = !oil.viscosities.empty();
  if ((oil.grade ? 1 : 0) + (dynamic ? 1 : 0) + (oil.kinematic_viscosities.empty() ? 0 : 1) != 1) {
    throw InputError("Oil",
                     "needs exactly one of ISO Grade, Kinematic Viscosities and Viscosities");
  }
  if (oil.grade) {
    if (oil.temperatures.empty()) return viscosities_of_grade(*oil.grade);
    throw InputError("Oil/Temperatures", "goes with two viscosities, not with ISO Grade");
  }
  const std::string entry = dynamic ? "Oil/Viscosities" : "Oil/Kinematic Viscosities";
  std::vector<double> values = dynamic ? oil.viscosities : oil.kinematic_viscosities;
  if (values.size() != 2) throw InputError(entry, "must be two, one for each of Temperatures");
  for (double& value : values) value /= dynamic ? oil.density : 1;
  if (!((values[0] - values[1]) * (celsius[0] - celsius[1]) < 0)) {
    throw InputError(entry, "must fall as the temperature rises");
  }
  // A fiftieth of the limit is still thicker than the thickest grade is when hot.
  if (std::max(values[0], values[1]) > thickest_oil ||
      std::min(values[0], values[1]) > thickest_oil / 50) {
    throw InputError(entry, dynamic ? "are too thick for an oil; 1 cP is 1e-3 Pa s"
                                    : "are too thick for an oil; 1 cSt is 1e-6 m^2/s");
  }
  if (std::min(values[0], values[1]) < centistokes) {
    throw InputError(entry, "are below 1 cSt, where Walther's law fails; give Physics/Viscosity");
  }
  return values;
}

}  // namespace

void declare_oil(Schema& deck, OilOptions& oil) {
  deck.list("Oil", "In place of Physics/Viscosity.", [&](Schema& list) {
    list.add("ISO Grade", oil.grade, at_least(1), "",
             "From 10 to 1500, such as 46 for ISO VG 46: an oil with a viscosity index of 100.");
    list.add("Kinematic Viscosities", oil.kinematic_viscosities, positive, "m^2/s",
             "In place of a grade: two, at Temperatures.");
    list.add("Viscosities", oil.viscosities, positive, "Pa s", "The same, but dynamic.");
    list.add("Temperatures", oil.temperatures, oil_temperatures, "degree Celsius",
             "Of the two viscosities; {40, 100} by default.");
    list.add("Temperature", oil.temperature, oil_temperatures, "degree Celsius",
             "Of the film, if it is known.");
    list.add("Supply Temperature", oil.supply_temperature, oil_temperatures, "degree Celsius",
             "In place of Temperature, which a heat balance then finds.");
    list.add("Flow", oil.flow, positive, "m^3/s",
             "The oil that carries the heat away; the film's side flow by default.");
    list.add("Heat Share", oil.heat_share, between(0.01, 1), "",
             "Of the power loss, that the oil carries away.");
    list.add("Density", oil.density, between(500, 2500), "kg/m^3", "At all temperatures.");
    list.add("Specific Heat", oil.specific_heat, between(500, 5000), "J/(kg K)", "Likewise.");
  });
}

Oil::Oil(const OilOptions& options) : density_(options.density) {
  const std::vector<double> celsius =
      options.temperatures.empty() ? std::vector{40.0, 100.0} : options.temperatures;
  if (celsius.size() != 2 || celsius[0] == celsius[1]) {
    throw InputError("Oil/Temperatures", "must be two different ones");
  }
  const std::vector<double> kinematic = two_viscosities(options, celsius);
  slope_ = (walther(kinematic[1]) - walther(kinematic[0])) /
           (log_kelvin(celsius[1]) - log_kelvin(celsius[0]));
  intercept_ = walther(kinematic[0]) - slope_ * log_kelvin(celsius[0]);
}

double Oil::viscosity(double celsius) const {
  const double shifted = std::exp(std::exp(intercept_ + slope_ * log_kelvin(celsius)));
  return density_ * (shifted - walther_shift) * centistokes;
}

}  // namespace ampotis::detail::lubrication
