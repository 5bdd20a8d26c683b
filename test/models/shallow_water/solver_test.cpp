#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/models/shallow_water/all_at_once/periodic_flow.hpp>

#include "cases.hpp"

namespace ampotis::detail::shallow_water::solver_test {

using namespace cases;

void expect_like_one_rank(const Settings& settings, const Settings& decomposition = {}) {
  const Solution alone = solved(settings, MPI_COMM_SELF);
  const Solution shared = solved(settings + decomposition);
  for (const char* const field : {"elevation", "u", "v", "elevation_amplitude", "u_mean"}) {
    EXPECT_LT(largest_difference(alone.field(field), shared.field(field)), 2e-6) << field;
  }
  EXPECT_NEAR(shared.report.linear_iterations, alone.report.linear_iterations,
              0.2 * alone.report.linear_iterations);
}

TEST(ParallelSolver, AnyDecompositionGivesTheAnswerAndIterationsOfOneRank) {
  const int ranks = Communicator(MPI_COMM_WORLD).size();
  const int two = ranks % 2 == 0 ? 2 : 1;
  const int in_time = ranks > 4 ? 2 : ranks;
  expect_like_one_rank(bay());
  expect_like_one_rank(bay(), {concat("Solver/Decomposition={", ranks / two, ",", two, ",1}")});
  expect_like_one_rank(
      basin() + Settings{"Grid/Periodic X=true", "Time/Levels=6", "Time/Scheme=FD4"},
      {concat("Solver/Decomposition={", ranks / in_time, ",1,", in_time, "}")});
}

TEST(ParallelSolver, TheNestedPreconditionerGivesTheSameAnswerAndCountsItsIterations) {
  const Settings hill{"Grid/Cells={30,30}", "Time/Levels=7"};
  const Solution nested =
      solved(example("shallow_water/hill.xml", hill + Settings{"Solver/Preconditioner=Nested"}));
  EXPECT_LT(
      elevation_difference(nested, solved(example("shallow_water/hill.xml", hill), MPI_COMM_SELF)),
      1e-7);
  EXPECT_GT(nested.summary.number("modes/1/iterations"),
            2 * nested.summary.number("modes/1/solves"));
}

TEST(Solver, AveragingAlongXIsExactWhereNothingVariesAlongIt) {
  const Settings linear =
      basin() + Settings{"Physics/Bed=-4 + y/400",
                         "Physics/Manning=0",
                         "Physics/Coriolis=0",
                         "Physics/Viscosity=0",
                         "Physics/Ground Motion=1e-9*exp(-x*y/1e5)*sin(2*pi*t/300)",
                         "Solver/Tolerance=1e-6",
                         "Solver/Preconditioner=Nested",
                         "Solver/Inner Tolerance=1e-6"};
  for (const Settings& more :
       {Settings{}, {"Grid/Periodic X=true", "Physics/Coriolis=0.01", "Physics/Viscosity=20"}}) {
    EXPECT_EQ(solved(linear + more).summary.number("modes/1/iterations"), 1);
  }
}

TEST(Solver, TheNestedPreconditionerCopesWithCoastsAndOpenEdges) {
  EXPECT_LT(
      elevation_difference(solved(bay()), solved(bay() + Settings{"Solver/Preconditioner=Nested"})),
      1e-5);
}

TEST(Solver, SeparateClosedBasinsEachKeepTheirVolume) {
  const Solution solution = solved(basin() + Settings{"Physics/Bed=abs(x - 500) < 60 ? 1 : -4"});
  double west = 0;
  for (int k = 0; k < 320; ++k)
    west += k % 20 < 9 ? solution.field("water_share")[k] * solution.field("elevation_mean")[k] : 0;
  EXPECT_NEAR(west, 0, 1e-12);
}

TEST(ParallelSolver, AddsHarmonicsUntilTheLastIsSmall) {
  const Solution solution =
      solved(basin() + Settings{"Time/Levels=", "Time/Harmonic Tolerance=1e-4"});
  const double levels = solution.summary.number("levels");
  EXPECT_GT(levels, 7);
  EXPECT_LT(levels, 35);
  EXPECT_LT(
      elevation_difference(solution, solved(basin() + Settings{"Time/Levels=41"}, MPI_COMM_SELF)),
      1e-4);
}

TEST(Solver, AutomaticLevelsResolveAHighHarmonicOfTheForcing) {
  const Solution solution =
      solved(example("shallow_water/channel.xml",
                     {"Time/Levels=", "Boundaries/Sea/Elevation=1e-5*cos(8*pi*t/44714.164)"}));
  EXPECT_GT(solution.summary.number("results/largest_amplitude/3"), 9e-6);
}

TEST(Solver, AutomaticLevelsResolveAHighHarmonicOfTheGround) {
  const Solution solution =
      solved(basin() + Settings{"Time/Levels=",
                                "Physics/Ground Motion=1e-4*cos(pi*x/1000)*sin(12*pi*t/300)"});
  EXPECT_GT(solution.summary.number("results/largest_amplitude/5"), 5e-5);
  EXPECT_LT(solution.summary.number("results/largest_amplitude/0"), 1e-9);
}

TEST(ParallelSolver, EarlyStepsOnFewerLevelsLeaveTheAnswerAsItIs) {
  const Settings many{"Grid/Cells={16,16}", "Time/Levels=28"};
  const Solution all_along =
      solved(example("shallow_water/hill.xml", many + Settings{"Solver/Preconditioner=Nested"}),
             MPI_COMM_SELF);
  EXPECT_LT(elevation_difference(all_along, solved(example("shallow_water/hill.xml", many))), 1e-7);
}

TEST(Solver, HighModesShareFactorsWhereFrictionDampsThem) {
  const Solution solution = solved(
      bay() + Settings{"Time/Levels=15", "Physics/Viscosity=2000", "Physics/Linear Drag=0.003"});
  int shared = 0;
  for (const Summary& mode : solution.summary.at("modes").children())
    shared += std::get<std::string>(mode.at("method").scalar()) == "a neighbour's factors" ? 1 : 0;
  EXPECT_GE(shared, 2);
  EXPECT_LT(solution.report.linear_iterations, 60);
}

TEST(ParallelSolver, LeavesTheVectorsThatItReadsAsTheyWere) {
  Options options;
  read_deck(deck_of(basin() + Settings{"Grid/Periodic X=true"}),
            [&](Schema& deck) { declare(deck, options); });
  Log log;
  const Basin ring(options, Communicator(MPI_COMM_WORLD), log);
  PeriodicFlow flow(ring, 9);
  std::vector<double> values(flow.layout().size());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = std::sin(static_cast<double>(k));
  const Values x = to_device("x", values), result = zeros<double>("result", flow.layout().size());
  flow.add_residual(x, result);
  flow.linearise(x);
  flow.add_jacobian(x, result);
  EXPECT_EQ(to_host(x), values);
}

TEST(Solver, WarnsOfTooFewLevels) {
  EXPECT_THAT(solved(basin() + Settings{"Time/Levels=5"}).warnings,
              Contains(HasSubstr("do not resolve")));
  EXPECT_THAT(solved(basin() + Settings{"Time/Levels=21", "Time/Scheme=Backward Euler"}).warnings,
              Contains(HasSubstr("time derivative")));
  EXPECT_THAT(solved(basin() + Settings{"Time/Levels=15"}).warnings, ::testing::IsEmpty());
}

TEST(ParallelSolver, AFailureSaysWhyAndKeepsTheLastIterate) {
  const Solution cut_short = solve(deck_of(bay() + Settings{"Solver/Maximum Iterations=2"}));
  EXPECT_FALSE(cut_short.report.converged);
  EXPECT_GT(cut_short.report.residual, 1e-8);
  EXPECT_THAT(cut_short.report.failure,
              AllOf(HasSubstr("iteration limit"), HasSubstr("Allow more")));
  EXPECT_NEAR(cut_short.summary.number("probes/head/elevation/amplitude/0"), 0.4, 0.1);
}

TEST(Solver, ReportsWaterThatRunsDryAndLakesThatOverflow) {
  EXPECT_THAT(solve(deck_of(bay() + Settings{"Physics/Minimum Depth=0.1"})).report.failure,
              AllOf(HasSubstr("runs dry"), HasSubstr("Minimum Depth")));
  EXPECT_THAT(
      solve(deck_of(bay() + Settings{"Boundaries/Sea=", "Boundaries/Strait="})).report.failure,
      HasSubstr("no solution exists"));
}

TEST(ParallelMarching, ConvergesToTheStateThatNewtonFinds) {
  const Settings fine = bay() + Settings{"Time/Levels=21"};
  const Solution marched =
      solved(fine + Settings{"Solver/Method=Marching", "Solver/Tolerance=1e-4"});
  EXPECT_LT(elevation_difference(solved(fine, MPI_COMM_SELF), marched), 3e-4);
}

TEST(Marching, ApproachesTheDirectAnswerAsItsStepShrinks) {
  const Settings fine = basin() + Settings{"Time/Levels=25", "Solver/Tolerance=1e-8"};
  const Solution direct = solved(fine);
  const auto difference = [&](double courant) {
    return elevation_difference(direct,
                                solved(fine + Settings{"Solver/Method=Marching",
                                                       concat("Solver/Courant Number=", courant)}));
  };
  EXPECT_LT(difference(0.05), 1e-3);
  EXPECT_GT(difference(0.2) / difference(0.05), 3);
}

TEST(ParallelMarching, ASeicheReturnsAfterItsPeriod) {
  const Solution solution = solved(example("shallow_water/seiche.xml", {"Output/Snapshots=2"}));
  ASSERT_EQ(solution.times.size(), 3);
  EXPECT_NEAR(solution.field("elevation", 1)[0], -0.01, 1e-5);
  EXPECT_NEAR(solution.summary.number("probes/west/elevation"), 0.01, 1e-5);
  EXPECT_LT(solution.summary.number("results/volume_error"), 1e-14);
}

TEST(Marching, ATransientRunAccountsForItsInflowAndStopsWhenDry) {
  const Settings transient =
      bay() + Settings{"Time=", "Time/End=12000", "Time/Steps=12", "Physics/Initial Level=0.4"};
  EXPECT_LT(solved(transient).summary.number("results/volume_error"), 1e-13);
  const Solution dry =
      solve(deck_of(transient + Settings{"Physics/Minimum Depth=0.1", "Physics/Manning=0.01",
                                         "Physics/Land Above=0.5"}));
  EXPECT_THAT(dry.report.failure, HasSubstr("at t = "));
  EXPECT_GT(dry.summary.number("steps/2/volume"), 0);
}

// One rank marches a band of rows at a time; several, or a ground of two shapes, all rows at once.
TEST(Marching, BandsOfRowsGiveWhatAllRowsAtOnceDo) {
  const Settings large = bay() + Settings{"Grid/Cells={130,110}",
                                          "Time=",
                                          "Time/End=900",
                                          "Time/Steps=2",
                                          "Boundaries/Mouth/Side=South",
                                          "Boundaries/Mouth/Elevation=0.1"};
  const Solution banded = solved(large);
  const Solution at_once = solved(large + Settings{"Physics/Ground Motion=1e-30*x*t + 1e-30*y"});
  for (const char* const field : {"elevation", "u", "v"})
    EXPECT_LT(largest_difference(banded.field(field), at_once.field(field)), 1e-12) << field;
  EXPECT_LT(banded.summary.number("results/volume_error"), 1e-13);
}

// Brackets round a formula keep it from being split into shapes.
TEST(ParallelMarching, AGroundHeldAsShapesMovesAsItsFormulaDoes) {
  const std::string one = "0.1*cos(pi*x/1000)*cos(2*pi*t/300)";
  for (const std::string& motion : {one, one + " - y/4000*sin(4*pi*t/300)"}) {
    for (const Settings& method : {Settings{},
                                   {"Solver/Method=Marching", "Solver/Tolerance=1e-6"},
                                   {"Time=", "Time/End=400", "Time/Steps=2"}}) {
      const auto with = [&](const std::string& text) {
        return solved(basin() + method + Settings{"Physics/Ground Motion=" + text});
      };
      const Solution split = with(motion), whole = with("(" + motion + ")");
      EXPECT_GT(largest_difference(split.field("u"), split.field("v")), 0.01);
      EXPECT_LT(largest_difference(split.field("u"), whole.field("u")), 1e-9) << motion;
    }
  }
}

TEST(ParallelMarching, StaysNearAStablePeriodicState) {
  const Solution solution =
      solved(basin() +
             Settings{"Time/Levels=15", "Solver/Stability Periods=4", "Solver/Courant Number=0.3"});
  const Summary& stability = solution.summary.at("results/stability");
  EXPECT_LT(stability.number("departure/3"), 6e-3);
  EXPECT_LT(stability.number("change/3"), 0.1 * stability.number("change/0"));
  EXPECT_EQ(stability.number("grows"), 0);
}

}  // namespace ampotis::detail::shallow_water::solver_test
