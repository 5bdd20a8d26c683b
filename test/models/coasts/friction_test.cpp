// A coast that crosses the cells must neither add friction nor take a jet's loss away.
#include <ampotis/models/shallow_water/setup/gravity.hpp>

#include <ampotis/core/detail/kokkos.hpp>

#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::friction_test {

using namespace cases;
using namespace std::complex_literals;

/// Of a steady river of 1 m/s, `cells` wide and 5 m deep, over what the backwater curve gives.
double head_loss(double cells, double degrees, const Settings& more = {}) {
  constexpr double cell = 100, length = 4000, still_depth = 5, unit_discharge = 5, manning = 0.025;
  const double cosine = std::cos(degrees * pi / 180), sine = std::sin(degrees * pi / 180);
  const double width = cells * cell;
  const int rows = static_cast<int>((length * sine + width) / (2 * cosine * cell)) + 2;
  const Solution run =
      solved(Settings{"Problem=Shallow Water", "Grid/X Range={-2000,2000}",
                      concat("Grid/Y Range={", -rows * cell, ",", rows * cell, "}"),
                      concat("Grid/Cells={40,", 2 * rows, "}"),
                      format("Physics/Bed=abs(%.12f*y - %.12f*x - 13) < %g ? -5 : 5", cosine, sine,
                             width / 2),
                      concat("Physics/Manning=", manning), "Boundaries/River/Side=West",
                      concat("Boundaries/River/Discharge=", unit_discharge * width),
                      "Boundaries/Sea/Side=East", "Boundaries/Sea/Elevation=0"} +
             more);
  // On the backwater curve this function of the depth falls by n^2 q^2 a metre.
  const auto potential = [](double depth) {
    return 3.0 / 13 * std::pow(depth, 13.0 / 3) -
           0.75 * unit_discharge * unit_discharge / gravity * std::pow(depth, 4.0 / 3);
  };
  double count = 0, sum_s = 0, sum_p = 0, sum_ss = 0, sum_sp = 0;
  for (int j = 0; j < run.points.ny; ++j) {
    for (int i = 0; i < run.points.nx; ++i) {
      const double s = cosine * run.points.x(i) + sine * run.points.y(j);
      const double level = run.field("elevation")[run.points.box().offset(i, j)];
      const bool is_wet = level < 5;
      if (!is_wet || std::abs(s) > length / 4) continue;
      const double p = potential(still_depth + level);
      count += 1;
      sum_s += s;
      sum_p += p;
      sum_ss += s * s;
      sum_sp += s * p;
    }
  }
  return -(count * sum_sp - sum_s * sum_p) / (count * sum_ss - sum_s * sum_s) /
         std::pow(manning * unit_discharge, 2);
}

TEST(CutCells, AChannelOfAnyWidthAndAngleLosesManningsHead) {
  for (const double cells : {1.5, 4.0, 10.0}) {
    for (const double degrees : {0.0, 7.0, 15.0, 30.0, 45.0}) {
      EXPECT_NEAR(head_loss(cells, degrees), 1, 0.02) << cells << " cells at " << degrees;
      EXPECT_NEAR(head_loss(cells, degrees, {"Physics/Viscosity=25"}), 1, 0.02)
          << cells << " cells at " << degrees << ", viscous";
    }
  }
}

TEST(CutCells, SoDoesItInBothSteppers) {
  const Settings explicit_steps{"Time/End=60000", "Time/Steps=1", "Time/Ramp=10000"};
  const Settings drying{"Physics/Drying=true", "Time/End=60000", "Time/Steps=200"};
  for (const auto& [cells, degrees] : {std::pair{1.5, 15.0}, {4.0, 0.0}, {4.0, 30.0}}) {
    EXPECT_NEAR(head_loss(cells, degrees, explicit_steps), 1, 0.02) << cells << " " << degrees;
    EXPECT_NEAR(head_loss(cells, degrees, drying), 1, 0.02) << cells << " " << degrees;
  }
}

/// The Bessel function J1, or its slope.
std::complex<double> bessel(std::complex<double> z, bool slope) {
  std::complex<double> term = 0.5, sum = 0;
  for (int m = 0; m < 30; ++m) {
    sum += slope ? (2.0 * m + 1) * term : z * term;
    term *= -z * z / (4.0 * (m + 1) * (m + 2));
  }
  return sum;
}

/// The root mean square error of the waves in a round basin whose ground rocks.
double disc_error(int cells_across) {
  constexpr double radius = 1000, period = 350, drag = 0.002, tilt = 1e-9;
  const int cells = cells_across * 6 / 5;
  const Solution run = solved(
      Settings{"Problem=Shallow Water", "Grid/X Range={-1187,1213}", "Grid/Y Range={-1229,1171}",
               concat("Grid/Cells={", cells, ",", cells, "}"), "Time/Period=350", "Time/Levels=3",
               "Physics/Bed=x^2 + y^2 < 1e6 ? -5 : 5", "Physics/Advection=false",
               "Physics/Linear Drag=0.002", "Physics/Ground Motion=1e-9*x*cos(2*pi*t/350)"});
  const double frequency = 2 * pi / period;
  const std::complex<double> k = std::sqrt(frequency * (frequency - 1.0i * drag) / (gravity * 5));
  double error = 0, size = 0;
  for (int j = 0; j < cells; ++j) {
    for (int i = 0; i < cells; ++i) {
      const int cell = j * cells + i;
      const double share = run.field("water_share")[cell], x = run.points.x(i);
      const double r = std::hypot(x, run.points.y(j));
      if (!(share > 0)) continue;
      const std::complex<double> exact =
          tilt * x * (1.0 - bessel(k * r, false) / (k * r * bessel(k * radius, true)));
      error += share * std::norm(first_harmonic(run, cell) - exact);
      size += share * std::norm(exact);
    }
  }
  return std::sqrt(error / size);
}

TEST(CutCells, ADiscConvergesAtOrderTwo) {
  const double coarse = disc_error(10), fine = disc_error(80);
  RecordProperty("errors", concat(coarse, " ", disc_error(20), " ", disc_error(40), " ", fine));
  EXPECT_GT(std::log2(coarse / fine) / 3, 1.8);
  EXPECT_LT(fine, 1e-3);
}

Settings inlet() {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,9600}",
          "Grid/Y Range={-3000,3000}",
          "Grid/Cells={96,60}",
          "Time/Period=44714.164",
          "Time/Levels=11",
          "Physics/Bed=min(400 - abs(x - 3200), abs(y) - 200) > 0 ? 5 : -5",
          "Physics/Manning=0.025",
          "Physics/Viscosity=25",
          "Solver/Tolerance=1e-5",
          "Boundaries/Sea/Side=West",
          "Boundaries/Sea/Elevation=0.5*cos(2*pi*t/44714.164)",
          "Output/Probes/lagoon={8000,0}"};
}

// With friction and Borda's loss, a lagoon behind this inlet lags by 20.9 degrees; with friction
// alone, by about 14.
TEST(CutCells, AnInletsJetLosesItsHeadWhereverTheCellsLie) {
  for (const Settings& grid :
       {Settings{}, {"Grid/X Range={-37,9600}", "Grid/Y Range={-2969,3031}"}}) {
    EXPECT_NEAR(solved(inlet() + grid).summary.number("probes/lagoon/elevation/phase/0"), 20.9, 2);
  }
}

}  // namespace ampotis::detail::shallow_water::friction_test
