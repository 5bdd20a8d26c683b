#include <ampotis/models/shallow_water/setup/bed_survey.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr int coarse_samples = 8, fine_samples = 32;
/// Of a cell. It puts a wall that lies on a face on one side of it.
constexpr double formula_inset = 1e-6;
/// A cell whose depth varies by less than this share is taken at its centre.
constexpr double smooth_relief = 0.2;

/// What some samples have shown.
struct Glimpse {
  LevelRange ground;
  bool has_land = false;

  void include(double bed) { std::isnan(bed) ? void(has_land = true) : ground.include(bed); }
  [[nodiscard]] Detail detail(const CoastRule& rule) const {
    if (ground.lowest > ground.highest) return Detail::centre;
    if (has_land || rule.is_cliff(ground)) return Detail::fine;
    const double most = rule.still_depth(ground.lowest), least = rule.still_depth(ground.highest);
    return most - least > smooth_relief * std::abs(most) ? Detail::coarse : Detail::centre;
  }
};

class FormulaSurvey final : public BedSurvey {
 public:
  FormulaSurvey(const Field& bed, const Grid& grid, const CoastRule& rule,
                const std::vector<double>& centres)
      : bed_(bed), grid_(grid), cells_(grid.cells()), rule_(rule), centres_(centres) {}

  [[nodiscard]] std::vector<Detail> details() const override {
    std::vector<Detail> details(centres_.size(), Detail::centre);
    if (!bed_.varies_in_space()) return details;
    std::vector<CellIndex> raised;
    for (int j = 0; j < grid_.ny; ++j) {
      for (int i = 0; i < grid_.nx; ++i) {
        details[cells_.box().offset(i, j)] = first_look({i, j});
        if (details[cells_.box().offset(i, j)] != Detail::centre) raised.push_back({i, j});
      }
    }
    while (!raised.empty()) {
      const CellIndex cell = raised.back();
      raised.pop_back();
      follow_features(cell, details, raised);
    }
    return details;
  }

  [[nodiscard]] Ticks ticks(bool /*along_x*/, int /*index*/, Detail detail) const override {
    return Ticks::between({0, 1}, 1.0 / (detail == Detail::fine ? fine_samples : coarse_samples),
                          formula_inset);
  }

  // A formula need be finite only at the centres.
  [[nodiscard]] double bed(CellIndex cell, Point within) const override {
    double level = bed_.unchecked_at(
        {cells_.x(cell.i) + (within.x - 0.5) * cells_.dx,
         cells_.y(cell.j) + (grid_.dimension == 2 ? (within.y - 0.5) * cells_.dy : 0)});
    if (!std::isfinite(level)) level = centres_[cells_.box().offset(cell.i, cell.j)];
    return rule_.is_land(level) ? NAN : level;
  }

  [[nodiscard]] double on_face(double one, double other) const override {
    return std::max(one, other);
  }

 private:
  // The centre, the corners, and a place that differs from cell to cell, so that a long feature is
  // met somewhere, however thin it is.
  [[nodiscard]] Detail first_look(CellIndex cell) const {
    constexpr double golden = 0.6180339887498949, plastic = 0.7548776662466927;
    const auto part = [](double value) { return value - std::floor(value); };
    const double centre = centres_[cells_.box().offset(cell.i, cell.j)];
    Glimpse seen;
    seen.include(rule_.is_land(centre) ? NAN : centre);
    for (const double x : {formula_inset, 1 - formula_inset}) {
      for (const double y : {formula_inset, 1 - formula_inset}) seen.include(bed(cell, {x, y}));
    }
    seen.include(bed(cell, {part(0.25 + golden * cell.j), part(0.25 + plastic * cell.i)}));
    // A dike across a narrow grid has too few cells for that.
    for (int k = 0; k < fine_samples; ++k) {
      const double along = (k + 0.5) / fine_samples;
      if (grid_.ny < fine_samples && k % grid_.ny == cell.j) seen.include(bed(cell, {along, 0.5}));
      if (grid_.nx < fine_samples && k % grid_.nx == cell.i) seen.include(bed(cell, {0.5, along}));
    }
    return seen.detail(rule_);
  }

  // What a cell's side shows goes on in the cell beyond it.
  void follow_features(CellIndex cell, std::vector<Detail>& details,
                       std::vector<CellIndex>& raised) const {
    const Ticks along = ticks(true, 0, details[cells_.box().offset(cell.i, cell.j)]);
    const auto raise = [&](CellIndex at, Detail detail) {
      if (!cells_.box().contains(at.i, at.j) || details[cells_.box().offset(at.i, at.j)] >= detail)
        return;
      details[cells_.box().offset(at.i, at.j)] = detail;
      raised.push_back(at);
    };
    for (const CellIndex step : {CellIndex{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      const double across = step.i + step.j < 0 ? along.at.front() : along.at.back();
      Glimpse seen;
      for (const double at : along.at)
        seen.include(bed(cell, step.j == 0 ? Point{across, at} : Point{at, across}));
      raise(cell, seen.detail(rule_));
      raise({cell.i + step.i, cell.j + step.j}, seen.detail(rule_));
    }
  }

  const Field& bed_;
  const Grid& grid_;
  Lattice cells_;
  const CoastRule& rule_;
  const std::vector<double>& centres_;
};

}  // namespace

std::unique_ptr<BedSurvey> survey_formula(const Field& bed, const Grid& grid, const CoastRule& rule,
                                          const std::vector<double>& centres) {
  return std::make_unique<FormulaSurvey>(bed, grid, rule, centres);
}

}  // namespace ampotis::detail::shallow_water
