#pragma once

#include "../tide_tables/tides.hpp"

namespace ampotis::detail::shallow_water::spectra {

using namespace tides;
using tides::operator+;

inline const std::string four_tides = "M2,0.9,30\nS2,0.28,65\nK1,0.3,140\nO1,0.2,110\n";
inline const std::string eight_tides =
    "M2,0.58,208\nS2,0.14,216\nN2,0.12,183\nK2,0.04,206\nK1,0.37,225\nO1,0.23,208\nP1,0.115,222\n"
    "Q1,0.04,201\n";

/// Long and shallow enough for the constituents to damp one another.
inline Settings shoaling_channel() {
  return {"Problem=Shallow Water",     "Grid/X Range={0,60000}", "Grid/Cells={30}",
          "Physics/Bed=-12 + x/10000", "Physics/Manning=0.025",  "Boundaries/Sea/Side=West",
          "Output/Probes/head={59000}"};
}

/// With a headland, rotation and a river.
inline Settings narrowed_bay(const std::string& cells) {
  return {"Problem=Shallow Water",
          "Grid/X Range={0,48000}",
          "Grid/Y Range={0,12000}",
          "Grid/Cells=" + cells,
          "Physics/Bed=-10 + x/12000 + 16*exp(-((x - 14000)^2 + y^2)/6000^2)",
          "Physics/Minimum Depth=4",
          "Physics/Manning=0.03",
          "Physics/Coriolis=1e-4",
          "Boundaries/Sea/Side=West",
          "Boundaries/River/Side=East",
          "Boundaries/River/Discharge=3000",
          "Output/Probes/strait={15000,9000}",
          "Output/Probes/head={45000,3000}"};
}

class WithTides : public ::testing::Test {
 protected:
  /// `rows` of constituent, amplitude and phase are the sea's.
  [[nodiscard]] Deck deck_with(const std::string& rows, const Settings& settings) const {
    std::ignore = folder_.write("tide.csv", "constituent,amplitude,phase\n" + rows);
    Deck deck =
        deck_of(Settings{"Time/Constituents=All", "Boundaries/Sea/Tide File=tide.csv"} + settings);
    deck.folder = folder_.path();
    return deck;
  }

 private:
  ScratchFolder folder_;
};

inline std::complex<double> mapped(const Solution& run, const std::string& name, std::size_t cell) {
  return lagging(run.field("elevation_" + name + "_amplitude")[cell],
                 run.field("elevation_" + name + "_phase")[cell]);
}

/// In each water cell, the largest distance between two runs' constants or means; sorted.
inline std::vector<double> distances(const Solution& a, const Solution& b) {
  std::vector<double> found;
  for (std::size_t cell = 0; cell < a.field("bed").size(); ++cell) {
    if (std::isnan(a.field("bed")[cell])) continue;
    double largest = std::abs(a.field("elevation_mean")[cell] - b.field("elevation_mean")[cell]);
    for (const Summary& tide : a.summary.at("constituents").children())
      largest =
          std::max(largest, std::abs(mapped(a, tide.name(), cell) - mapped(b, tide.name(), cell)));
    found.push_back(largest);
  }
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace ampotis::detail::shallow_water::spectra
