// The methods of A. Brandt and C. W. Cryer, Multigrid algorithms for the solution of linear
// complementarity problems arising from free boundary problems (1983). Numbers are its equations'.
#include <algorithm>
#include <ampotis/complementarity/detail/projected/defect.hpp>
#include <ampotis/complementarity/detail/projected/methods.hpp>
#include <ampotis/complementarity/detail/projected/relaxation.hpp>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/text.hpp>
#include <cmath>

namespace ampotis::detail::projected {
namespace {

constexpr double slow_ratio = 0.5;        // eta of (2.29)
constexpr double coarse_accuracy = 0.15;  // delta of (2.39)
constexpr int most_coarse_sweeps = 100;   // In one visit to a coarse grid.
constexpr int most_descents = 2;          // Likewise. The paper has no limit, and can "hunt".

// Turns a Euclidean norm into the grid norm (2.23).
double grid_norm_factor(const Level& level) {
  double curvature = 0;
  int dimension = 0;
  for (const Line& line : {level.x, level.y}) {
    if (line.cells == 0) continue;
    curvature += 1 / (line.spacing * line.spacing);
    ++dimension;
  }
  return curvature / dimension * std::sqrt(level.equations.cell_area);
}

// (4.4), which takes a fifth of the area to be in contact.
double estimate_relaxation(const Level& level) {
  if (level.x.cells == 0 || level.y.cells == 0) return 2 / (1 + pi / (level.cell_count() + pi));
  return std::max(1.0, 2 / (1 + 3.015 / std::sqrt(0.8 * level.cell_count())));
}

// Injection needs smooth residuals, which only the paper's own setting gives.
bool can_inject(const Level& level, const ObstacleOptions& options) {
  const auto is_prescribed = [](const Edge& edge) {
    return std::none_of(edge.value.begin(), edge.value.end(),
                        [](double v) { return std::isnan(v); });
  };
  return options.ordering == Ordering::lexicographic && level.conductivity_x.constant &&
         !level.x.periodic && std::all_of(level.edges.begin(), level.edges.end(), is_prescribed);
}

/// Grids are numbered from the finest, 0. The problem `below_[k]` corrects an iterate on grid k.
class BrandtCryer {
 public:
  BrandtCryer(const Level& finest, const ObstacleOptions& options, const Course& course)
      : options_(options),
        course_(course),
        tolerance_(options.tolerance.value_or(default_tolerance)) {
    const bool single_grid =
        options.method == ObstacleMethod::gauss_seidel || options.method == ObstacleMethod::sor;
    most_sweeps_ = options.maximum_iterations.value_or(single_grid ? 100000 : 1000);
    if (options.method == ObstacleMethod::sor) {
      relaxation_ = options.relaxation.value_or(estimate_relaxation(finest));
    }
    spares_contact_ = options.method == ObstacleMethod::pfasmd ||
                      (options.method == ObstacleMethod::pfmg && course.has_guess);
    const bool injects = can_inject(finest, options);
    levels_ = single_grid ? std::vector<Level>{finest} : make_levels(finest, injects);
    for (std::size_t k = 1; k < levels_.size(); ++k) {
      below_.emplace_back(levels_[k - 1], levels_[k], injects);
    }
  }

  ObstacleReport solve() {
    if (options_.method == ObstacleMethod::pfmg && !below_.empty() && !course_.has_guess) {
      report_.converged = full_multigrid();
    } else {
      if (!course_.has_guess) set_first_guess(levels_.front());
      report_.converged = iterate(levels_.front(), 0, 0);
    }
    if (!report_.converged) {
      project(levels_.front());  // A correction may have come last.
      report_.failure = concat("the method did not converge in ", report_.nonlinear_iterations,
                               " sweeps; raise Maximum Iterations, or use the method TNNMG");
    }
    return report_;
  }

 private:
  // Returns the grid norm of the change.
  double relax(const Level& level, std::size_t grid) {
    report_.work_units += level.cell_count() / levels_.front().cell_count();
    const double change = sweep(level, options_.ordering, relaxation_) * grid_norm_factor(level);
    if (grid == 0) {
      ++report_.nonlinear_iterations;
      report_.last_change = change;
    }
    if (!std::isfinite(change)) has_diverged_ = true;
    return change;
  }

  [[nodiscard]] bool must_give_up() const {
    return has_diverged_ || report_.nonlinear_iterations >= most_sweeps_ ||
           report_.work_units > 10.0 * most_sweeps_;
  }

  [[nodiscard]] bool is_solved() const {
    const double goal = options_.change_tolerance.value_or(tolerance_);
    const double residual = options_.change_tolerance ? report_.last_change.value_or(0)
                                                      : measure(levels_.front()).relative();
    trace_.add(residual);
    report_residual(residual, goal);
    return residual <= goal;
  }

  // Section 2.3: sweeps, and turns to the next grid whenever they are slow. `accuracy` is for the
  // coarse grids. Returns whether the goal was met.
  bool iterate(const Level& level, std::size_t grid, double accuracy) {
    double previous = HUGE_VAL;
    int descents = 0;
    for (int sweeps = 0; !must_give_up() && (grid == 0 || sweeps < most_coarse_sweeps); ++sweeps) {
      const double change = relax(level, grid);
      if (grid == 0 ? is_solved() : change <= accuracy) return true;
      if (grid == 0 && takes_guess(options_)) course_.at_iterate(report_.nonlinear_iterations);
      const bool is_slow = change >= slow_ratio * previous;
      previous = change;
      if (!is_slow || grid == below_.size()) continue;
      if (grid > 0 && ++descents > most_descents) break;
      below_[grid].pose(level);
      iterate(below_[grid].level(), grid + 1, coarse_accuracy * change);
      below_[grid].correct(level, spares_contact_);
      previous = HUGE_VAL;
    }
    return false;
  }

  // Two sweeps on the way down and one on the way up.
  void v_cycle(const Level& level, std::size_t grid) {
    relax(level, grid);
    relax(level, grid);
    if (grid < below_.size()) correct_by_v_cycle(level, grid);
    relax(level, grid);
  }

  void correct_by_v_cycle(const Level& level, std::size_t grid) {
    below_[grid].pose(level);
    v_cycle(below_[grid].level(), grid + 1);
    below_[grid].correct(level, false);
  }

  void estimate_truncation_error() {
    const Level& coarse = below_.front().level();
    report_.truncation_error =
        below_.front().estimate_truncation_error(levels_.front()) * grid_norm_factor(coarse);
  }

  // Section 6.
  bool full_multigrid() {
    std::size_t grid = levels_.size() - 2;
    set_first_guess(levels_[grid]);
    for (int cycles = 3; grid > 0; --grid, cycles = 1) {
      for (int k = 0; k < cycles; ++k) v_cycle(levels_[grid], grid);
      const Level& finer = levels_[grid - 1];
      Transfer(Rule::cubic, levels_[grid], finer).apply(levels_[grid].u, finer.u);
      prescribe(finer);
    }
    if (!reach_truncation_error()) return false;
    if (options_.tau_extrapolation) extrapolate();
    if (!options_.tolerance && !options_.change_tolerance) return true;
    spares_contact_ = true;
    return is_solved() || iterate(levels_.front(), 0, 0);
  }

  // V-cycles until a sweep meets (6.11), or, where the grid makes no error, until the equations
  // hold.
  bool reach_truncation_error() {
    const Level& finest = levels_.front();
    for (int sweeps = 1; !must_give_up(); ++sweeps) {
      const double change = relax(finest, 0);
      if (report_.truncation_error && (change <= *report_.truncation_error || is_solved()))
        return true;
      if (sweeps % 3 != 2) continue;
      estimate_truncation_error();
      correct_by_v_cycle(finest, 0);
    }
    return false;
  }

  // No sweep follows, since it would pull u back to the solution of the difference equations.
  void extrapolate() {
    const DefectProblem& coarse = below_.front();
    coarse.pose(levels_.front());
    estimate_truncation_error();
    coarse.extrapolate();
    v_cycle(coarse.level(), 1);
    coarse.correct(levels_.front(), true);
    project(levels_.front());
  }

  const ObstacleOptions& options_;
  const Course& course_;
  Trace trace_{"Projected sweeps"};
  double tolerance_;
  double relaxation_ = 1;
  int most_sweeps_ = 0;
  bool spares_contact_ = false;
  bool has_diverged_ = false;
  std::vector<Level> levels_;
  std::vector<DefectProblem> below_;
  ObstacleReport report_;
};

}  // namespace

ObstacleReport solve_brandt_cryer(const Level& finest, const ObstacleOptions& options,
                                  const Course& course) {
  return BrandtCryer(finest, options, course).solve();
}

}  // namespace ampotis::detail::projected
