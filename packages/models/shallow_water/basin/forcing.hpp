#pragma once

#include <ampotis/models/shallow_water/basin/ground.hpp>

namespace ampotis::detail::shallow_water {

/// An open face of this block, as kernels see it.
struct Opening {
  int inner;     ///< The slot of the water cell.
  int outer;     ///< The slot of the sea, or -1 for a river.
  int velocity;  ///< The face's place in a level.
  int boundary;
  /// Negative if the outside lies east or north. It is 0 if the water is another block's, and this
  /// one only sets the level of its sea.
  double inward_width;
  double section, widening;  ///< As in FaceTerms.
  double per_share;          ///< Of the water cell.

  /// In m3/s, from the sea. The halo must be filled.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double inflow(const double* w, double speed) const {
    return inward_width * speed * (section + widening * (w[inner] + w[outer]));
  }
};

/// The boundary values of a block.
class Forcing {
 public:
  Forcing(const Options& options, const Domain& domain, const Block& block);

  [[nodiscard]] const std::vector<Opening>& openings() const { return openings_; }
  [[nodiscard]] const std::vector<OpenFace>& faces() const { return faces_; }
  [[nodiscard]] const Array<Opening>& openings_on_device() const { return on_device_; }
  /// For each opening, the initial level within.
  [[nodiscard]] const std::vector<double>& resting_levels() const { return resting_levels_; }
  /// For each opening, the sea's elevation or its share of the river's discharge. Rivers are
  /// taken at the middle of the step from `time - dt`.
  [[nodiscard]] std::vector<double> values(double time, double dt = 0) const;

  /// Throws InputError unless all forcing repeats with the period, or is steady if there is none.
  void check_in_time(const Ground& ground) const;

 private:
  const Options& options_;
  const Block& block_;
  std::vector<OpenFace> faces_;
  std::vector<Opening> openings_;
  std::vector<double> resting_levels_;
  Array<Opening> on_device_;
};

}  // namespace ampotis::detail::shallow_water
