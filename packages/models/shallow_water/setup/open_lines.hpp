#pragma once

#include <ampotis/models/shallow_water/setup/domain.hpp>

namespace ampotis::detail::shallow_water {

/// What the boundaries with a Line do to the water.
struct LineCuts {
  std::vector<OpenFace> faces;     ///< Between the water that stays and that beyond.
  std::vector<CellIndex> outside;  ///< The water beyond.
};

/// A face is cut if a line passes between the centres of its two cells. Throws InputError if water
/// can go round a line.
LineCuts cut_along_lines(const Domain& domain, const std::vector<Boundary>& boundaries, Log& log);

std::vector<Point> points_of(const std::vector<double>& line);

}  // namespace ampotis::detail::shallow_water
