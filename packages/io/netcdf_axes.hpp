// Where the cells of a NetCDF variable lie.
#pragma once

#include <ampotis/io/netcdf_input.hpp>
#include <ampotis/io/warp.hpp>

namespace ampotis::detail {

struct NetcdfAxis {
  double lowest = 0, spacing = 0;
  int count = 0;
  bool descends = false, in_degrees = false, runs_east = false, runs_north = false;
  std::string doubt = {};  ///< To follow the file's name.

  /// Where the file holds the cells from `first` to `end`.
  [[nodiscard]] std::size_t start(int first, int end) const {
    return descends ? count - end : first;
  }
};

/// In degrees, or in the grid mapping's unit of `metres`.
NetcdfAxis read_axis(const NetcdfInput& file, int dimension, double metres);

/// Whether a variable holds longitudes or latitudes.
bool holds_angles(const NetcdfInput& file, int variable);
/// Whether a dimension has no coordinates, or ones that only count its points.
bool is_index(const NetcdfInput& file, int dimension);

/// The variables with a longitude and a latitude for each point of the last two dimensions.
std::optional<std::array<int, 2>> find_degrees(const NetcdfInput& file, int variable);
Warp read_degrees(const NetcdfInput& file, const std::array<int, 2>& degrees);

}  // namespace ampotis::detail
