#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/forcing_range.hpp>
#include <ampotis/models/shallow_water/setup/open_lines.hpp>

namespace ampotis::detail::shallow_water {
namespace {

std::vector<Point> places_on(const Boundary& boundary, const Grid& grid) {
  if (!boundary.line.empty()) {
    const std::vector<Point> line = points_of(boundary.line);
    return {line.front(), line[line.size() / 2], line.back()};
  }
  const bool along_y = boundary.side == Side::west || boundary.side == Side::east;
  const bool has_range = boundary.range.size() == 2;
  const double first = has_range ? boundary.range[0] : (along_y ? grid.south : grid.west);
  const double last = has_range ? boundary.range[1] : (along_y ? grid.north : grid.east);
  std::vector<Point> places;
  for (const double share : {0.02, 0.5, 0.98}) {
    const double along = first + share * (last - first);
    places.push_back(along_y
                         ? Point{boundary.side == Side::west ? grid.west : grid.east, along}
                         : Point{along, boundary.side == Side::south ? grid.south : grid.north});
  }
  return places;
}

}  // namespace

LevelRange range_of_sea(const Options& options, const Grid& grid) {
  constexpr int times = 997;  // A prime, so that no tide is met at one phase only.
  LevelRange range;
  const double span = options.time.period.value_or(options.time.end.value_or(0));
  for (const Boundary& boundary : options.boundaries) {
    if (!boundary.elevation.given()) continue;
    for (const Point at : places_on(boundary, grid)) {
      try {
        for (int k = 0; k <= times; ++k) range.include(boundary.elevation.at(at, span * k / times));
      } catch (const InputError&) {
        // The place may be on land, where the level need have no value.
      }
    }
  }
  return range;
}

LevelRange range_of_forcing(const Options& options, const Grid& grid) {
  LevelRange range = range_of_sea(options, grid);
  range.include(0);
  if (const Field& initial = options.physics.initial_level; initial.given()) {
    for (const double level : initial.sample_with_gaps(grid.cells())) range.include(level);
  }
  return range;
}

}  // namespace ampotis::detail::shallow_water
