#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <ampotis/io/netcdf_input.hpp>
#include <complex>

namespace ampotis::detail {

/// One NetCDF file of a tidal atlas, on axes of longitude and latitude. Failures throw InputError.
class TideAtlasFile {
 public:
  explicit TideAtlasFile(const std::string& path);

  /// False for the files of currents and depths that come with an atlas. Nothing else works then.
  [[nodiscard]] bool has_elevations() const { return parts_[0] >= 0; }
  [[nodiscard]] bool is_from_otis() const { return is_from_otis_; }
  /// For each layer; empty if only the file's name can tell.
  [[nodiscard]] std::vector<std::string> constituents() const;
  [[nodiscard]] const std::vector<double>& longitudes() const { return axes_[0]; }
  [[nodiscard]] const std::vector<double>& latitudes() const { return axes_[1]; }

  /// A exp(-i g) in metres, with NaN for fill values. Some atlases mark land by 0 instead.
  [[nodiscard]] std::vector<std::complex<double>> read(std::size_t layer, const Box& box) const;

 private:
  [[nodiscard]] int find_variable(std::initializer_list<const char*> names) const;
  void read_axis(int axis, int variable);
  void read_units();
  [[nodiscard]] std::vector<double> read_part(int variable, std::size_t layer,
                                              const Box& box) const;

  NetcdfInput file_;
  std::array<int, 2> parts_{-1, -1};  ///< Amplitude and phase, or real and imaginary.
  std::array<double, 2> factors_{};   ///< To metres and radians.
  bool is_polar_ = false, is_from_otis_ = false;
  std::vector<int> dimensions_;
  std::array<std::size_t, 2> places_{};  ///< Of longitude and latitude among them.
  std::array<std::vector<double>, 2> axes_;
  std::size_t layers_ = 1;
};

}  // namespace ampotis::detail
