// The bed within the cells, from a raster's own pixels or from a formula.
#pragma once

#include <ampotis/core/detail/progress.hpp>
#include <ampotis/models/shallow_water/setup/forcing_range.hpp>

namespace ampotis::detail::shallow_water {

struct CellIndex {
  int i, j;
};

/// How closely a cell is looked at: not at all where the bed is smooth, and finely at a coast.
enum class Detail : unsigned char { centre, coarse, fine };

/// What makes ground a coast.
struct CoastRule {
  CoastRule(const Options& options, const Grid& grid);

  [[nodiscard]] bool is_land(double bed) const { return !(bed < land_level); }
  /// Whether ground that spans this range is a bank that no water is expected to top.
  [[nodiscard]] bool is_cliff(const LevelRange& ground) const {
    return ground.lowest < high_water && ground.highest > out_of_reach;
  }
  [[nodiscard]] double still_depth(double bed) const { return std::max(-bed, least_depth); }

  double land_level, least_depth;
  /// Infinite unless there is drying.
  double high_water = HUGE_VAL, out_of_reach = HUGE_VAL;
};

/// Places across a cell, from 0 to 1, and the stretches that they stand for. The first and the last
/// lie just within the faces, and stand for nothing.
struct Ticks {
  std::vector<double> at, edges;

  [[nodiscard]] int count() const { return static_cast<int>(at.size()); }
  [[nodiscard]] double weight(int k) const { return edges[k + 1] - edges[k]; }
  /// Divides each stretch between `breaks`, which run from 0 to 1, into parts no longer than
  /// `step`.
  static Ticks between(const std::vector<double>& breaks, double step, double inset);
};

class BedSurvey {
 public:
  virtual ~BedSurvey() = default;

  /// For all cells, row by row.
  [[nodiscard]] virtual std::vector<Detail> details() const = 0;
  /// For the cells of one column, or of one row.
  [[nodiscard]] virtual Ticks ticks(bool along_x, int index, Detail detail) const = 0;
  /// NaN on land. `within` runs from 0 to 1 over the cell.
  [[nodiscard]] virtual double bed(CellIndex cell, Point within) const = 0;
  /// The bed on a face, from those just beside it.
  [[nodiscard]] virtual double on_face(double one, double other) const = 0;
};

/// `centres` is the bed as a plain field on the cells. The arguments must outlive the survey.
std::unique_ptr<BedSurvey> survey_formula(const Field& bed, const Grid& grid, const CoastRule& rule,
                                          const std::vector<double>& centres);
std::unique_ptr<BedSurvey> survey_raster(const Pixels& pixels, const Grid& grid,
                                         const CoastRule& rule, Log& log);

}  // namespace ampotis::detail::shallow_water
