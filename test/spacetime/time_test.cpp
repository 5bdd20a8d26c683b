#include <gtest/gtest.h>

#include <ampotis/spacetime/detail/mode_schedule.hpp>
#include <ampotis/spacetime/detail/time_derivative.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::time_test {

constexpr int width = 75;

double signal(int slot, double phase) { return std::exp(std::sin(phase + slot)); }

// The largest error in the derivative of a smooth signal, with time divided among all ranks.
double derivative_error(TimeScheme scheme, int count, int tile = 0) {
  const Communicator world(MPI_COMM_WORLD);
  const SpaceTimeLayout layout(RankGrid(world, world.size()), {2 * pi, count, scheme}, width);
  std::vector<double> mass(width), x, exact;
  for (int slot = 0; slot < width; ++slot) mass[slot] = slot % 7 == 3 ? 0 : 1 + slot % 2;
  for (int k = 0; k < layout.local_levels(); ++k) {
    const double t = layout.levels().time(layout.first_level() + k);
    for (int slot = 0; slot < width; ++slot) {
      x.push_back(signal(slot, t));
      exact.push_back(mass[slot] * std::cos(t + slot) * x.back());
    }
  }
  const Values on_device = to_device("mass", mass);
  TimeTransform transform(layout, on_device, tile);
  const Values y = to_device("y", x);
  TimeDerivative(layout, on_device, transform).apply(to_device("x", x), y);
  return world.max(support::largest_difference(to_host(y), exact));
}

TEST(ParallelTimeDerivative, StencilsHaveTheirOrders) {
  for (const auto& [scheme, order] :
       {std::pair{TimeScheme::backward_euler, 1}, {TimeScheme::bdf2, 2}, {TimeScheme::fd4, 4}}) {
    EXPECT_NEAR(std::log2(derivative_error(scheme, 64) / derivative_error(scheme, 128)), order,
                0.05);
  }
}

TEST(ParallelTimeDerivative, SpectralIsExactByStencilAndByFft) {
  for (const int count : {32, 33, 64, 99})
    EXPECT_LT(derivative_error(TimeScheme::spectral, count), 1e-12) << count;
}

// A device takes everything as one tile; the host takes many.
TEST(ParallelTimeDerivative, TilesOfAnySizeAgree) {
  for (const int tile : {1, 5, 1000})
    EXPECT_LT(derivative_error(TimeScheme::spectral, 48, tile), 1e-12) << tile;
}

TEST(FourierSeries, PassesThroughOddAndEvenSamples) {
  for (const std::vector<double>& samples : {std::vector<double>{1, -2, 4}, {1, -2, 4, 0.5}}) {
    const FourierSeries series = FourierSeries::through(samples);
    for (std::size_t k = 0; k < samples.size(); ++k)
      EXPECT_NEAR(series.at(2 * pi * k / samples.size()), samples[k], 1e-14);
  }
}

TEST(ModeSchedule, BalancesMeasuredCosts) {
  const std::vector<double> costs{9, 3, 3, 2, 1};
  std::array<double, 2> load{};
  const std::vector<RankGroup> groups = schedule_modes(costs, 2);
  for (std::size_t k = 0; k < costs.size(); ++k) load.at(groups[k].first) += costs[k];
  EXPECT_EQ(load[0], load[1]);
}

TEST(ModeSchedule, GivesSpareRanksToTheDearestModes) {
  const std::vector<RankGroup> groups = schedule_modes({4, 1, 2}, 7);
  EXPECT_EQ(groups[0].size, 4);
  EXPECT_EQ(groups[1].first, 4);
  EXPECT_EQ(groups[2].first, 5);
  EXPECT_EQ(groups[2].size, 2);
}

TEST(ModeSchedule, KeepsTeamsTogether) {
  for (const int ranks : {2, 4, 10}) {
    for (const RankGroup& group : schedule_modes({4, 1, 2}, ranks, 2)) {
      EXPECT_EQ(group.first % 2, 0);
      EXPECT_EQ(group.size % 2, 0);
      EXPECT_LE(group.first + group.size, ranks);
    }
  }
}

}  // namespace ampotis::detail::time_test
