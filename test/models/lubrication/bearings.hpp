// A bearing of 100 mm at 3000 rpm, and ways to read its results.
#pragma once

#include <gmock/gmock.h>

#include <ampotis/core/detail/text.hpp>
#include <array>
#include <cmath>

#include "support/decks.hpp"

namespace ampotis::detail::bearings {

using namespace support;
using testing::AllOf;
using testing::HasSubstr;

constexpr double radius = 0.05, width = 0.05, clearance = 1e-4, viscosity = 0.02, spin = 100 * M_PI;
constexpr std::array parts{"xx", "xy", "yx", "yy"};
using Four = std::array<double, 4>;

inline Settings dry_bore(const std::string& cells) {
  return {"Problem=Lubrication", "Grid/Cells=" + cells, "Bearing/Diameter=0.1",
          "Bearing/Width=0.05",  "Bearing/RPM=3000",    "Bearing/Radial Clearance=1e-4"};
}

inline Settings bore(const std::string& cells) {
  return dry_bore(cells) + Settings{"Physics/Viscosity=0.02"};
}

/// The same without a Bearing list, and open at both ends.
inline Settings unrolled(const std::string& cells) {
  return {"Problem=Lubrication",
          "Grid/Cells=" + cells,
          format("Grid/X Range={0,%.17g}", 2 * M_PI * radius),
          "Grid/Y Range={0,0.05}",
          "Grid/Periodic X=true",
          "Physics/Film=1e-4",
          "Physics/Viscosity=0.02",
          format("Physics/Speed=%.17g", spin * radius),
          "Boundaries/Ends/Side=All",
          "Boundaries/Ends/Pressure=0"};
}

inline Settings open_supply(const std::string& name, double from_degrees, double to_degrees) {
  const double metres = radius * M_PI / 180;
  return {format("Supplies/%s/X Range={%.17g,%.17g}", name.c_str(), from_degrees * metres,
                 to_degrees * metres),
          "Supplies/" + name + "/Pressure=0"};
}

inline Settings two_grooves(const Settings& more = {}) {
  Settings settings{"Bearing/Grooves/A/Angle=90", "Bearing/Grooves/B/Angle=270"};
  for (const std::string& entry : Settings{"Arc=20"} + more) {
    settings = settings + Settings{"Bearing/Grooves/A/" + entry, "Bearing/Grooves/B/" + entry};
  }
  return settings;
}

inline Settings pair_entry(const char* entry, double x, double y) {
  return {format("Journal/%s={%.17g,%.17g}", entry, x, y)};
}

inline double load_at(double sommerfeld) {
  return viscosity * spin / (2 * M_PI) * 2 * radius * width * std::pow(radius / clearance, 2) /
         sommerfeld;
}

inline Summary summary_of(const Settings& settings) {
  const Solution solution = solve(deck_of(settings));
  EXPECT_TRUE(solution.report.converged) << solution.report.failure;
  return solution.summary;
}

inline Summary journal_of(const Settings& settings) {
  return summary_of(settings).at("results/journal");
}

inline Four matrix_of(const Summary& journal, const char* name, double scale = 1) {
  Four values{};
  for (int k = 0; k < 4; ++k) values[k] = scale * journal.at(name).number(parts[k]);
  return values;
}

/// The largest difference, over the largest expected entry.
inline double mismatch(const Four& found, const Four& expected) {
  double difference = 0, size = 0;
  for (int k = 0; k < 4; ++k) {
    difference = std::max(difference, std::abs(found[k] - expected[k]));
    size = std::max(size, std::abs(expected[k]));
  }
  return difference / size;
}

inline std::vector<double> column(const Summary& summary, const std::string& path) {
  std::vector<double> values;
  for (const Summary& cell : summary.at("tables/" + path).children())
    values.push_back(cell.number());
  return values;
}

}  // namespace ampotis::detail::bearings
