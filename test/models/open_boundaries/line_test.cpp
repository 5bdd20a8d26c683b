#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::line_test {

using namespace cases;

Settings sea() {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,12000}",
          "Grid/Y Range={0,9000}",
          "Grid/Cells={24,18}",
          "Time/Period=9000",
          "Time/Levels=7",
          "Physics/Bed=-8 + x/4000 + cos(y/1500)",
          "Physics/Manning=0.03",
          "Physics/Viscosity=100",
          "Physics/Coriolis=1e-4",
          "Physics/Advection Fade=1500",
          "Solver/Tolerance=1e-11",
          "Boundaries/Sea/Side=West",
          "Boundaries/Sea/Elevation=0.3*cos(2*pi*t/9000 - y/2e4)",
          "Output/Probes/p={6100,4200}"};
}

TEST(Line, AlongAGridLineIsTheEdgeOfASmallerGrid) {
  struct Case {
    const char *side, *line, *range, *cells;
  };
  for (const Case& each : {Case{"West", "{2000,-1,2000,9001}", "X Range={2000,12000}", "{20,18}"},
                           Case{"East", "{10000,0,10000,9000}", "X Range={0,10000}", "{20,18}"},
                           Case{"South", "{12000,1000,0,1000}", "Y Range={1000,9000}", "{24,16}"},
                           Case{"North", "{0,8000,12000,8000}", "Y Range={0,8000}", "{24,16}"}}) {
    const Settings deck = sea() + Settings{concat("Boundaries/Sea/Side=", each.side)};
    const Solution line = solved(deck + Settings{concat("Boundaries/Sea/Line=", each.line)});
    const Solution edge =
        solved(deck + Settings{concat("Grid/", each.range), concat("Grid/Cells=", each.cells)});
    for (const char* const figure :
         {"probes/p/elevation/max", "probes/p/v/mean", "results/water_cells"}) {
      EXPECT_NEAR(line.summary.number(figure), edge.summary.number(figure), 1e-8) << each.side;
    }
  }
}

// A round basin, forced all round its rim, has the tide J0(k r) / J0(k R).
TEST(Line, ARoundRimConvergesToBesselsTide) {
  std::string rim = "{4000,0";
  for (int k = 1; k < 180; ++k)
    rim += concat(",", 4000 * std::cos(k * M_PI / 90), ",", 4000 * std::sin(k * M_PI / 90));
  const double exact = 1e-4 / std::cyl_bessel_j(0, 4000 * 2 * M_PI / 1500 / std::sqrt(98.1));
  const auto error = [&](int cells) {
    return std::abs(
        solved(Settings{"Problem=Shallow Water", "Grid/X Range={-4500,4500}",
                        "Grid/Y Range={-4500,4500}", concat("Grid/Cells={", cells, ",", cells, "}"),
                        "Time/Period=1500", "Time/Levels=3", "Physics/Bed=-10",
                        "Physics/Linear Drag=1e-5", "Physics/Advection=false",
                        "Boundaries/Rim/Side=All", "Boundaries/Rim/Line=" + rim + ",4000,0}",
                        "Boundaries/Rim/Elevation=1e-4*cos(2*pi*t/1500)",
                        "Output/Probes/centre={0,0}"})
                .summary.number("probes/centre/elevation/amplitude/0") /
            exact -
        1);
  };
  const double coarse = error(20), fine = error(80);
  EXPECT_LT(fine, 0.02);
  EXPECT_LT(fine, coarse / 2);
}

/// One line passes through the centres of cells, and all cross the cuts between ranks.
Settings slanted() {
  return sea() + Settings{"Boundaries/Sea/Line={-250,-250,5250,5250,3000,9500}",
                          "Boundaries/Sea/Radiating=true",
                          "Boundaries/Strait/Side=North",
                          "Boundaries/Strait/Line={6000,9100,8000,4400,12100,6800}",
                          "Boundaries/Strait/Elevation=0.1*cos(2*pi*t/9000 - x/1e4)",
                          "Boundaries/River/Side=East",
                          "Boundaries/River/Line={9000,-10,12010,2000}",
                          "Boundaries/River/Discharge=300"};
}

TEST(ParallelLine, RanksAgreeWithOne) {
  const int ranks = Communicator(MPI_COMM_WORLD).size();
  for (const Settings& method : {Settings{}, Settings{"Time=", "Time/End=3000", "Time/Steps=2"}}) {
    const Solution alone = solved(slanted() + method, MPI_COMM_SELF);
    EXPECT_LT(alone.summary.number("results/volume_error"), 1e-10);
    for (const std::string& cut :
         {concat(ranks, ",1"), concat("1,", ranks), std::string(ranks == 4 ? "2,2" : "")}) {
      if (cut.empty()) continue;
      const Solution shared =
          solved(slanted() + method + Settings{"Solver/Decomposition={" + cut + ",1}"});
      EXPECT_LT(largest_difference(shared.field("elevation"), alone.field("elevation")), 1e-8)
          << cut;
      EXPECT_LT(shared.summary.number("results/volume_error"), 1e-10) << cut;
    }
  }
}

TEST(Line, MarchingAgreesWithNewton) {
  const Solution newton = solved(slanted());
  EXPECT_NEAR(newton.summary.number("results/inflow/River/mean"), 300, 1e-9);
  EXPECT_LT(elevation_difference(newton, solved(slanted() + Settings{"Solver/Method=Marching",
                                                                     "Solver/Tolerance=1e-4"})),
            5e-3);
}

// Nothing runs dry here, so the two solvers differ only by their schemes.
TEST(Line, DryingAgreesWithNewton) {
  const Settings deck = slanted() + Settings{"Solver/Tolerance=1e-7", "Time/Levels=9"};
  const Solution wet = solved(deck);
  const Solution drying = solved(deck + Settings{"Physics/Drying=true", "Time/Levels=96"});
  const std::size_t cell = wet.points.box().offset(12, 8);
  EXPECT_LT(std::abs(first_harmonic(drying, cell) / first_harmonic(wet, cell) - 1.0), 0.03);
  EXPECT_NEAR(drying.summary.number("results/inflow/River/mean"), 300, 1e-6);
  EXPECT_LT(drying.summary.number("results/volume_error"), 1e-6);
}

TEST(Line, FaultsAreNamed) {
  const auto refused = [](const std::string& line) {
    return refusal(deck_of(sea() + Settings{"Boundaries/Sea/Line=" + line}));
  };
  EXPECT_THAT(refused("{2000,0,2000,7000}"),
              HasSubstr("Boundaries/Sea/Line: does not cut off the outside"));
  EXPECT_THAT(refused("{0,2000,12000,2100}"), HasSubstr("give North or South"));
  EXPECT_THAT(refused("{2000,0,2000}"), HasSubstr("{x1, y1, x2, y2, ...}"));
  EXPECT_THAT(refused("{-122.5,37.7,-122.5,37.9}"), HasSubstr("degrees"));
}

// With the current of an incoming wave, the end lets that wave in and its reflection out. The
// channel is a quarter wave long, at which a clamped level would resonate.
TEST(Radiating, AChannelDoublesTheIncomingWave) {
  for (const std::string side : {"West", "East"}) {
    for (const Settings& method : {Settings{}, Settings{"Solver/Method=Marching"}}) {
      const Solution solution =
          solved(method + Settings{"Problem=Shallow Water", "Grid/X Range={0,9810}",
                                   "Grid/Cells={100}", "Time/Period=4000", "Time/Levels=5",
                                   "Physics/Bed=-9.81", "Physics/Advection=false",
                                   "Boundaries/Sea/Side=" + side, "Boundaries/Sea/Radiating=true",
                                   "Boundaries/Sea/Elevation=1e-4*cos(2*pi*t/4000)",
                                   "Boundaries/Sea/Velocity=1e-4*cos(2*pi*t/4000)"});
      const std::complex<double> head = first_harmonic(solution, side == "West" ? 99 : 0);
      EXPECT_LT(std::abs(head / 1e-4 - std::complex<double>(0, -2)), method.empty() ? 1e-3 : 3e-2)
          << side;
    }
  }
}

TEST(Radiating, AHumpLeavesThroughEdgesAndSlantedLines) {
  const Settings hump{"Problem=Shallow Water",
                      "Grid/X Range={-5000,5000}",
                      "Grid/Y Range={-5000,5000}",
                      "Grid/Cells={60,60}",
                      "Time/End=1100",
                      "Time/Steps=1",
                      "Physics/Bed=-10",
                      "Physics/Advection=false",
                      "Physics/Initial Level=0.01*exp(-(x^2 + y^2)/800^2)",
                      "Boundaries/Sea/Side=All",
                      "Boundaries/Sea/Elevation=0"};
  const auto energy_left = [](const Settings& deck) {
    const Solution solution = solved(deck);
    const auto squares = [&](const char* name, int index) {
      double sum = 0;
      for (const double value : solution.field(name, index))
        sum += std::isnan(value) ? 0 : value * value;
      return sum;
    };
    return (squares("elevation", 1) + 10 / 9.81 * (squares("u", 1) + squares("v", 1))) /
           squares("elevation", 0);
  };
  EXPECT_GT(energy_left(hump), 0.9);
  const Settings open =
      hump + Settings{"Boundaries/Sea/Radiating=true", "Boundaries/Sea/Elevation="};
  EXPECT_LT(energy_left(open), 0.02);
  EXPECT_LT(
      energy_left(open + Settings{"Boundaries/Sea/Line={4900,0,0,4900,-4900,0,0,-4900,4900,0}"}),
      0.02);
}

}  // namespace ampotis::detail::shallow_water::line_test
