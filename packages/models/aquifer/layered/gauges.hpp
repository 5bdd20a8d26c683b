// Heads at named places of a layered aquifer.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/models/aquifer/layered/strata.hpp>
#include <ampotis/models/aquifer/options.hpp>

namespace ampotis::detail::aquifer {

/// The position in the grid's own axes, from its south-west corner.
Point on_grid(const LayeredGrid& grid, Point point);
/// The cells' edges along one of those axes.
std::vector<double> edges_of(const std::vector<double>& sizes);

struct GaugeReading {
  double level, thickness;
};

class Piezometers {
 public:
  /// The probes, and the model's own observed cells. Throws
  /// InputError for one that is off the grid or in an inactive cell.
  Piezometers(const LayeredAquifer& aquifer, const Options& options, Log& log);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// Linear between the wet cells round each; among dry ones, between those. Collective.
  [[nodiscard]] std::vector<GaugeReading> read(const Strata& strata, const Values& heads) const;

 private:
  void add(const NamedPoint& point, int layer, const std::string& entry);

  const LayeredAquifer& aquifer_;
  std::vector<std::string> names_;
  std::vector<int> cells_;  ///< Four for each gauge.
  std::vector<double> weights_;
};

}  // namespace ampotis::detail::aquifer
