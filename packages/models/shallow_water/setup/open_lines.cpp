#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/open_lines.hpp>
#include <map>

namespace ampotis::detail::shallow_water {
namespace {

/// The row and column of the cell east or north of a face, and whether it is the one to the east.
using FaceKey = std::tuple<int, int, bool>;

struct Crossing {
  int low_cell_on_left = 0;  ///< The passes that have it so, less those that do not.
  double stretch = 1;
};

bool is_outside_on_left(const Boundary& boundary, const std::vector<Point>& line) {
  const std::string entry = boundary.entry() + "/Side";
  const Point chord{line.back().x - line[0].x, line.back().y - line[0].y};
  if (const bool closed = chord.x == 0 && chord.y == 0; closed != (boundary.side == Side::all)) {
    throw InputError(entry, closed ? "must be All for a closed Line"
                                   : "must say on which side of the Line the outside lies; All is "
                                     "for a Line that ends where it began");
  }
  if (boundary.side == Side::all) {
    double area = 0;
    for (std::size_t k = 1; k < line.size(); ++k) {
      area += (line[k - 1].x - line[0].x) * (line[k].y - line[0].y) -
              (line[k].x - line[0].x) * (line[k - 1].y - line[0].y);
    }
    return area < 0;
  }
  const bool along_y = boundary.side == Side::west || boundary.side == Side::east;
  const double run = along_y ? chord.y : chord.x;
  if (std::abs(run) < 0.1 * std::hypot(chord.x, chord.y)) {
    throw InputError(entry, along_y ? "the Line runs from west to east, so give North or South"
                                    : "the Line runs from south to north, so give West or East");
  }
  return (run > 0) == (boundary.side == Side::west || boundary.side == Side::north);
}

std::map<FaceKey, Crossing> find_crossings(const std::vector<Point>& line, const Lattice& cells) {
  // In cells, and a hair off, so that rows and columns agree on the side of a centre on the line.
  const auto index = [&](Point at) {
    return Point{(at.x - cells.x0) / cells.dx + 6.18e-7, (at.y - cells.y0) / cells.dy + 3.183e-7};
  };
  std::map<FaceKey, Crossing> crossings;
  for (std::size_t k = 1; k < line.size(); ++k) {
    const Point step{line[k].x - line[k - 1].x, line[k].y - line[k - 1].y};
    for (const bool along_x : {true, false}) {
      // With x and y exchanged for the faces to the north, this walks over rows either way.
      Point a = index(line[k - 1]), b = index(line[k]);
      if (!along_x) a = {a.y, a.x}, b = {b.y, b.x};
      const double rows = along_x ? cells.ny : cells.nx, columns = along_x ? cells.nx : cells.ny;
      const auto first = static_cast<int>(std::clamp(std::ceil(std::min(a.y, b.y)), 0.0, rows));
      const auto end = static_cast<int>(std::clamp(std::ceil(std::max(a.y, b.y)), 0.0, rows));
      for (int row = first; row < end; ++row) {
        const double at = std::ceil(a.x + (b.x - a.x) * (row - a.y) / (b.y - a.y));
        if (at < 1 || at >= columns) continue;
        const int column = static_cast<int>(at);
        Crossing& crossing =
            crossings[along_x ? FaceKey{row, column, true} : FaceKey{column, row, false}];
        crossing.low_cell_on_left += (b.y > a.y) == along_x ? 1 : -1;
        crossing.stretch = (std::abs(step.x) + std::abs(step.y)) / std::hypot(step.x, step.y);
      }
    }
  }
  return crossings;
}

void add_cut_faces(const Domain& domain, const Boundary& boundary, int number,
                   std::map<FaceKey, OpenFace>& faces) {
  const Lattice cells = domain.grid().cells();
  const std::vector<Point> line = points_of(boundary.line);
  const bool outside_on_left = is_outside_on_left(boundary, line);
  const std::map<FaceKey, Crossing> crossings = find_crossings(line, cells);
  const std::string entry = boundary.entry() + "/Line";
  if (crossings.empty()) {
    const Grid& grid = domain.grid();
    for (const Point at : line) {
      if (at.x >= grid.west && at.x <= grid.east && at.y >= grid.south && at.y <= grid.north)
        continue;
      throw InputError(entry, "passes between no two cells; " + grid.outside(at));
    }
    throw InputError(entry,
                     "passes between no two cells. If it is in degrees, give metres; for "
                     "the grid's own edge, leave it out");
  }
  for (const auto& [key, crossing] : crossings) {
    const auto [j, i, along_x] = key;
    const CellIndex high{i, j}, low{along_x ? i - 1 : i, along_x ? j : j - 1};
    if (crossing.low_cell_on_left == 0 || !domain.is_water(i, j) ||
        !domain.is_water(low.i, low.j) || domain.face(i, j, along_x).open == 0)
      continue;
    const bool low_is_outside = (crossing.low_cell_on_left > 0) == outside_on_left;
    OpenFace face{low_is_outside ? high : low,
                  low_is_outside ? low : high,
                  {(cells.x(i) + cells.x(low.i)) / 2, (cells.y(j) + cells.y(low.j)) / 2},
                  along_x ? cells.dy : cells.dx,
                  number,
                  false};
    face.stretch = crossing.stretch;
    face.cut = domain.face(i, j, along_x);
    faces.insert_or_assign(key, face);
  }
}

/// Numbers the bodies of water that lie beyond some cut face.
class OutsideWater {
 public:
  /// Unless `through_creeks`, only cells that are mostly water lead round a line. The others then
  /// go with the side that is nearer.
  OutsideWater(const Domain& domain, const std::map<FaceKey, OpenFace>& cuts, bool through_creeks)
      : domain_(domain), cuts_(cuts), box_(domain.grid().cells().box()), body_(box_.size(), 0) {
    const auto is_main = [&](const OpenFace& face) {
      return through_creeks || (domain.is_mostly_water(face.inner.i, face.inner.j) &&
                                domain.is_mostly_water(face.outer.i, face.outer.j));
    };
    int count = 0;
    for (const auto& [key, face] : cuts) {
      if (!is_main(face) || body(face.outer) > 0) continue;
      const std::size_t first = cells_.size();
      add(face.outer, ++count);
      spread(first, through_creeks);
    }
    for (const auto& [key, face] : cuts) {
      if (count == 0 || (is_main(face) && body(face.inner) == body(face.outer)))
        leaking_ = face.boundary;
    }
    if (through_creeks) return;
    const std::size_t first = cells_.size();
    for (const auto& [key, face] : cuts) {
      if (is_main(face)) add(face.inner, inside);
    }
    spread(first, false);
    for (const auto& [key, face] : cuts) add(face.inner, inside), add(face.outer, count);
    spread(0, true);
  }

  [[nodiscard]] bool is_outside(CellIndex at) const { return body(at) > 0; }
  [[nodiscard]] std::vector<CellIndex> cells() const {
    std::vector<CellIndex> outside;
    std::copy_if(cells_.begin(), cells_.end(), std::back_inserter(outside),
                 [&](CellIndex at) { return is_outside(at); });
    return outside;
  }
  /// A boundary that water can go round, or -1.
  [[nodiscard]] int leaking() const { return leaking_; }

 private:
  static constexpr int inside = -1;

  [[nodiscard]] int body(CellIndex at) const { return body_[box_.offset(at.i, at.j)]; }

  void add(CellIndex at, int number) {
    if (body(at) != 0) return;
    body_[box_.offset(at.i, at.j)] = number;
    cells_.push_back(at);
  }

  void spread(std::size_t next, bool through_creeks) {
    for (; next < cells_.size(); ++next) {
      const CellIndex at = cells_[next];
      for (const CellIndex step : four_steps) {
        const CellIndex to{domain_.wrap(at.i + step.i), at.j + step.j};
        const bool is_water =
            through_creeks ? domain_.is_water(to.i, to.j) : domain_.is_mostly_water(to.i, to.j);
        if (!is_water || domain_.face_towards(at, step).open == 0) continue;
        const CellIndex high = step.i + step.j > 0 ? to : at;
        if (cuts_.count({high.j, high.i, step.j == 0}) == 0) add(to, body(at));
      }
    }
  }

  const Domain& domain_;
  const std::map<FaceKey, OpenFace>& cuts_;
  Box box_;
  std::vector<int> body_;
  std::vector<CellIndex> cells_;
  int leaking_ = -1;
};

}  // namespace

std::vector<Point> points_of(const std::vector<double>& line) {
  std::vector<Point> points;
  for (std::size_t k = 1; k < line.size(); k += 2) points.push_back({line[k - 1], line[k]});
  return points;
}

LineCuts cut_along_lines(const Domain& domain, const std::vector<Boundary>& boundaries, Log& log) {
  std::map<FaceKey, OpenFace> faces;
  for (std::size_t b = 0; b < boundaries.size(); ++b) {
    if (!boundaries[b].line.empty())
      add_cut_faces(domain, boundaries[b], static_cast<int>(b), faces);
  }
  if (faces.empty()) return {};
  std::optional<OutsideWater> outside(std::in_place, domain, faces, true);
  if (const int leaking = outside->leaking(); leaking >= 0) {
    const std::string entry = boundaries[leaking].entry() + "/Line";
    if (outside.emplace(domain, faces, false).leaking() >= 0) {
      throw InputError(
          entry,
          "does not cut off the outside: water can go round it. End it on land, beyond "
          "the grid's edge or at the end of another Line, and close all other straits");
    }
    log.warn(entry + ": closed the ways round it, which are narrower than a cell");
  }
  LineCuts cuts{{}, outside->cells()};
  for (const auto& [key, face] : faces) {
    if (!outside->is_outside(face.inner) && outside->is_outside(face.outer))
      cuts.faces.push_back(face);
  }
  return cuts;
}

}  // namespace ampotis::detail::shallow_water
