#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/table.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/boundary_tide.hpp>
#include <ampotis/models/shallow_water/setup/placement.hpp>
#include <ampotis/models/shallow_water/setup/sea_sources.hpp>
#include <ampotis/models/shallow_water/setup/still_level.hpp>

namespace ampotis::detail::shallow_water {
namespace {

class CoriolisOfLatitude final : public FieldSource {
 public:
  explicit CoriolisOfLatitude(std::shared_ptr<const CoordinateSystem> system)
      : system_(std::move(system)) {}

  void sample(const Lattice& points, double /*time*/, double* values) const override {
    constexpr double earth_rotation = 7.292115e-5;
    for (int j = 0; j < points.ny; ++j) {
      for (int i = 0; i < points.nx; ++i) {
        const double latitude = system_->to_degrees({points.x(i), points.y(j)}).y;
        *values++ = 2 * earth_rotation * std::sin(latitude * M_PI / 180);
      }
    }
  }

 private:
  std::shared_ptr<const CoordinateSystem> system_;
};

void choose_coriolis(PhysicsOptions& physics,
                     const std::shared_ptr<const CoordinateSystem>& system) {
  const char* const entry = "Physics/Coriolis From Latitude";
  if (physics.coriolis_from_latitude && physics.coriolis.given()) {
    throw InputError(entry, "contradicts Physics/Coriolis; give one of them");
  }
  if (physics.coriolis_from_latitude && !system) {
    throw InputError(entry, "the grid's place on Earth is unknown; set Grid/Coordinate System");
  }
  if (physics.coriolis.given()) return;
  const bool from_latitude = physics.coriolis_from_latitude || (system && system->from_degrees());
  physics.lacks_coriolis = !from_latitude;
  physics.coriolis = from_latitude ? Field(std::make_shared<CoriolisOfLatitude>(system)) : Field(0);
  physics.coriolis.set_entry("Physics/Coriolis");
}

void project_points(std::vector<double>& line, const std::string& entry, const Grid& grid) {
  const std::vector<double> given = line;
  if (given.size() < 4 || given.size() % 2 != 0) {
    throw InputError(entry, "must be {x1, y1, x2, y2, ...}, with at least two points");
  }
  if (grid.dimension == 1) throw InputError(entry, "needs a grid in two dimensions");
  const bool in_degrees = is_in_degrees({given[0], given[1]}, grid.system.get());
  for (std::size_t k = 0; k < given.size(); k += 2) {
    const Point at{given[k], given[k + 1]};
    if (is_in_degrees(at, grid.system.get()) != in_degrees)
      throw InputError(entry, "mixes degrees and metres");
    const Point metres = in_degrees ? grid.system->to_metres(at) : at;
    if (!(std::abs(metres.x) + std::abs(metres.y) < 1e12))
      throw InputError(entry, place(at) + " is off the map");
    line[k] = metres.x;
    line[k + 1] = metres.y;
  }
}

void project_line(Boundary& boundary, const Grid& grid) {
  project_points(boundary.line, boundary.entry() + "/Line", grid);
  if (!boundary.range.empty())
    throw InputError(boundary.entry() + "/Range", "does not go with a Line");
}

void project_section(SectionLine& section, const Grid& grid) {
  if (grid.dimension == 2) return project_points(section.line, section.entry(), grid);
  if (section.line.size() != 1) throw InputError(section.entry(), "must be {x} in one dimension");
}

void check_conditions(const Boundary& boundary) {
  const auto refuse = [&](const char* entry, const char* cause) {
    throw InputError(boundary.entry() + "/" + entry, cause);
  };
  const bool has_atlas = !boundary.sources.atlas.empty();
  const LevelSeriesRequest& series = boundary.sources.series;
  if (!boundary.constituents.empty() && !boundary.tide_file && !has_atlas)
    refuse("Constituents", "needs a Tide File or a Tide Atlas");
  if (has_atlas && boundary.tide_file) refuse("Tide Atlas", "does not go with a Tide File");
  if (series.file.empty() &&
      (series.largest_gap || !(series.column + series.unit + series.time_zone).empty()))
    refuse("Level Series/File", "is missing");
  if (boundary.velocity.given() && !boundary.radiating) refuse("Velocity", "needs Radiating");
  if (!boundary.discharge.given()) return;
  if (boundary.tide_file) refuse("Tide File", "gives a level, and does not go with a Discharge");
  if (has_atlas) refuse("Tide Atlas", "gives a level, and does not go with a Discharge");
  if (!series.file.empty())
    refuse("Level Series", "gives a level, and does not go with a Discharge");
  if (boundary.radiating) refuse("Radiating", "needs a level, and does not go with a Discharge");
}

bool shares_table(const Boundary& boundary, const Options& options) {
  return boundary.sources.atlas.empty() &&
         std::any_of(options.boundaries.begin(), options.boundaries.end(),
                     [&](const Boundary& other) {
                       return &other != &boundary && other.tide_file &&
                              other.tide_file->file == boundary.tide_file->file;
                     });
}

void read_sea_sources(Boundary& boundary, const Options& options, const Grid& grid,
                      const DeckFiles& files) {
  if (!boundary.sources.atlas.empty()) {
    boundary.tide_file =
        tabulate_atlas(boundary, grid, options.physics.bed, dynamic_cast<const TideFiles&>(files));
  }
  if (!boundary.sources.series.file.empty())
    boundary.elevation =
        measured_level(boundary, options.time, dynamic_cast<const TideFiles&>(files));
}

}  // namespace

void place_on_earth(Options& options, const DeckFiles& files) {
  count_from_still_level(options.physics);
  const Grid grid = make_grid(options.grid, options.physics.bed);
  choose_coriolis(options.physics, grid.system);
  for (SectionLine& section : options.tides.sections) project_section(section, grid);
  for (Boundary& boundary : options.boundaries) {
    check_conditions(boundary);
    boundary.project_range(grid);
    if (!boundary.line.empty()) project_line(boundary, grid);
    read_sea_sources(boundary, options, grid, files);
    boundary.elevation = lowered(boundary.elevation, options.physics.still_level);
    if (boundary.tide_file)
      boundary.elevation =
          boundary_tide(boundary, grid, options.time, shares_table(boundary, options));
    if (boundary.radiating && !boundary.elevation.given()) boundary.elevation = 0;
  }
}

}  // namespace ampotis::detail::shallow_water
