#include "spectra.hpp"

namespace ampotis::detail::shallow_water::accuracy_test {

using namespace spectra;
using Constituents = WithTides;
using Phasor = std::complex<double>;

double speed_of(double degrees_per_hour) { return degrees_per_hour * M_PI / 180; }

TEST_F(Constituents, SmallTidesOfAnyPeriodAreThoseOfALinearChannel) {
  constexpr double length = 100000, depth = 20, drag = 5e-5, g = 9.81;
  const std::vector<std::pair<std::string, double>> speeds{{"SA", 0.0410686},
                                                           {"MF", 1.0980331},
                                                           {"O1", 13.9430356},
                                                           {"L2", 29.5284789},
                                                           {"M4", 57.9682084}};
  for (const bool radiates : {false, true}) {
    const Solution run = solved_alone(deck_with(
        "Z0,0.002,0\nSA,0.001,10\nMF,0.001,100\nO1,0.001,200\nL2,0.001,300\nM4,0.001,50\n",
        {"Problem=Shallow Water", "Grid/X Range={0,100000}", "Grid/Cells={200}", "Physics/Bed=-20",
         "Physics/Linear Drag=5e-5", "Boundaries/Sea/Side=West",
         concat("Boundaries/Sea/Radiating=", radiates ? "true" : "false"),
         "Output/Probes/head={99750}", "Solver/Tolerance=1e-5",
         "Output/Sections/middle/Line={50000}"}));
    const Summary& head = run.summary.at("probes/head/elevation");
    EXPECT_NEAR(head.number("mean"), 0.002, 2e-6);
    std::size_t k = 0;
    for (const double given : {10, 100, 200, 300, 50}) {
      const auto& [name, speed] = speeds[k++];
      const Phasor rate(0, speed_of(speed) / 3600);
      const Phasor decay = std::sqrt(rate * (rate + drag) / (g * depth));
      const auto discharge = [&](double x) {
        return rate / decay * std::sinh(decay * (length - x));
      };
      const Phasor at_head =
          lagging(0.001, given) /
          (std::cosh(decay * length) + (radiates ? discharge(0) / std::sqrt(g * depth) : 0));
      EXPECT_LT(std::abs(constant_at(head, "constituents/" + name) / at_head - 1.0), 2e-3) << name;
      EXPECT_LT(std::abs(mapped(run, name, 199) / at_head - 1.0), 2e-3) << name;
      for (const auto& [path, x] :
           {std::pair{"sections/middle/discharge", 50000.0}, {"results/inflow/Sea", 0.0}}) {
        const Phasor found = constant_at(run.summary, concat(path, "/constituents/", name));
        EXPECT_LT(std::abs(found / (at_head * discharge(x)) - 1.0), 5e-3) << path << name;
      }
    }
  }
}

struct Wave {
  const char* name;
  double speed, offset;  ///< Its argument, in degrees, is speed times hours plus offset.
  double amplitude = 0, lag = 0;
};

// Under a Hann window over four fortnights, other lines of the same two frequencies cancel.
Phasor analysed(const std::vector<double>& hourly, const Wave& wave) {
  constexpr int hours = 1311;
  Phasor sum = 0;
  for (int k = 0; k < hours; ++k) {
    const std::size_t hour = hourly.size() - hours + k;
    const double argument = wave.speed * static_cast<double>(hour) + wave.offset;
    sum += (1 - std::cos(2 * M_PI * k / hours)) * hourly[hour] * lagging(1, argument);
  }
  return (wave.speed == 0 ? 1.0 : 2.0) * sum / double{hours};
}

// K1 and O1 add up to M2, and twice K1 is K2 but for half a turn. Without the offsets, K2 at the
// head would be off by centimetres.
TEST_F(Constituents, AgreeWithMarchingUnderTheirAstronomicalArguments) {
  const std::vector<Wave> waves{{"M2", 28.9841042, 0, 0.7, 30},
                                {"K2", 30.0821372, 0, 0.1, 70},
                                {"K1", 15.0410686, -90, 0.5, 140},
                                {"O1", 13.9430356, 90, 0.3, 110},
                                {"M4", 57.9682084, 0},
                                {"MK3", 44.0251728, -90},
                                {"M6", 86.9523126, 0}};
  std::string rows, formula = "0";
  for (const Wave& wave : waves) {
    if (wave.amplitude == 0) continue;
    rows += concat(wave.name, ',', wave.amplitude, ',', wave.lag, '\n');
    formula += format(" + %g*cos(pi/180*(%.9g*t/3600 + %g))", wave.amplitude, wave.speed,
                      wave.offset - wave.lag);
  }
  const Settings bay = narrowed_bay("{16,4}");
  const Solution run = solved_alone(deck_with(rows, bay + Settings{"Solver/Accuracy=3e-4"}));
  const Solution marched = solved_alone(
      bay + Settings{"Boundaries/Sea/Elevation=" + formula, concat("Time/End=", 3600 * 1400),
                     "Time/Steps=1400", "Time/Ramp=40000", "Solver/Courant Number=0.05"});
  for (const std::string probe : {"strait", "head"}) {
    const std::vector<double> hourly = numbers_at(marched.summary, "tables/series/" + probe);
    const Summary& level = run.summary.at("probes/" + probe + "/elevation");
    EXPECT_NEAR(level.number("mean"), analysed(hourly, {"", 0, 0}).real(), 1e-3);
    for (const Wave& wave : waves) {
      const Phasor found = constant_at(level, concat("constituents/", wave.name));
      EXPECT_LT(std::abs(found - analysed(hourly, wave)), 1e-3) << probe << ' ' << wave.name;
    }
  }
  EXPECT_NEAR(run.summary.number("results/inflow/Sea/mean"), -3000, 3);
  EXPECT_LT(run.summary.number("results/volume_error"), 1e-4);
}

TEST_F(Constituents, AnEllipseTracesTheCurrentAtItsProbe) {
  const Solution run = solved_alone(
      deck_with(four_tides, narrowed_bay("{16,4}") + Settings{"Output/Probes/tip={10500,4500}"}));
  constexpr std::size_t cell = 16 + 3;
  for (const std::string name : {"M2", "K1"}) {
    const auto part = [&](const char* key) { return run.field("current_" + name + key)[cell]; };
    ASSERT_GT(std::abs(part("_minor")), 1e-4);
    for (const double angle : {0.3, 1.7}) {
      const double turned = angle - part("_phase") * M_PI / 180;
      const Phasor traced =
          Phasor(part("_major") * std::cos(turned), part("_minor") * std::sin(turned)) *
          std::polar(1.0, part("_inclination") * M_PI / 180);
      const auto probed = [&](const std::string& field) {
        const std::string path = "probes/tip/" + field + "/constituents/" + name;
        return (constant_at(run.summary, path) * std::polar(1.0, angle)).real();
      };
      EXPECT_LT(std::abs(traced - Phasor(probed("u"), probed("v"))), 1e-6) << name;
    }
  }
}

// Against many more lines: the estimate covers the error, and is not far above it.
TEST_F(Constituents, TheErrorEstimateIsHonest) {
  struct Case {
    std::string rows;
    Settings settings;
    const char* method;
  };
  for (const auto& [rows, settings, method] :
       {Case{eight_tides, shoaling_channel(), "harmonic balance"},
        Case{four_tides, narrowed_bay("{12,4}"), "harmonic balance"},
        Case{"M2,1.2,0\n", shoaling_channel(), "harmonic balance"},
        Case{"M2,0.9,30\nS2,0.3,65\nK1,0.3,140\n", narrowed_bay("{76,19}"),
             "harmonic balance on two grids"}}) {
    const Solution fine =
        solved_alone(deck_with(rows, settings + Settings{"Solver/Accuracy=4e-4"}));
    for (const double accuracy : {0.01, 0.005, 0.002}) {
      const Solution run =
          solved_alone(deck_with(rows, settings + Settings{concat("Solver/Accuracy=", accuracy)}));
      const std::vector<double> errors = distances(run, fine);
      const double error = errors[errors.size() * 95 / 100];
      const double estimate = run.summary.number("results/estimated_error");
      EXPECT_LE(estimate, accuracy);
      EXPECT_LT(error, estimate) << rows << accuracy;
      EXPECT_GT(error, estimate / 10) << rows << accuracy;
      const char* const m2 = "probes/head/elevation/constituents/M2";
      EXPECT_LT(std::abs(constant_at(run.summary, m2) - constant_at(fine.summary, m2)), estimate);
      if (accuracy > 0.002) continue;
      EXPECT_EQ(text_at(run.summary, "results/method"), method);
    }
  }
}

}  // namespace ampotis::detail::shallow_water::accuracy_test
