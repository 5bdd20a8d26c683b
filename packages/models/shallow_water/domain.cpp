#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/domain.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int unlabelled = -2;
constexpr int joined_to_sea = -1;
/// Lets a river enter over ground that is dry at rest.
constexpr double least_section_depth = 1e-6;

[[noreturn]] void refuse_dry_bed(const PhysicsOptions& physics, const std::vector<double>& bed) {
  double lowest = HUGE_VAL;
  for (const double value : bed) lowest = std::fmin(lowest, value);
  if (std::isinf(lowest))
    throw InputError(physics.bed.entry(), "has no data on the grid; check X Range and Y Range");
  throw InputError(physics.bed.entry(),
                   concat("nothing is under water: the lowest point is at ", lowest,
                          " m, and land begins at ", physics.land_level(),
                          " m. Bed is an elevation, negative under water; if these are depths, "
                          "change the sign (for a raster, with Scale = -1)"));
}

// A stretch narrower than a cell may miss every face's centre; it then takes the face it lies on.
bool covers_face(const Boundary& boundary, Side edge, const OpenFace& face) {
  const double along = edge == Side::west || edge == Side::east ? face.centre.y : face.centre.x;
  if (boundary.range.empty() || boundary.range[1] - boundary.range[0] >= face.width)
    return boundary.covers(edge, along);
  const double offset = (boundary.range[0] + boundary.range[1]) / 2 - along;
  return boundary.side == edge && -face.width / 2 <= offset && offset < face.width / 2;
}

}  // namespace

double boundary_value(const Boundary& boundary, const OpenFace& face, double time) {
  if (face.is_river) return face.share * boundary.discharge.at(face.centre, time);
  const double level = boundary.elevation.at(face.centre, time);
  if (!boundary.velocity.given()) return level;
  return level + face.impedance * boundary.velocity.at(face.centre, time);
}

Domain::Domain(const Options& options, Log& log)
    : grid_(make_grid(options.grid, options.physics.bed)),
      rim_{-1, grid_.nx + 1, -1, grid_.ny + 1},
      cover_(rim_.size(), Cover::land),
      depth_(rim_.size(), 0.0),
      piece_(rim_.size(), unlabelled) {
  options.physics.bed.require_steady();
  const std::vector<double> bed = options.physics.bed.sample_with_gaps(grid_.cells());
  find_water(options.physics, bed, log);
  open_edges(options.boundaries);
  find_pieces(log);
}

void Domain::find_water(const PhysicsOptions& physics, const std::vector<double>& bed, Log& log) {
  const Lattice cells = grid_.cells();
  long long deepened = 0;
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      const double level = bed[cells.box().offset(i, j)];
      if (!(level < physics.land_level())) continue;
      cover_[offset(i, j)] = Cover::water;
      ++water_cells_;
      depth_[offset(i, j)] = physics.drying ? -level : std::max(-level, physics.minimum_depth);
      if (physics.drying) continue;
      if (-level < physics.minimum_depth) ++deepened;
      if (depth(i, j) > 0) continue;
      throw InputError(
          "Physics/Land Above",
          concat("makes water of the cell at ", place({cells.x(i), cells.y(j)}),
                 ", whose bed is at ", level, " m, above still water; set a Minimum Depth"));
    }
  }
  if (water_cells_ == 0) refuse_dry_bed(physics, bed);
  if (deepened > 0) log.line(concat("Deepened ", deepened, " cells to the minimum depth"));
}

std::vector<OpenFace> Domain::edge_faces(Side edge) const {
  const bool along_y = edge == Side::west || edge == Side::east;
  if (along_y ? grid_.periodic_x : grid_.dimension == 1) return {};
  const bool first = edge == Side::west || edge == Side::south;
  const int inner = first ? 0 : (along_y ? grid_.nx : grid_.ny) - 1;
  const int outer = first ? -1 : inner + 1;
  const Lattice cells = grid_.cells();
  std::vector<OpenFace> faces;
  for (int k = 0; k < (along_y ? grid_.ny : grid_.nx); ++k) {
    const OpenFace face =
        along_y ? OpenFace{{inner, k}, {outer, k}, {first ? grid_.west : grid_.east, cells.y(k)},
                           cells.dy,   -1,         false}
                : OpenFace{{k, inner}, {k, outer}, {cells.x(k), first ? grid_.south : grid_.north},
                           cells.dx,   -1,         false};
    if (is_water(face.inner.i, face.inner.j)) faces.push_back(face);
  }
  return faces;
}

void Domain::open_edges(const std::vector<Boundary>& boundaries) {
  for (const Boundary& boundary : boundaries) boundary.check(grid_);
  std::vector<double> sections(boundaries.size(), 0.0);
  for (const Side edge : {Side::west, Side::east, Side::south, Side::north}) {
    for (OpenFace face : edge_faces(edge)) {
      for (std::size_t b = 0; b < boundaries.size(); ++b) {
        if (covers_face(boundaries[b], edge, face)) face.boundary = static_cast<int>(b);
      }
      if (face.boundary < 0) continue;
      const double still_depth = depth(face.inner.i, face.inner.j);
      face.is_river = boundaries[face.boundary].discharge.given();
      face.share = face.width * std::max(still_depth, least_section_depth);
      sections[face.boundary] += face.share;
      open_faces_.push_back(face);
      if (face.is_river) continue;
      cover_[offset(face.outer.i, face.outer.j)] = Cover::sea;
      depth_[offset(face.outer.i, face.outer.j)] = still_depth;
    }
  }
  for (std::size_t b = 0; b < boundaries.size(); ++b) {
    if (sections[b] > 0) continue;
    throw InputError(boundaries[b].entry(),
                     "touches no water of its own; check its Side and Range, and the sign of Bed");
  }
  for (OpenFace& face : open_faces_) face.share /= sections[face.boundary];
}

// Labels the water joined to `start`, unless it has a label already, and returns its cells.
std::vector<CellIndex> Domain::flood(CellIndex start, int label) {
  std::vector<CellIndex> cells;
  const auto reach = [&](int i, int j) {
    if (!is_water(i, j) || closed_piece(i, j) != unlabelled) return;
    piece_[offset(i, j)] = label;
    cells.push_back({wrap(i), j});
  };
  reach(start.i, start.j);
  for (std::size_t next = 0; next < cells.size();) {
    const CellIndex cell = cells[next++];
    reach(cell.i - 1, cell.j);
    reach(cell.i + 1, cell.j);
    reach(cell.i, cell.j - 1);
    reach(cell.i, cell.j + 1);
  }
  return cells;
}

void Domain::find_pieces(Log& log) {
  const auto keep_closed = [&](CellIndex start) {
    const std::size_t cells = flood(start, static_cast<int>(closed_pieces_.size())).size();
    if (cells > 0) closed_pieces_.push_back({start, static_cast<long long>(cells)});
  };
  for (const OpenFace& face : open_faces_) {
    if (!face.is_river) flood(face.inner, joined_to_sea);
  }
  for (const OpenFace& face : open_faces_) keep_closed(face.inner);
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      if (open_faces_.empty()) keep_closed({i, j});
      const std::vector<CellIndex> pond = flood({i, j}, joined_to_sea);
      for (const CellIndex cell : pond) cover_[offset(cell.i, cell.j)] = Cover::land;
      removed_ponds_ += pond.empty() ? 0 : 1;
      removed_cells_ += static_cast<long long>(pond.size());
    }
  }
  water_cells_ -= removed_cells_;
  if (removed_ponds_ == 0) return;
  log.warn(
      format("removed %d pond%s cut off from the open boundaries: %lld cells, %.3g%% of the water",
             removed_ponds_, removed_ponds_ == 1 ? "" : "s", removed_cells_,
             100 * static_cast<double>(removed_cells_) /
                 static_cast<double>(water_cells_ + removed_cells_)));
}

}  // namespace ampotis::detail::shallow_water
