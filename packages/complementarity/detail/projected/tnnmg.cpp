// Truncated nonsmooth Newton multigrid. A cycle smooths, holds the nodes that press on a bound,
// corrects the others from the coarse grids, and searches along the projected correction. No
// part of it raises the energy, so it converges whatever the contact set does.
#include <ampotis/complementarity/detail/projected/line_search.hpp>
#include <ampotis/complementarity/detail/projected/methods.hpp>
#include <ampotis/complementarity/detail/projected/node_loop.hpp>
#include <ampotis/complementarity/detail/projected/relaxation.hpp>
#include <ampotis/complementarity/detail/projected/transfer.hpp>
#include <ampotis/complementarity/detail/projected/truncated_cycle.hpp>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/text.hpp>

namespace ampotis::detail::projected {
namespace {

constexpr int sweeps_per_cycle = 2;
constexpr double slow_contraction = 0.3;

// Where the conductivity jumps, a small residual can hide a large error; the last correction
// cannot. It may be this multiple of the tolerance.
constexpr double correction_allowance = 1e3;

// Fills the cycle's free nodes and residual, and measures the iterate on the way.
Misfit truncate(const Level& level, const TruncatedCycle& cycle, double unit) {
  const Plane<double> u = level.u;
  const Plane<float> free = cycle.free();
  const Plane<float> values = cycle.values();
  const double scale = 1 / (unit * level.largest_conductance);
  // With nothing else to hold it, a floating level keeps all its contacts.
  const double pull = level.is_floating() ? 0 : 1;
  const Tally largest = for_each_node<Fold::max>(
      "truncate", level, KOKKOS_LAMBDA(Index i, Index j, const Node& node) {
        const double value = u(i, j);
        const double residual = node.residual(u, i, j);
        const double moves = node.is_held(value, pull * residual) ? 0 : 1;
        free(i, j) = static_cast<float>(moves);
        values(i, j) = static_cast<float>(moves * residual * scale);
        return Tally{magnitude(node.project(value + node.compliance * residual) - value),
                     magnitude(value)};
      });
  return {largest.first, largest.second};
}

/// The cycles on one level.
class Iteration {
 public:
  /// `size` is that of u, roughly; zero if it is unknown.
  Iteration(const Level& level, const Array<float>& memory, double size)
      : level_(level), cycle_(level, memory), net_load_(net_load(level)) {
    misfit_ = size > 0 ? Misfit{0, size} : measure(level);
    linearise();
  }

  void advance() {
    const double change_before = change_;
    cycle_.apply();
    work_ += cycle_.work();
    change_ = descend_along(level_, direction());
    if (++cycles_ > 3 && history_.empty() && change_ > slow_contraction * change_before) {
      history_ = {storage_.plane("history", level_.slab), storage_.plane("history", level_.slab)};
      for (const Plane<double>& plane : history_) copy_plane(level_.slab, plane, level_.u);
    }
    linearise();
  }

  [[nodiscard]] bool meets(double tolerance) const {
    if (misfit_.step == 0) return true;
    return misfit_.relative() <= tolerance &&
           change_ <= correction_allowance * tolerance * misfit_.size;
  }

  [[nodiscard]] const Misfit& misfit() const { return misfit_; }
  [[nodiscard]] int cycles() const { return cycles_; }
  [[nodiscard]] double change() const { return change_; }
  /// In sweeps over this level.
  [[nodiscard]] double work() const { return work_; }

 private:
  [[nodiscard]] Direction direction() const { return {cycle_.values(), unit_}; }

  void relax() {
    smooth(level_);
    ++work_;
  }

  void linearise() {
    unit_ = larger(misfit_.size, misfit_.step);
    if (unit_ == 0) unit_ = 1;
    for (int k = 0; k < sweeps_per_cycle; ++k) relax();
    if (!history_.empty()) accelerate();
    settle(level_, net_load_);
    misfit_ = truncate(level_, cycle_, unit_);
  }

  // The method of parallel tangents, which is conjugate gradients once the contact set rests.
  void accelerate() {
    for (const Plane<double>& earlier : history_)
      change_ += extrapolate(level_, earlier, direction());
    relax();
    std::swap(history_[0], history_[1]);
    copy_plane(level_.slab, history_[0], level_.u);
  }

  const Level& level_;
  TruncatedCycle cycle_;
  double net_load_;
  Storage storage_;
  std::vector<Plane<double>> history_;  ///< The last two iterates, once convergence is slow.
  Misfit misfit_{};
  double change_ = HUGE_VAL;  ///< The largest that the last correction made.
  double unit_ = 1;
  double work_ = 0;
  int cycles_ = 0;
};

// A coarse level is solved until its error is small beside its distance from the level below. While
// the contact set creeps the corrections are small but stay so, and it is cheaper to wait here.
void solve_roughly(Iteration& iteration, double tolerance) {
  constexpr int most_cycles = 50;
  double largest = 0;
  while (iteration.cycles() < most_cycles && !iteration.meets(tolerance)) {
    const double before = iteration.change();
    iteration.advance();
    largest = larger(largest, iteration.change());
    const double contraction = iteration.change() / before;
    if (contraction < slow_contraction && iteration.change() * contraction < 0.01 * largest &&
        iteration.cycles() > 1) {
      break;
    }
  }
}

}  // namespace

ObstacleReport solve_tnnmg(const Level& finest, const ObstacleOptions& options,
                           const Course& course) {
  const double tolerance = options.tolerance.value_or(default_tolerance);
  const int most_cycles = options.maximum_iterations.value_or(500);
  std::vector<Level> levels =
      course.has_guess ? std::vector<Level>{finest} : make_levels(finest, false);
  // Fresh memory costs more than a kernel over it, so all levels use one block.
  Index floats = 0;
  for (const Level& level : levels) floats = larger(floats, TruncatedCycle::floats_for(level));
  const Array<float> memory = uninitialised<float>("truncated cycle", floats);

  ObstacleReport report;
  double size = 0;
  if (!course.has_guess) set_first_guess(levels.back());
  for (; levels.size() > 1; levels.pop_back()) {
    const Level& level = levels.back();
    Iteration iteration(level, memory, size);
    solve_roughly(iteration, tolerance);
    size = iteration.misfit().size;
    report.work_units += iteration.work() * level.cell_count() / finest.cell_count();
    const Level& finer = levels[levels.size() - 2];
    Transfer(Rule::cubic, level, finer).apply(level.u, finer.u);
    project(finer);
  }
  Iteration iteration(finest, memory, size);
  const Trace trace("TNNMG");
  trace.add(iteration.misfit().relative());
  while (!(report.converged = iteration.meets(tolerance)) &&
         std::isfinite(iteration.misfit().relative()) && iteration.cycles() < most_cycles) {
    report_residual(iteration.misfit().relative(), tolerance);
    course.at_iterate(iteration.cycles());
    iteration.advance();
    trace.add(iteration.misfit().relative());
  }
  report.nonlinear_iterations = iteration.cycles();
  report.linear_iterations = iteration.cycles();
  report.work_units += iteration.work();
  if (!report.converged) {
    report.failure =
        concat("TNNMG did not reach the tolerance ", tolerance, " in ", iteration.cycles(),
               " cycles; raise Maximum Iterations or the Tolerance");
  }
  return report;
}

}  // namespace ampotis::detail::projected
