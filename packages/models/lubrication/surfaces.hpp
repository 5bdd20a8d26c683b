// How the gap closes as the journal moves and the pads tilt, and what a pressure does to them.
#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/models/lubrication/arc.hpp>

namespace ampotis::detail::lubrication {

struct Pose {
  Point shift;  ///< Of the journal.
  /// Each pad's angle times the radius of its pivot, positive if the trailing edge closes. Empty if
  /// none tilts.
  std::vector<double> tilts = {};
};

/// By how much the gap narrows, at each column of nodes and at the face towards the next.
struct Closing {
  Values node, east;
};

/// The integrals over a pad of a pressure times the closing for each unit motion: minus the force
/// on the journal, and minus the moment on the pad over the radius of its pivot.
struct Thrust {
  Point journal;
  double tilt = 0;
};

/// A bearing without tilting pads counts as one pad that cannot tilt.
class Surfaces {
 public:
  /// `faces` are those of `face_places`.
  Surfaces(const std::vector<Arc>& pads, const std::vector<double>& faces, double first_angle);

  [[nodiscard]] Closing closing(const Pose& pose) const;
  /// From each column's integral of the pressure.
  [[nodiscard]] std::vector<Thrust> thrusts(const std::vector<double>& column_loads) const;

 private:
  struct Column {
    Point outwards;
    double lever;
    std::size_t pad;
  };

  std::size_t pads_;
  std::vector<Column> nodes_, faces_;
};

}  // namespace ampotis::detail::lubrication
