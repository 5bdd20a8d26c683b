#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <string>

namespace ampotis::detail {

struct Variable {
  std::string name;
  std::string units;  ///< As UDUNITS spells them, such as "m s-1".
  std::string long_name;
};

/// The axis that a variable has besides space.
enum class Axis { none, time, harmonic };

/// Takes a solution one spatial slice at a time. Every call is collective.
class FieldWriter {
 public:
  virtual ~FieldWriter() = default;

  /// Comes first. A 1D grid has no y axis.
  virtual void set_grid(const Lattice& points, int dimension) = 0;
  /// In place of a grid: the variables are vectors with this many entries, along i.
  virtual void set_length(int entries) = 0;
  /// Appends to the time axis, and returns the new index on it.
  virtual int add_time(double time) = 0;
  /// The ranks' patches must not overlap, and may be empty. Harmonic k has index k - 1.
  virtual void write(const Variable& variable, const Patch& patch, Axis axis, int index) = 0;

  void write(const Variable& variable, const Patch& patch) {
    write(variable, patch, Axis::none, 0);
  }
};

}  // namespace ampotis::detail
