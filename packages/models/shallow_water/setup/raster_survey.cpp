#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/shallow_water/setup/bed_survey.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Shifts smaller than this share of a pixel are rounding in the coordinates.
constexpr double pixel_inset = 1e-3;
constexpr double fine_step = 1.0 / 16;

/// Positions are counted in pixels from the raster's south-west corner.
class RasterSurvey final : public BedSurvey {
 public:
  RasterSurvey(const Pixels& pixels, const Grid& grid, const CoastRule& rule, Log& log)
      : pixels_(pixels), box_(pixels.cells.box()), grid_(grid), rule_(rule) {
    if (pixels_.locate) {
      for (int j = 0; j <= grid.ny; ++j) {
        for (int i = 0; i <= grid.nx; ++i) corners_.push_back(pixels_.locate(corner(i, j)));
      }
    }
    const CellIndex middle{grid.nx / 2, grid.ny / 2};
    const Point at = position(middle, {0, 0}), east = position(middle, {1, 0}),
                north = position(middle, {0, 1});
    size_ = {std::hypot(east.x - at.x, east.y - at.y), std::hypot(north.x - at.x, north.y - at.y)};
    if (!std::isfinite(size_.x + size_.y)) size_ = {1, 1};
    interpolates_ = {size_.x < 1 - pixel_inset, size_.y < 1 - pixel_inset};
    const auto is_whole = [](double value) {
      return std::abs(value - std::round(value)) < pixel_inset;
    };
    has_own_grid_ = !pixels_.locate && std::abs(size_.x - 1) + std::abs(size_.y - 1) < 1e-6 &&
                    is_whole(at.x) && is_whole(at.y);
    if (size_.x * size_.y > 2) fill_pinholes(log);
  }

  [[nodiscard]] std::vector<Detail> details() const override {
    std::vector<Detail> details;
    details.reserve(grid_.cells().size());
    for (int j = 0; j < grid_.ny; ++j) {
      for (int i = 0; i < grid_.nx; ++i) details.push_back(detail_of({i, j}));
    }
    return details;
  }

  [[nodiscard]] Ticks ticks(bool along_x, int index, Detail detail) const override {
    const double size = along_x ? size_.x : size_.y;
    const double inset = pixel_inset / std::max(size, 1.0);
    const double step =
        detail == Detail::fine ? fine_step : (interpolates_[along_x ? 0 : 1] ? 0.25 : 1);
    if (pixels_.locate) return Ticks::between({0, 1}, std::min({step, 0.25, 0.5 / size}), inset);
    const double start = along_x ? position({index, 0}, {0, 0}).x : position({0, index}, {0, 0}).y;
    std::vector<double> breaks{0};
    const double first = std::ceil(start + 2 * pixel_inset) - start;
    for (int k = 0; first + k < size - 2 * pixel_inset; ++k) breaks.push_back((first + k) / size);
    breaks.push_back(1);
    return Ticks::between(breaks, step, inset);
  }

  [[nodiscard]] double bed(CellIndex cell, Point within) const override {
    const Point at = position(cell, within);
    if (!(at.x >= 0 && at.x <= box_.i1 && at.y >= 0 && at.y <= box_.j1)) return NAN;
    // The pixel under the point, the two beside it on the point's side, and the one between those.
    const int i = std::min(static_cast<int>(at.x), box_.i1 - 1),
              j = std::min(static_cast<int>(at.y), box_.j1 - 1);
    const int next_i = at.x - i < 0.5 ? i - 1 : i + 1, next_j = at.y - j < 0.5 ? j - 1 : j + 1;
    const Point off{std::abs(at.x - i - 0.5), std::abs(at.y - j - 0.5)};
    const std::array<double, 4> beds{pixel(i, j), pixel(next_i, j), pixel(i, next_j),
                                     pixel(next_i, next_j)};
    LevelRange ground;
    for (const double level : beds) ground.include(level);
    const double bank = rule_.is_cliff(ground) ? rule_.out_of_reach : HUGE_VAL;
    const auto is_low = [&](int k) { return beds[k] <= bank; };
    // The coast cuts the corners of its pixels. Land that touches at a corner stays joined.
    if (off.x + off.y > 0.5 + 1e-9 && is_low(1) != is_low(0) && is_low(2) != is_low(0) &&
        (is_low(0) || is_low(3)))
      return beds[off.x > off.y ? 1 : 2];
    if (!is_low(0) || (!interpolates_[0] && !interpolates_[1]) || is_ridge(i, j)) return beds[0];
    const double x = interpolates_[0] ? off.x : 0, y = interpolates_[1] ? off.y : 0;
    const std::array<double, 4> weights{(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y};
    double sum = 0, total = 0;
    for (int k = 0; k < 4; ++k) {
      if (!is_low(k)) continue;
      sum += weights[k] * beds[k];
      total += weights[k];
    }
    return sum / total;
  }

  [[nodiscard]] double on_face(double one, double other) const override {
    return (one + other) / 2;
  }

 private:
  [[nodiscard]] Point corner(double i, double j) const {
    return {grid_.west + i * grid_.dx(), grid_.south + j * grid_.dy()};
  }

  [[nodiscard]] Point position(CellIndex cell, Point within) const {
    Point at;
    if (corners_.empty()) {
      at = corner(cell.i + within.x, cell.j + within.y);
    } else {
      for (const int k : {0, 1, 2, 3}) {
        const Point node = corners_[std::int64_t{cell.j + k / 2} * (grid_.nx + 1) + cell.i + k % 2];
        const double weight =
            (k % 2 == 1 ? within.x : 1 - within.x) * (k / 2 == 1 ? within.y : 1 - within.y);
        at = {at.x + weight * node.x, at.y + weight * node.y};
      }
    }
    const Lattice& cells = pixels_.cells;
    return {(at.x - cells.x0) / cells.dx + 0.5, (at.y - cells.y0) / cells.dy + 0.5};
  }

  /// NaN on land. The outermost pixels go on beyond the edge.
  [[nodiscard]] double pixel(int i, int j) const {
    const double level =
        pixels_.values[box_.offset(std::clamp(i, 0, box_.i1 - 1), std::clamp(j, 0, box_.j1 - 1))];
    return rule_.is_land(level) ? NAN : level;
  }

  /// Interpolation would lower such a pixel, and open a slanted row of them at the corners.
  [[nodiscard]] bool is_ridge(int i, int j) const {
    const double own = pixel(i, j);
    return (own > pixel(i - 1, j) && own > pixel(i + 1, j)) ||
           (own > pixel(i, j - 1) && own > pixel(i, j + 1));
  }

  [[nodiscard]] Detail detail_of(CellIndex cell) const {
    LevelRange x, y, ground;
    for (const Point within : {Point{0, 0}, {1, 0}, {0, 1}, {1, 1}}) {
      const Point at = position(cell, within);
      x.include(at.x);
      y.include(at.y);
    }
    if (!(x.highest > 0 && x.lowest < box_.i1 && y.highest > 0 && y.lowest < box_.j1))
      return Detail::centre;
    bool has_land =
        std::min({x.lowest, y.lowest, box_.i1 - x.highest, box_.j1 - y.highest}) < -pixel_inset;
    bool is_plain = has_own_grid_ || (interpolates_[0] && interpolates_[1]);
    const auto index = [](double at, int count) {
      return static_cast<int>(std::clamp(at, 0.0, count - 1.0));
    };
    const int first = index(x.lowest - 0.5, box_.i1), last = index(x.highest + 0.5, box_.i1);
    for (int j = index(y.lowest - 0.5, box_.j1); j <= index(y.highest + 0.5, box_.j1); ++j) {
      for (int i = first; i <= last; ++i) {
        std::isnan(pixel(i, j)) ? void(has_land = true) : ground.include(pixel(i, j));
        is_plain = is_plain && (has_own_grid_ || !is_ridge(i, j));
      }
    }
    if (ground.lowest > ground.highest) return Detail::centre;
    if (has_land || rule_.is_cliff(ground)) return Detail::fine;
    return is_plain ? Detail::centre : Detail::coarse;
  }

  // Missing soundings are no islands. A pinhole has only water around it, fits within a cell, and
  // is less than half as large.
  void fill_pinholes(Log& log) {
    std::vector<bool> seen(box_.size(), false);
    long long count = 0;
    for (int j = 0; j < box_.j1; ++j) {
      for (int i = 0; i < box_.i1; ++i) {
        if (!seen[box_.offset(i, j)] && std::isnan(pixels_.values[box_.offset(i, j)]))
          count += fill_if_pinhole({i, j}, seen) ? 1 : 0;
      }
    }
    if (count > 0)
      log.line(concat("Filled ", count, " gaps in the survey that are smaller than half a cell"));
  }

  bool fill_if_pinhole(CellIndex start, std::vector<bool>& seen) {
    std::vector<CellIndex> open{start}, hole;
    seen[box_.offset(start.i, start.j)] = true;
    LevelRange x, y;
    double sum = 0, around = 0;
    bool is_pinhole = true;
    while (!open.empty()) {
      const CellIndex at = open.back();
      open.pop_back();
      x.include(at.i);
      y.include(at.j);
      if (is_pinhole) hole.push_back(at);
      is_pinhole = is_pinhole && 2 * static_cast<double>(hole.size()) < size_.x * size_.y;
      for (int k = 0; k < 9; ++k) {
        const int i = at.i + k % 3 - 1, j = at.j + k / 3 - 1;
        if (!box_.contains(i, j)) continue;
        if (const double level = pixels_.values[box_.offset(i, j)]; !std::isnan(level)) {
          is_pinhole = is_pinhole && level < 0;
          sum += level;
          around += 1;
        } else if (!seen[box_.offset(i, j)]) {
          seen[box_.offset(i, j)] = true;
          open.push_back({i, j});
        }
      }
    }
    if (!is_pinhole || around == 0 || x.highest - x.lowest + 1 >= size_.x ||
        y.highest - y.lowest + 1 >= size_.y)
      return false;
    if (filled_.empty()) filled_.assign(pixels_.values, pixels_.values + box_.size());
    pixels_.values = filled_.data();
    for (const CellIndex at : hole) filled_[box_.offset(at.i, at.j)] = sum / around;
    return true;
  }

  Pixels pixels_;
  Box box_;
  const Grid& grid_;
  const CoastRule& rule_;
  std::vector<Point> corners_;  ///< Of the cells, in the raster's coordinates if those differ.
  std::vector<double> filled_;
  Point size_;  ///< Of a cell.
  std::array<bool, 2> interpolates_{};
  bool has_own_grid_ = false;
};

}  // namespace

std::unique_ptr<BedSurvey> survey_raster(const Pixels& pixels, const Grid& grid,
                                         const CoastRule& rule, Log& log) {
  return std::make_unique<RasterSurvey>(pixels, grid, rule, log);
}

}  // namespace ampotis::detail::shallow_water
