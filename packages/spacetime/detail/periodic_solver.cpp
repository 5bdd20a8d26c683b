#include <algorithm>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/periodic_solver.hpp>
#include <climits>
#include <utility>

namespace ampotis::detail {
namespace {

constexpr double negligible_mode = 0.1;
// Iterations a digit: above the first an old average is renewed, and above the second a sweep pays.
constexpr double slow_rate = 3, very_slow_rate = 15;
// A solve of this many iterations costs more than new factors.
constexpr int long_solve = 15;
constexpr double slight_drift = 1e-3, moderate_drift = 0.02, large_drift = 0.25;
constexpr double intermediate_tolerance = 1e-5;
constexpr double smallest_continuation_step = 1.0 / 32;

// Short cycles take more iterations, which pays only where long vectors make the basis dear.
FlexibleGmres make_gmres(const Vector& x, const PeriodicSettings& settings, double unknowns) {
  const double bytes = unknowns * sizeof(double);
  return {map_of(x), settings.restart.value_or(default_restart(bytes)),
          !settings.restart && bytes > 2e7};
}

}  // namespace

PeriodicSolver::PeriodicSolver(PeriodicSystem& system, PeriodicSettings settings, const Log& log,
                               Timers& timers)
    : system_(system),
      settings_(std::move(settings)),
      log_(log),
      timers_(timers),
      comm_(system.layout().ranks().all),
      x_(make_vector(make_map(comm_, system.layout().size()))),
      transform_(system.layout(), system.mass()),
      derivative_(system.layout(), system.mass(), transform_),
      preconditioner_(system.layout(), transform_, settings_.eager_modes ? 1e-12 : negligible_mode,
                      timers),
      gmres_(make_gmres(*x_, settings_,
                        comm_.sum(transform_.unknowns()) * system.layout().levels().count)) {}

void PeriodicSolver::take_over(PeriodicSolver& coarser) {
  report_ = coarser.report_;
  last_linear_ = coarser.last_linear_;
  fresh_rate_ = coarser.fresh_rate_;
  settings_.sweeping = coarser.settings_.sweeping;
  if (preconditioner_.inherit(coarser.preconditioner_)) drift_ = coarser.drift_;
}

Values PeriodicSolver::state() const { return write_values(*x_); }

void PeriodicSolver::evaluate(const ConstValues& x, const Values& f) {
  const Timers::Scope scope(timers_, "residual");
  derivative_.apply(x, f);
  system_.add_residual(x, f);
}

void PeriodicSolver::apply_jacobian(const ConstValues& direction, const Values& y) {
  const Timers::Scope scope(timers_, "Jacobian");
  derivative_.apply(direction, y);
  system_.add_jacobian(direction, y);
}

void PeriodicSolver::residual(const Vector& x, Vector& f) {
  evaluate(read_values(x), write_values(f));
}

double PeriodicSolver::residual_norm() {
  const Values f = uninitialised<double>("residual", system_.layout().size());
  evaluate(state(), f);
  return norm(comm_, f);
}

// The mean flow can change the averaged Jacobian greatly while being a small part of the state.
bool PeriodicSolver::average_is_stale() const {
  const double rate = last_linear_.iterations_per_digit();
  return (drift_ > large_drift && (rate > slow_rate || sweep_)) ||
         (drift_ > slight_drift && rate > 3 * fresh_rate_ + 20);
}

bool PeriodicSolver::sweep_is_stale() const {
  return sweep_drift_ > moderate_drift && last_linear_.iterations > long_solve;
}

// An average that is merely old gets a second chance.
void PeriodicSolver::strengthen_if_slow(const KrylovResult& stretch) {
  if (stretch.iterations < long_solve || stretch.iterations_per_digit() < very_slow_rate) return;
  if (drift_ > slight_drift) {
    drift_ = HUGE_VAL;
  } else if (settings_.sweeping == Sweeping::if_slow) {
    const double needed =
        comm_.sum(peak_memory()) +
        TimeSweep::bytes(system_.layout().levels().count, comm_.sum(transform_.unknowns()));
    const bool fits = needed < settings_.most_memory;
    log_.line(fits ? "GMRES is slow: adding a sweep in time"
                   : format("GMRES is slow, but a sweep in time could raise the memory to %.1f GB",
                            needed / 1e9));
    settings_.sweeping = fits ? Sweeping::always : Sweeping::never;
  }
}

void PeriodicSolver::renew_preconditioner() {
  if (std::isinf(drift_)) {
    const Timers::Scope scope(timers_, "average Jacobian");
    preconditioner_.clear();
    preconditioner_.reset(system_.average_jacobian());
    drift_ = 0;
    sweep_drift_ = HUGE_VAL;
  }
  if (settings_.sweeping == Sweeping::always && std::isinf(sweep_drift_)) {
    const Timers::Scope scope(timers_, "sweep set-up");
    sweep_.emplace(system_);
    sweep_drift_ = 0;
    if (swept_.size() == 0) swept_ = uninitialised<double>("swept", system_.layout().size());
  }
}

// The circulant stage comes last, since it also mends what the sweep leaves between ranks.
void PeriodicSolver::precondition(const ConstValues& x, const Values& y) {
  renew_preconditioner();
  if (!sweep_) return preconditioner_.apply(x, y);
  {
    const Timers::Scope scope(timers_, "sweeps in time");
    sweep_->apply(x, swept_);
    system_.constrain(swept_);
  }
  apply_jacobian(swept_, y);
  combine(y, -1, y, 1, x);
  preconditioner_.apply(y, y);
  combine(y, 1, y, 1, swept_);
}

// Eisenstat and Walker's second choice, but no finer than the last step needs.
double PeriodicSolver::forcing_term() const {
  const std::size_t steps = stage_residuals_.size() - 1;
  const double residual = stage_residuals_.back();
  const double gain = steps == 0 ? 1 : residual / stage_residuals_[steps - 1];
  // Where iterations come dear, shorter solves between more Newton steps cost less in all.
  const double wanted = std::clamp(
      0.9 * gain * gain, last_linear_.iterations_per_digit() > slow_rate ? 0.02 : 1e-3, 0.1);
  const double enough = 0.5 * stage_tolerance_ / residual;
  return enough > 0.1 * wanted ? std::min(enough, 0.5) : wanted;
}

bool PeriodicSolver::direction(const Vector& x, const Vector& f, Vector& step) {
  system_.linearise(read_values(x));
  if (average_is_stale() || settings_.eager_modes) drift_ = HUGE_VAL;
  if (sweep_is_stale()) sweep_drift_ = HUGE_VAL;
  FlexibleGmres::Watcher watcher;
  if (settings_.sweeping != Sweeping::never)
    watcher = [&](const KrylovResult& stretch) { strengthen_if_slow(stretch); };
  const Timers::Scope scope(timers_, "GMRES");
  last_linear_ =
      gmres_.solve([&](const ConstValues& in, const Values& out) { apply_jacobian(in, out); },
                   [&](const ConstValues& in, const Values& out) {
                     if (pause_) pause_(read_values(x), report_);
                     precondition(in, out);
                   },
                   f, step, forcing_term(), settings_.maximum_linear_iterations, watcher);
  if (drift_ == 0) fresh_rate_ = last_linear_.iterations_per_digit();
  report_.linear_iterations += last_linear_.iterations;
  if (!(last_linear_.reduction < 0.9)) return false;
  const Values change = write_values(step);
  combine(change, -1, change, 0, change);
  system_.constrain(change);
  const double length = norm(comm_, change);
  const double moved = length / std::max(norm(comm_, read_values(x)), length);
  drift_ += moved;
  sweep_drift_ += moved;
  return true;
}

Verdict PeriodicSolver::judge(const NewtonIterate& iterate) {
  const double residual = iterate.norm / reference_norm_;
  stage_residuals_.push_back(report_.residual = residual);
  report_residual(residual, settings_.tolerance);
  if (iterate.iteration > 0) {
    log_.line(format("Newton %3d  residual %.3e  step %.3f  GMRES %3d%s",
                     ++report_.nonlinear_iterations, residual, iterate.step_length,
                     last_linear_.iterations,
                     stage_.empty() ? "" : ("  (" + stage_ + ")").c_str()));
  }
  if (settings_.observer) settings_.observer(read_values(iterate.x));
  if (residual <= stage_tolerance_) return Verdict::converged;
  constexpr int patience = 4;
  const bool stalled = iterate.iteration >= patience &&
                       residual > 0.6 * stage_residuals_[iterate.iteration - patience];
  return stalled ? Verdict::failed : Verdict::go_on;
}

NewtonStop PeriodicSolver::run_stage(const std::string& name, double tolerance, int limit) {
  const Timers::Scope scope(timers_, "Newton");
  stage_ = name;
  stage_tolerance_ = tolerance;
  stage_residuals_.clear();
  limit = std::min(limit, settings_.maximum_iterations - report_.nonlinear_iterations);
  return solve_newton(*this, *x_, {limit, LineSearch::backtrack, 0.01}).stop;
}

NewtonStop PeriodicSolver::solve_from_rest() {
  drift_ = HUGE_VAL;
  if (system_.simplify(true)) {
    run_stage("simplified", settings_.tolerance, 1);
    system_.simplify(false);
    drift_ = HUGE_VAL;
  }
  return run_stage("", settings_.tolerance, INT_MAX);
}

NewtonStop PeriodicSolver::continue_from_rest() {
  const Values solved = uninitialised<double>("continuation", system_.layout().size());
  NewtonStop stop = NewtonStop::rejected;
  double strength = 1;
  for (double step = 0.5; step >= smallest_continuation_step;) {
    strength = std::min(strength_reached_ + step, 1.0);
    step = strength - strength_reached_;
    if (strength_reached_ == 0) {
      system_.start(strength, state());
    } else {
      Kokkos::deep_copy(state(), solved);
      system_.continue_to(strength, strength_reached_, state());
    }
    drift_ = HUGE_VAL;
    stop = strength == 1
               ? run_stage("", settings_.tolerance, INT_MAX)
               : run_stage(format("at %.0f%% of the forcing", 100 * strength),
                           std::max(intermediate_tolerance, settings_.tolerance), INT_MAX);
    if (stop == NewtonStop::iteration_limit || (stop == NewtonStop::converged && strength == 1))
      break;
    if (stop == NewtonStop::converged) {
      strength_reached_ = strength;
      Kokkos::deep_copy(solved, state());
      if (!system_.objection(solved).empty()) break;
    }
    step *= stop == NewtonStop::converged ? 1.5 : 0.5;
  }
  system_.continue_to(1, strength, state());
  return stop;
}

SolveReport PeriodicSolver::solve(std::optional<ConstValues> guess) {
  system_.start(1, state());
  // The second term keeps the target within reach of a guess that is nearly a solution.
  reference_norm_ =
      std::max(residual_norm(), system_.layout().levels().frequency() * norm(comm_, state()));
  if (reference_norm_ == 0) reference_norm_ = 1;
  const bool guessed = guess.has_value();
  if (guessed) Kokkos::deep_copy(state(), *std::exchange(guess, std::nullopt));
  NewtonStop stop = guessed ? run_stage("", settings_.tolerance, INT_MAX) : solve_from_rest();
  // So close to a solution it is rounding that stops Newton's method, and no path would help.
  const bool at_rounding =
      stop != NewtonStop::converged && !stage_residuals_.empty() && stage_residuals_.back() < 1e-11;
  if (stop != NewtonStop::converged && stop != NewtonStop::iteration_limit && !at_rounding &&
      settings_.continuation) {
    stop = continue_from_rest();
  }

  report_.residual = residual_norm() / reference_norm_;
  report_.failure = system_.objection(state());
  report_.converged = report_.residual <= settings_.tolerance && report_.failure.empty();
  if (report_.converged || !report_.failure.empty()) return report_;
  report_.failure = format("%s after %d steps, at a residual of %.2e", describe(stop),
                           report_.nonlinear_iterations, report_.residual);
  if (strength_reached_ > 0)
    report_.failure +=
        format("; continuation reached %.0f%% of the forcing", 100 * strength_reached_);
  report_.failure +=
      ". " + (at_rounding ? "That is the limit of rounding: raise the tolerance."
              : stop == NewtonStop::iteration_limit
                  ? "Allow more iterations if the residual was still falling. " + system_.advice()
                  : system_.advice());
  return report_;
}

}  // namespace ampotis::detail
