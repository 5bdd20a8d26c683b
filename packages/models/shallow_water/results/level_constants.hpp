#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/models/shallow_water/all_at_once/line_rows.hpp>
#include <ampotis/models/shallow_water/results/tide_predictor.hpp>

namespace ampotis::detail::shallow_water {

/// What one set of lines makes of the level. Every rank has all of it.
struct LevelConstants {
  int wanted_lines = 0;              ///< As given to TideLines::lines.
  std::vector<TidalLine> in_water;   ///< The reported lines, in the cells of a LevelSampler.
  std::vector<TidalLine> at_probes;  ///< All lines.
};

/// Adds `factor` times the `terms`. Those whose line is not there yet are appended.
void add_lines(std::vector<TidalLine>& sums, double factor, const std::vector<TidalLine>& terms);

/// In m, the largest difference in a reported line at any probe and over 95% of the water. The rest
/// may be the eddies behind a headland, which would need lines without end.
double difference(const LevelConstants& a, const LevelConstants& b);

void store_constants(const std::string& name, const std::vector<LevelConstants>& all,
                     StateWriter& writer);
std::vector<LevelConstants> load_constants(const std::string& name, const StoredRun& stored);

/// Takes the level's lines at the probes, and in some cells of the water.
class LevelSampler {
 public:
  /// It takes every cell unless there are more than `most_cells`. Collective, like `sample`.
  LevelSampler(const Basin& basin, std::vector<Line> reported, long long most_cells);

  /// Of all ranks.
  [[nodiscard]] const std::vector<CellIndex>& cells() const { return cells_; }
  [[nodiscard]] LevelConstants sample(const LineRows& rows, const LineSet& lines, const float* x);

 private:
  const Basin& basin_;
  std::vector<Line> reported_;
  std::vector<CellIndex> cells_;
  Patch patch_;
  std::vector<std::pair<int, Index>> in_patch_, in_cells_;  ///< Where the slots go.
  std::optional<Probes> probes_;
};

}  // namespace ampotis::detail::shallow_water
