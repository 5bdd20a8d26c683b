#include <ampotis/models/shallow_water/all_at_once/periodic_flow.hpp>
#include <ampotis/spacetime/detail/periodic_solver.hpp>
#include <random>

#include "cases.hpp"

namespace ampotis::detail::shallow_water::accuracy_test {

using namespace cases;
using namespace std::complex_literals;

double channel_error(int cells, const std::string& side) {
  const bool along_x = side == "West" || side == "East";
  const Solution solution = solved(
      Settings{"Problem=Shallow Water", "Grid/X Range={0,8e4}", "Grid/Y Range={0,8e4}",
               concat("Grid/Cells={", along_x ? cells : 2, ",", along_x ? 2 : cells, "}"),
               "Time/Period=20000", "Time/Levels=4", "Physics/Bed=-10", "Physics/Linear Drag=1e-4",
               "Boundaries/Sea/Side=" + side, "Boundaries/Sea/Elevation=1e-6*cos(2*pi*t/20000)"});
  const double frequency = 2 * pi / 20000;
  const std::complex<double> k =
      std::sqrt((frequency * frequency - 1e-4i * frequency) / (gravity * 10));
  double error = 0;
  for (int i = 0; i < cells; ++i) {
    const double position = (i + 0.5) * 8e4 / cells;
    const double to_wall = side == "West" || side == "South" ? 8e4 - position : position;
    error = std::max(error, std::abs(1e6 * first_harmonic(solution, along_x ? i : 2 * i) -
                                     std::cos(k * to_wall) / std::cos(k * 8e4)));
  }
  return error;
}

TEST(Accuracy, AChannelOpenOnAnySideConvergesToItsExactTideAtOrderTwo) {
  for (const char* const side : {"West", "East", "South", "North"}) {
    EXPECT_NEAR(std::log2(channel_error(20, side) / channel_error(40, side)), 2, 0.1) << side;
  }
}

TEST(Accuracy, AllTermsTogetherAreOfOrderTwoInSpace) {
  const auto difference = [](int n) {
    const std::vector<double> coarse =
        solved(basin() + Settings{concat("Grid/Cells={", n, ",", n, "}")}).field("elevation", 0);
    const std::vector<double> fine =
        solved(basin() + Settings{concat("Grid/Cells={", 2 * n, ",", 2 * n, "}")})
            .field("elevation", 0);
    double sum = 0;
    for (int k = 0; k < n * n; ++k) {
      const int corner = k / n * 4 * n + k % n * 2;
      sum += std::abs(
          coarse[k] -
          (fine[corner] + fine[corner + 1] + fine[corner + 2 * n] + fine[corner + 2 * n + 1]) / 4);
    }
    return sum / (n * n);
  };
  EXPECT_NEAR(std::log2(difference(16) / difference(32)), 2, 0.1);
}

TEST(Accuracy, TimeSchemesHaveTheirOrders) {
  const Settings smooth =
      basin() + Settings{"Physics/Manning=0", "Grid/Cells={10,8}", "Solver/Tolerance=1e-12",
                         "Physics/Ground Motion=0.1*cos(pi*x/1000)*sin(2*pi*t/300)"};
  const Solution exact = solved(smooth + Settings{"Time/Levels=41"});
  const auto error = [&](const std::string& scheme, int levels) {
    return elevation_difference(
        solved(smooth + Settings{"Time/Scheme=" + scheme, concat("Time/Levels=", levels)}), exact);
  };
  EXPECT_NEAR(std::log2(error("FD4", 96) / error("FD4", 192)), 4, 0.2);
  EXPECT_NEAR(std::log2(error("BDF2", 96) / error("BDF2", 192)), 2, 0.2);
  EXPECT_NEAR(std::log2(error("Backward Euler", 96) / error("Backward Euler", 192)), 1, 0.2);
  // Spectral: each six more levels, odd or even, gain a like factor, which no fixed order does.
  for (const int levels : {5, 6, 11, 12, 17})
    EXPECT_GT(error("Spectral", levels) / error("Spectral", levels + 6), 20) << levels;
}

TEST(Accuracy, ATravellingGroundWaveOnAPeriodicGridMatchesLinearTheory) {
  const Settings ring{"Problem=Shallow Water",
                      "Grid/X Range={0,1000}",
                      "Grid/Cells={203}",
                      "Grid/Periodic X=true",
                      "Time/Period=200",
                      "Time/Levels=5",
                      "Physics/Bed=-5",
                      "Physics/Viscosity=100",
                      "Physics/Linear Drag=0.002",
                      "Physics/Ground Motion=1e-6*cos(2*pi*(t/200 - x/1000))"};
  const double frequency = 2 * pi / 200, k = 2 * pi / 1000;
  const std::complex<double> inertia = 1.0i * frequency * (1.0i * frequency + 0.002 + 100 * k * k);
  for (const char* const preconditioner : {"Direct", "Nested"}) {
    const Solution solution =
        solved(ring + Settings{concat("Solver/Preconditioner=", preconditioner)});
    const std::complex<double> exact = 1e-6 * std::polar(1.0, -k * solution.points.x(0)) * inertia /
                                       (inertia + gravity * 5 * k * k);
    EXPECT_LT(std::abs(first_harmonic(solution, 0) - exact), 1e-9);
  }
}

TEST(Accuracy, ASteadyRiverFollowsTheBackwaterCurveAndLeansWithCoriolis) {
  const Solution solution = solved(
      example("shallow_water/river.xml", {"Physics/Coriolis=1e-4", "Physics/Advection Fade=0"}));
  const double q = 2.2;
  double depth = 4;
  for (int step = 0; step < 9950; ++step)
    depth += 0.03 * 0.03 * q * q * std::pow(depth, -10.0 / 3) /
             (1 - q * q / (gravity * std::pow(depth, 3)));
  EXPECT_NEAR(solution.summary.number("probes/upstream/elevation"), depth - 4, 5e-4);
  EXPECT_NEAR(solution.summary.number("probes/upstream/u"), q / depth, 1e-3);
  const std::vector<double>& level = solution.field("elevation");
  EXPECT_NEAR((level[50] - level[350]) / 75, 1e-4 * q / (4 + level[150]) / gravity, 2e-8);
}

TEST(Accuracy, ManningsTermHasItsStatedAccuracy) {
  for (int k = 0; k < 2000; ++k) {
    const double depth = 1e-4 * std::pow(1.01, k);
    const double speed = 0.01 * std::pow(1.003, k);
    // Different in each lane and face, so that none can take another's place.
    double depths[2 * pack::lanes], rough[2 * pack::lanes], fine[2 * pack::lanes];
    for (int face = 0; face < 2 * pack::lanes; ++face) depths[face] = depth * (1 + 0.3 * face);
    const ByFace squares{speed * speed + Doubles{}, 4 * speed * speed + Doubles{}};
    const ByFace sums{2.0 * load(depths), 2.0 * load(depths + pack::lanes)};
    for (const auto& [rates, target] : {std::pair(rough_manning_rates(squares, sums), rough),
                                        std::pair(manning_rates(squares, sums), fine)}) {
      store(target, rates.x);
      store(target + pack::lanes, rates.y);
    }
    for (int face = 0; face < 2 * pack::lanes; ++face) {
      const double exact = (face < pack::lanes ? 1 : 2) * speed * std::pow(depths[face], -4.0 / 3);
      EXPECT_NEAR(rough[face] / exact, 1, 1e-4);
      EXPECT_NEAR(fine[face] / exact, 1, 1e-14);
    }
    EXPECT_NEAR(
        pack::sum(manning_power(depth + Doubles{})) / pack::lanes * std::pow(depth, 4.0 / 3), 1,
        1e-14);
  }
}

void expect_jacobian_like_differences(const Settings& more) {
  Options options;
  read_deck(deck_of(bay() + Settings{"Physics/Ground Motion=x/1e5*sin(2*pi*t/20000)"} + more),
            [&](Schema& deck) { declare(deck, options); });
  Log log;
  Timers timers;
  const Basin basin(options, Communicator(MPI_COMM_WORLD), log);
  PeriodicFlow flow(basin, 7);
  PeriodicSolver solver(flow, {}, log, timers);
  const std::vector<double> mass = to_host(flow.mass());
  std::mt19937 random(basin.ranks.all.rank());
  std::uniform_real_distribution<double> uniform(-0.5, 0.5);
  std::vector<double> x(flow.layout().size()), direction = x, plus = x, minus = x;
  const double step = 1e-6;
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (mass[k % mass.size()] == 0) continue;
    x[k] = uniform(random);
    direction[k] = uniform(random);
    plus[k] = x[k] + step * direction[k];
    minus[k] = x[k] - step * direction[k];
  }
  const Values result = zeros<double>("result", flow.layout().size());
  solver.evaluate(to_device("x", plus), result);
  plus = to_host(result);
  solver.evaluate(to_device("x", minus), result);
  minus = to_host(result);
  std::transform(plus.begin(), plus.end(), minus.begin(), plus.begin(),
                 [&](double a, double b) { return (a - b) / (2 * step); });
  flow.linearise(to_device("x", x));
  solver.apply_jacobian(to_device("direction", direction), result);
  EXPECT_GT(*std::max_element(plus.begin(), plus.end()), 0.01);
  // The slopes of friction and of the eddies' damping are kept as floats.
  EXPECT_LT(largest_difference(to_host(result), plus), 5e-9);
}

TEST(ParallelAccuracy, TheJacobianMatchesDifferences) {
  expect_jacobian_like_differences({});
  expect_jacobian_like_differences({"Physics/Viscosity="});
  expect_jacobian_like_differences({"Physics/Viscosity=10", "Physics/Eddy Damping=0.5"});
}

TEST(ParallelConservation, AClosedBasinKeepsItsVolume) {
  const Solution solution =
      solved(basin() + Settings{"Solver/Tolerance=1e-6",
                                "Physics/Ground Motion=0.3*exp(-x/300)*(0.5 + sin(2*pi*t/300))"});
  for (int level = 0; level < 9; ++level) {
    double change = 0;
    for (int k = 0; k < 320; ++k) {
      change +=
          solution.field("elevation", level)[k] -
          0.3 * std::exp(-solution.points.x(k % 20) / 300) * (0.5 + std::sin(2 * pi * level / 9));
    }
    EXPECT_LT(std::abs(change) / (320 * 4), 1e-14);
  }
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-14);
}

TEST(Conservation, StillWaterStaysStillOverAnyBed) {
  const Settings still =
      basin() + Settings{"Physics/Bed=-2 + 3*sin(x*y) + sin(7*x)",
                         "Physics/Ground Motion=", "Physics/Minimum Depth=0.5",
                         "Boundaries/Sea/Side=All", "Boundaries/Sea/Elevation=0"};
  const auto largest = [](const std::vector<double>& values) {
    double size = 0;
    for (const double value : values) size = std::fmax(size, std::abs(value));
    return size;
  };
  for (const Settings& more :
       {Settings{}, {"Boundaries/Sea/Elevation=0.7"}, {"Time=", "Time/End=500", "Time/Steps=2"}}) {
    const Solution solution = solved(still + more);
    EXPECT_LT(largest(solution.field("u")) + largest(solution.field("v")), 1e-13);
  }
}

TEST(ParallelConservation, ARiversMeanOutflowEqualsItsInflow) {
  const Solution solution = solved(bay() + Settings{"Solver/Tolerance=1e-11"});
  const Summary& inflow = solution.summary.at("results/inflow");
  EXPECT_NEAR(inflow.number("River/mean"), 500, 1e-10);
  EXPECT_NEAR(inflow.number("Sea/mean") + inflow.number("Strait/mean"), -500, 1e-5);
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-10);
}

TEST(Conservation, ALakeFedByAnAlternatingRiverRisesByItsIntegral) {
  const Solution solution =
      solved(basin() + Settings{"Physics/Ground Motion=", "Boundaries/Pump/Side=South",
                                "Boundaries/Pump/Discharge=1000*sin(2*pi*t/300)"});
  double sum = 0;
  for (const double level : solution.field("elevation", 0)) sum += level;
  EXPECT_NEAR(sum * 2500, -1000 * 300 / (2 * pi), 1e-7);
}

}  // namespace ampotis::detail::shallow_water::accuracy_test
