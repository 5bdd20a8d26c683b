#include <ampotis/models/lubrication/surfaces.hpp>

namespace ampotis::detail::lubrication {

Surfaces::Surfaces(const std::vector<Arc>& pads, const std::vector<double>& faces,
                   double first_angle)
    : pads_(std::max<std::size_t>(pads.size(), 1)) {
  const auto columns = static_cast<int>(faces.size());
  // Between pads the gap is that at the nearest edge, for the journal may reach into the space.
  const auto column_at = [&](double place) -> Column {
    const double angle = first_angle + 2 * pi * place / columns;
    if (pads.empty()) return {towards(angle), 0, 0};
    const std::size_t k = nearest_arc(pads, angle);
    const double downstream = pads[k].downstream(angle);
    return {towards(pads[k].pivot + pads[k].turning * downstream), std::sin(downstream), k};
  };
  for (int i = 0; i < columns; ++i) {
    nodes_.push_back(column_at(i));
    faces_.push_back(column_at(faces[i]));
  }
}

Closing Surfaces::closing(const Pose& pose) const {
  const auto along = [&](const std::vector<Column>& columns) {
    std::vector<double> values(columns.size());
    std::transform(columns.begin(), columns.end(), values.begin(), [&](const Column& column) {
      const double tilt = pose.tilts.empty() ? 0 : pose.tilts[column.pad];
      return dot(pose.shift, column.outwards) + tilt * column.lever;
    });
    return to_device("closing of the gap", values);
  };
  return {along(nodes_), along(faces_)};
}

std::vector<Thrust> Surfaces::thrusts(const std::vector<double>& column_loads) const {
  std::vector<Thrust> sums(pads_);
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Thrust& sum = sums[nodes_[i].pad];
    sum.journal = sum.journal + column_loads[i] * nodes_[i].outwards;
    sum.tilt += column_loads[i] * nodes_[i].lever;
  }
  return sums;
}

}  // namespace ampotis::detail::lubrication
