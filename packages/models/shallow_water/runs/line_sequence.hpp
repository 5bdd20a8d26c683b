#pragma once

#include <ampotis/models/shallow_water/results/spectrum_results.hpp>
#include <ampotis/spacetime/detail/lines/harmonic_balance.hpp>

namespace ampotis::detail::shallow_water {

/// Harmonic balance on one grid, on ever more lines, each solve starting from the one before. How
/// the level's constants change on the way tells their error. All calls are collective.
class LineSequence {
 public:
  struct Goal {
    double accuracy;       ///< In m.
    long long most_cells;  ///< In which the constants are kept.
  };

  /// `correction` must outlive it. `describe_rest` adds to each checkpoint what else the run needs.
  LineSequence(const Basin& basin, const TideLines& tide, Goal goal,
               const CoarseCorrection& correction, Context& context,
               Checkpoints::Describe describe_rest);

  /// Either comes before `run`.
  void begin();
  void resume(const StoredRun& stored);
  SolveReport run();
  /// Goes on with Newton's method on the last lines.
  SolveReport refine(double tolerance);

  /// In m, with the correction. Infinite until there are two sets of lines to compare.
  [[nodiscard]] double estimated_error() const;
  /// If the run ended because its accuracy was out of reach, the lines that it would take.
  [[nodiscard]] std::optional<double> lines_lacking() const { return lines_lacking_; }
  [[nodiscard]] const std::vector<LevelConstants>& stages() const { return stages_; }
  [[nodiscard]] const std::vector<CellIndex>& cells() const { return sampler_.cells(); }

  void write(FieldWriter& fields);

 private:
  void use_lines(int wanted);
  /// Of the state, whose norm is an energy, as a level.
  [[nodiscard]] double size_in_metres() const { return solver_.state_norm() / norm_of_a_metre_; }
  SolveReport solve_to(double tolerance);
  SolveReport solve_stage();
  [[nodiscard]] LevelConstants sample_constants();
  void estimate_error();
  /// 0 if more lines are no use.
  [[nodiscard]] int next_lines();
  void describe(StateWriter& writer);

  const Basin& basin_;
  const TideLines& tide_;
  double accuracy_;
  const CoarseCorrection& correction_;
  Context& context_;
  TidalFlow flow_;
  HarmonicBalance<float> solver_;
  LevelSampler sampler_;
  std::vector<Point> sampled_points_;
  double norm_of_a_metre_;
  int wanted_ = 0;  ///< As given to TideLines::lines; 0 for the forced lines alone.
  std::vector<LevelConstants> stages_;
  double line_error_ = HUGE_VAL, iteration_error_ = 0;
  std::optional<double> lines_lacking_;
};

}  // namespace ampotis::detail::shallow_water
