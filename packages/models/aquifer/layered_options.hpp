// The entries that take a deck beyond one unconfined layer on an even grid.
#pragma once

#include <ampotis/core/detail/schema.hpp>

namespace ampotis::detail::aquifer {

/// What each layer has. Those that a lower one leaves out are as in Physics.
struct Layer {
  std::string name;
  Field bed, conductivity, vertical_conductivity, anisotropy, porosity, specific_storage, active;
};

struct InnerBoundary {
  enum class Type { fixed_level, river, drain, general_head };
  std::string name;
  std::optional<Type> type;
  Field where, level, leakance, floor;
  int layer = 1;
};

struct LayeredOptions {
  Field top, land_surface, evapotranspiration, extinction_depth;
  Field vertical_conductivity, anisotropy, specific_storage;
  std::vector<Layer> layers;  ///< Below that of Physics.
  std::vector<InnerBoundary> inner_boundaries;
  std::vector<double> column_widths, row_heights, stress_periods;
  std::optional<double> growth;
  bool steady_start = false;

  [[nodiscard]] bool any_given() const;
};

/// Adds to the lists Grid, Time and Physics too.
void declare_layered(Schema& deck, LayeredOptions& options);

}  // namespace ampotis::detail::aquifer
