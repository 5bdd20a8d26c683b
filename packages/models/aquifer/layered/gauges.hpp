// Heads at named places of a layered aquifer, and those that were observed there.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/detail/summary.hpp>
#include <ampotis/models/aquifer/layered/strata.hpp>
#include <ampotis/models/aquifer/options.hpp>

namespace ampotis::detail::aquifer {

/// The position in the grid's own axes, from its south-west corner.
Point on_grid(const LayeredGrid& grid, Point point);
/// The cells' edges along one of those axes.
std::vector<double> edges_of(const std::vector<double>& sizes);

/// Linear between the `times`, and constant beyond them.
double level_at(const std::vector<double>& times, const std::vector<double>& levels, double time);

struct GaugeReading {
  double level, thickness;
};

class Piezometers {
 public:
  /// The probes, the model's own observed cells, and the places of the observed heads. Throws
  /// InputError for one that is off the grid or in an inactive cell.
  Piezometers(const LayeredAquifer& aquifer, const Options& options, Log& log);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// Linear between the wet cells round each; among dry ones, between those. Collective.
  [[nodiscard]] std::vector<GaugeReading> read(const Strata& strata, const Values& heads) const;
  /// Writes the residuals of the observed heads, from each gauge's `levels` at `times`.
  void compare(const std::vector<double>& times, const std::vector<std::vector<double>>& levels,
               Summary& summary, Log& log) const;

 private:
  struct Observation {
    std::size_t gauge;
    std::optional<double> time;
    double head;
  };

  void add(const NamedPoint& point, int layer, const std::string& entry);
  void add_observations(const Options& options, const CoordinateSystem* system);

  const LayeredAquifer& aquifer_;
  std::vector<std::string> names_;
  std::vector<int> cells_;  ///< Four for each gauge.
  std::vector<double> weights_;
  std::vector<Observation> observations_;
};

}  // namespace ampotis::detail::aquifer
