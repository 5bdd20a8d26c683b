#pragma once

#include <ampotis/core/detail/field_writer.hpp>
#include <ampotis/io/netcdf_file.hpp>

namespace ampotis::detail::html {

/// A field at one time. NaN marks points without a value.
struct Slice {
  Lattice points;
  std::vector<double> values;

  [[nodiscard]] double at(int i, int j) const { return values[points.box().offset(i, j)]; }
  /// The same area with at most `most` points along each side, each the nearest of the original.
  [[nodiscard]] Slice thinned(int most) const;
  /// Linear between the neighbours that have a value, or NaN if none has.
  [[nodiscard]] double interpolate(Point place) const;
};

struct StoredVariable : Variable {
  Axis axis = Axis::none;
  int count = 1;  ///< Of slices along the axis.
  int id = -1;
};

/// Reads solution.nc, one slice at a time.
class StoredFields {
 public:
  explicit StoredFields(const std::filesystem::path& file);

  /// 0 for plain vectors, whose points are their rows, counted from 1.
  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] const Lattice& points() const { return points_; }
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// The name of the coordinate system, if the file has one.
  [[nodiscard]] const std::string& coordinate_system() const { return coordinate_system_; }
  /// Those over the grid, in the order of writing.
  [[nodiscard]] const std::vector<StoredVariable>& variables() const { return variables_; }
  /// Null if there is none.
  [[nodiscard]] const StoredVariable* find(const std::string& name) const;
  /// Thinned to `most` points a side, for which it reads only the rows that it needs.
  [[nodiscard]] Slice read(const StoredVariable& variable, int index, int most) const;

 private:
  [[nodiscard]] std::vector<double> coordinate(const char* name) const;
  void add_variable(const std::string& name);

  NetcdfFile file_;
  int dimension_ = 0;
  Lattice points_;
  std::vector<double> times_;
  std::string coordinate_system_;
  std::vector<StoredVariable> variables_;
};

}  // namespace ampotis::detail::html
