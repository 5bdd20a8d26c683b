#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/bed_checks.hpp>
#include <ampotis/models/shallow_water/setup/open_lines.hpp>
#include <map>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int unlabelled = -2;
constexpr int joined_to_sea = -1;
/// Waves leave over flats that are dry at rest as they would over this depth.
constexpr double least_radiating_depth = 0.1;

// A stretch narrower than a cell may miss every face's centre; it then takes the face it lies on.
bool covers_face(const Boundary& boundary, Side edge, const OpenFace& face) {
  if (!boundary.line.empty()) return false;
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
  check_bed(options, *this, bed, log);
  open_lines(options.boundaries, log);
  open_edges(options.boundaries);
  add_sea(options.boundaries);
  share_out(options.boundaries);
  find_pieces(log);
  data_holes_ = report_data_holes(*this, bed, log);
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

void Domain::open_lines(const std::vector<Boundary>& boundaries, Log& log) {
  const LineCuts cuts = cut_along_lines(*this, boundaries);
  if (cuts.outside.empty()) return;
  open_faces_ = cuts.faces;
  for (const CellIndex cell : cuts.outside) cover_[offset(cell.i, cell.j)] = Cover::land;
  water_cells_ -= static_cast<long long>(cuts.outside.size());
  log.line(concat("Left out ", cuts.outside.size(), " cells of water beyond the open lines"));
}

void Domain::open_edges(const std::vector<Boundary>& boundaries) {
  for (const Boundary& boundary : boundaries) {
    if (boundary.line.empty()) boundary.check(grid_);
  }
  for (const Side edge : {Side::west, Side::east, Side::south, Side::north}) {
    for (OpenFace face : edge_faces(edge)) {
      for (std::size_t b = 0; b < boundaries.size(); ++b) {
        if (covers_face(boundaries[b], edge, face)) face.boundary = static_cast<int>(b);
      }
      if (face.boundary >= 0) open_faces_.push_back(face);
    }
  }
}

// A sea cell holds one level, so the faces around it must agree on all that decides the level.
void Domain::add_sea(const std::vector<Boundary>& boundaries) {
  std::map<std::int64_t, std::vector<OpenFace*>> faces_around;
  for (OpenFace& face : open_faces_)
    faces_around[offset(face.outer.i, face.outer.j)].push_back(&face);
  for (const auto& [cell, faces] : faces_around) {
    int boundary = -1;
    Point centre;
    double sea_depth = 0;
    const auto count = static_cast<double>(faces.size());
    for (const OpenFace* const face : faces) {
      if (!boundaries[face->boundary].discharge.given())
        boundary = std::max(boundary, face->boundary);
      centre = {centre.x + face->centre.x / count, centre.y + face->centre.y / count};
      sea_depth += depth(face->inner.i, face->inner.j) / count;
    }
    for (OpenFace* const face : faces) face->is_river = boundary < 0;
    if (boundary < 0) continue;
    cover_[cell] = Cover::sea;
    depth_[cell] = sea_depth;
    for (OpenFace* const face : faces) {
      face->boundary = boundary;
      face->centre = centre;
      if (!boundaries[boundary].radiating) continue;
      // The level at the face rises by impedance times the outflow, which acts over half a cell. A
      // staircase spreads the outflow over more width than its line has.
      const double spacing = face->inner.j == face->outer.j ? grid_.dx() : grid_.dy();
      face->impedance = std::sqrt(std::max(sea_depth, least_radiating_depth) / gravity);
      face->radiation = face->stretch * gravity * face->impedance / (spacing / 2);
    }
  }
}

// By the section under still water; if there is none, among the lowest faces.
void Domain::share_out(const std::vector<Boundary>& boundaries) {
  std::vector<double> deepest(boundaries.size(), -HUGE_VAL), sections(boundaries.size(), 0.0);
  for (const OpenFace& face : open_faces_) {
    deepest[face.boundary] = std::max(deepest[face.boundary], depth(face.inner.i, face.inner.j));
  }
  for (OpenFace& face : open_faces_) {
    const double own = depth(face.inner.i, face.inner.j), most = deepest[face.boundary];
    face.share =
        face.width / face.stretch * (most > 0 ? std::max(own, 0.0) : (own == most ? 1 : 0));
    sections[face.boundary] += face.share;
  }
  for (std::size_t b = 0; b < boundaries.size(); ++b) {
    if (sections[b] > 0) continue;
    throw InputError(boundaries[b].entry(),
                     concat("touches no water of its own; check its Side and ",
                            boundaries[b].line.empty() ? "Range. " : "Line. ", advice_on_sign));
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
                 static_cast<double>(water_cells_ + removed_cells_)) +
      (removed_cells_ > water_cells_ ? concat(". That is most of it. ", advice_on_sign) : ""));
}

}  // namespace ampotis::detail::shallow_water
