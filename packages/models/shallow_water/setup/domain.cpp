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

std::vector<double> plain_bed(const Options& options) {
  options.physics.bed.require_steady();
  return options.physics.bed.sample_with_gaps(make_grid(options.grid, options.physics.bed).cells());
}

}  // namespace

double boundary_value(const Boundary& boundary, const OpenFace& face, double time) {
  if (face.is_river) return face.share * boundary.discharge.at(face.centre, time);
  const double level = boundary.elevation.at(face.centre, time);
  if (!boundary.velocity.given()) return level;
  return level + face.impedance * boundary.velocity.at(face.centre, time);
}

Domain::Domain(const Options& options, Log& log)
    : Domain(options, make_grid(options.grid, options.physics.bed), plain_bed(options), log) {}

Domain::Domain(const Options& options, const Grid& grid, const std::vector<double>& bed, Log& log)
    : grid_(grid),
      rim_{-1, grid_.nx + 1, -1, grid_.ny + 1},
      cover_(rim_.size(), Cover::land),
      cuts_(options, grid_, bed, log),
      mostly_water_(rim_.size(), false),
      piece_(rim_.size(), unlabelled) {
  find_water(options.physics, bed, log);
  check_bed(options, *this, bed, log);
  remove_puddles();
  open_lines(options.boundaries, log);
  open_edges(options.boundaries, options.physics.bed.pixels().has_value());
  add_sea(options.boundaries);
  share_out(options.boundaries);
  find_pieces(log);
  close_walls();
  if (!options.physics.drying) ease_beaches();
  widen_slivers(options.physics.drying);
  data_holes_ = report_data_holes(*this, bed, log);
}

FaceCut& Domain::change_face(int i, int j, bool along_x) {
  CellCut& cell = cuts_.change(wrap(i), j);
  return along_x ? cell.west : cell.south;
}

void Domain::find_water(const PhysicsOptions& physics, const std::vector<double>& bed, Log& log) {
  const Lattice cells = grid_.cells();
  long long deepened = 0;
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      if (cuts_.at(i, j).share > 0) {
        cover_[offset(i, j)] = Cover::water;
        ++water_cells_;
      }
      const double level = bed[cells.box().offset(i, j)];
      if (!(level < physics.land_level())) continue;
      mostly_water_[offset(i, j)] = true;
      if (physics.drying) continue;
      if (-level < physics.minimum_depth) ++deepened;
      least_depth_ = std::min(least_depth_, std::max(-level, physics.minimum_depth));
      if (least_depth_ > 0) continue;
      throw InputError(
          "Physics/Land Above",
          concat("makes water of the cell at ", place({cells.x(i), cells.y(j)}),
                 ", whose bed is at ", level, " m, above still water; set a Minimum Depth"));
    }
  }
  if (least_depth_ == HUGE_VAL) least_depth_ = 0;
  if (deepened > 0) log.line(concat("Deepened ", deepened, " cells to the minimum depth"));
}

// Specks of water within land cells are neither ponds to report nor places for a river to enter.
void Domain::remove_puddles() {
  constexpr std::size_t largest_puddle = 4;
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      const std::vector<CellIndex> body = flood({i, j}, joined_to_sea);
      const auto is_main = [&](CellIndex at) { return is_mostly_water(at.i, at.j); };
      if (body.size() > largest_puddle || static_cast<long long>(body.size()) == water_cells_ ||
          std::any_of(body.begin(), body.end(), is_main))
        continue;
      for (const CellIndex at : body) cover_[offset(at.i, at.j)] = Cover::land;
      water_cells_ -= static_cast<long long>(body.size());
    }
  }
  piece_.assign(piece_.size(), unlabelled);
}

std::vector<OpenFace> Domain::edge_faces(Side edge, bool is_raster) const {
  const bool along_y = edge == Side::west || edge == Side::east;
  if (along_y ? grid_.periodic_x : grid_.dimension == 1) return {};
  const bool first = edge == Side::west || edge == Side::south;
  const int inner = first ? 0 : (along_y ? grid_.nx : grid_.ny) - 1;
  const int outer = first ? -1 : inner + 1;
  const Lattice cells = grid_.cells();
  std::vector<OpenFace> faces;
  for (int k = 0; k < (along_y ? grid_.ny : grid_.nx); ++k) {
    OpenFace face =
        along_y ? OpenFace{{inner, k}, {outer, k}, {first ? grid_.west : grid_.east, cells.y(k)},
                           cells.dy,   -1,         false}
                : OpenFace{{k, inner}, {k, outer}, {cells.x(k), first ? grid_.south : grid_.north},
                           cells.dx,   -1,         false};
    const auto [i, j] = face.inner;
    face.cut = this->face(face.holder().i, face.holder().j, along_y);
    // A survey may end a little short of the edge.
    if (face.cut.open == 0 && is_raster && is_mostly_water(i, j))
      face.cut = this->face_towards(face.inner, {i - face.outer.i, j - face.outer.j});
    if (is_water(i, j) && face.cut.open > 0) faces.push_back(face);
  }
  return faces;
}

void Domain::open_lines(const std::vector<Boundary>& boundaries, Log& log) {
  const LineCuts cuts = cut_along_lines(*this, boundaries, log);
  if (cuts.outside.empty()) return;
  open_faces_ = cuts.faces;
  for (const CellIndex cell : cuts.outside) cover_[offset(cell.i, cell.j)] = Cover::land;
  water_cells_ -= static_cast<long long>(cuts.outside.size());
  log.line(concat("Left out ", cuts.outside.size(), " cells of water beyond the open lines"));
}

void Domain::open_edges(const std::vector<Boundary>& boundaries, bool is_raster) {
  for (const Boundary& boundary : boundaries) {
    if (boundary.line.empty()) boundary.check(grid_);
  }
  for (const Side edge : {Side::west, Side::east, Side::south, Side::north}) {
    for (OpenFace face : edge_faces(edge, is_raster)) {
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
  for (OpenFace& face : open_faces_) {
    faces_around[offset(face.outer.i, face.outer.j)].push_back(&face);
    // The face stands for the half cell within it.
    const auto [i, j] = face.inner;
    if (face.cut.open == 1 && share(i, j) == 1) face.cut.depth = static_cast<float>(depth(i, j));
  }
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
    cuts_.change(faces[0]->outer.i, faces[0]->outer.j).depth = sea_depth;
    for (OpenFace* const face : faces) {
      face->boundary = boundary;
      face->centre = centre;
      if (!boundaries[boundary].radiating) continue;
      // The level at the face rises by impedance times the outflow, which acts over half a cell. A
      // staircase spreads the outflow over more width than its line has.
      const double spacing = face->is_along_x() ? grid_.dx() : grid_.dy();
      face->impedance = std::sqrt(std::max(sea_depth, least_radiating_depth) / gravity);
      face->radiation = face->stretch * gravity * face->impedance / (spacing / 2);
    }
  }
}

// By the section under still water; if there is none, among the lowest faces.
void Domain::share_out(const std::vector<Boundary>& boundaries) {
  std::vector<double> deepest(boundaries.size(), -HUGE_VAL), sections(boundaries.size(), 0.0);
  for (const OpenFace& face : open_faces_)
    deepest[face.boundary] = std::max<double>(deepest[face.boundary], face.cut.depth);
  for (OpenFace& face : open_faces_) {
    const double own = face.cut.depth, most = deepest[face.boundary];
    face.share = face.cut.open * face.width / face.stretch *
                 (most > 0 ? std::max(own, 0.0) : (own == most ? 1 : 0));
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
    for (const CellIndex step : four_steps) {
      if (face_towards(cell, step).open > 0) reach(cell.i + step.i, cell.j + step.j);
    }
  }
  return cells;
}

void Domain::find_pieces(Log& log) {
  const auto keep_closed = [&](CellIndex start) {
    if (!flood(start, static_cast<int>(closed_pieces_.size())).empty())
      closed_pieces_.push_back({start, 0});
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

void Domain::close_walls() {
  for (int j = 0; j <= grid_.ny; ++j) {
    for (int i = 0; i <= grid_.nx; ++i) {
      for (const bool along_x : {true, false}) {
        const bool is_inner = is_water(i, j) && (along_x ? is_water(i - 1, j) : is_water(i, j - 1));
        if (!is_inner && face(i, j, along_x).open > 0) change_face(i, j, along_x) = {};
      }
    }
  }
  for (const OpenFace& open : open_faces_) {
    if (!open.is_river) change_face(open.holder().i, open.holder().j, open.is_along_x()) = open.cut;
  }
}

void Domain::ease_beaches() {
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      if (!is_water(i, j) || !cuts_.at(i, j).is_beach) continue;
      for (const CellIndex step : four_steps) {
        if (face_towards({i, j}, step).open == 0) continue;
        FaceCut& cut = change_face(i + std::max(step.i, 0), j + std::max(step.j, 0), step.j == 0);
        if (cut.depth < least_depth_) cut.give = static_cast<float>(cut.depth / least_depth_);
      }
    }
  }
  for (OpenFace& open : open_faces_) {
    if (!open.is_river) open.cut = face(open.holder().i, open.holder().j, open.is_along_x());
  }
}

double Domain::dry_depth(int i, int j) const {
  double least = cuts_.at(wrap(i), j).is_beach ? std::max(depth(i, j), least_depth_) : depth(i, j);
  for (const CellIndex step : four_steps) {
    const FaceCut cut = face_towards({i, j}, step);
    if (cut.open > 0) least = std::min<double>(least, cut.depth / cut.give);
  }
  return least;
}

// A sliver with wide faces would shorten the explicit steps. It borrows area from its neighbours,
// which moves the storage by a cell, and so keeps the second order.
void Domain::widen_slivers(bool drying) {
  constexpr double least_share = 0.01;
  constexpr double share_for_full_step = 0.8;  // Of the faces' mean, in the deepest water.
  constexpr double share_of_tide = 0.1;        // Of the greatest depth, allowed for on each face.
  double deepest = 0;
  std::vector<CellIndex> cut;
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      deepest = std::max(deepest, depth(i, j));
      if (is_water(i, j) && share(i, j) < 1) cut.push_back({i, j});
    }
  }
  const double x_rate = grid_.nx > 1 ? std::pow(grid_.dx(), -2) : 0,
               y_rate = grid_.ny > 1 ? std::pow(grid_.dy(), -2) : 0;
  const auto need = [&](CellIndex at) {
    if (drying || x_rate + y_rate == 0) return 0.0;
    double sum = 0;
    for (const CellIndex step : four_steps) {
      const FaceCut face = face_towards(at, step);
      sum += (step.j == 0 ? x_rate : y_rate) * face.open *
             std::min(face.depth / deepest + share_of_tide, 1.0);
    }
    return share_for_full_step * sum / (2 * (x_rate + y_rate));
  };
  for (const CellIndex at : cut) {
    const double lacking = need(at) - share(at.i, at.j);
    std::array<double, 4> spare{};
    for (int k = 0; k < 4 && lacking > 0; ++k) {
      const CellIndex next{at.i + four_steps[k].i, at.j + four_steps[k].j};
      if (face_towards(at, four_steps[k]).open > 0 && is_water(next.i, next.j))
        spare[k] = std::max(share(next.i, next.j) - std::max(need(next), least_share), 0.0);
    }
    const double offered = spare[0] + spare[1] + spare[2] + spare[3];
    for (int k = 0; k < 4; ++k) {
      if (spare[k] == 0) continue;
      const double lent = spare[k] * std::min(lacking / offered, 1.0);
      cuts_.change(wrap(at.i + four_steps[k].i), at.j + four_steps[k].j).share -= lent;
      cuts_.change(at.i, at.j).share += lent;
    }
    cuts_.change(at.i, at.j).share =
        std::max({share(at.i, at.j), need(at) / 4, drying ? least_share : 1e-4});
  }
  // Kernels hold the reciprocal as a float, and volume is conserved for just that.
  for (int j = 0; j < grid_.ny; ++j) {
    for (int i = 0; i < grid_.nx; ++i) {
      if (!is_water(i, j)) continue;
      cuts_.change(i, j).share = 1.0 / static_cast<float>(1 / share(i, j));
      if (closed_piece(i, j) >= 0) closed_pieces_[closed_piece(i, j)].area += share(i, j);
    }
  }
}

}  // namespace ampotis::detail::shallow_water
