#include <algorithm>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/basis_kernels.hpp>
#include <ampotis/spacetime/detail/lines/harmonic_balance.hpp>
#include <limits>

namespace ampotis::detail {
namespace {

// The average is renewed after the first drift in any case, and after the second if Newton stalls.
constexpr double stale_drift = 0.15, noticeable_drift = 0.005;

template <class Real>
Real* numbers_in(const Values& storage) {
  return reinterpret_cast<Real*>(storage.data());
}

template <class Real>
const Real* numbers_in(const ConstValues& storage) {
  return reinterpret_cast<const Real*>(storage.data());
}

template <class Real>
Index count_in(const ConstValues& storage) {
  return static_cast<Index>(storage.size() * sizeof(double) / sizeof(Real));
}

template <class Real>
void add_time_derivative(const Values& frequencies, Index rows, const TrialState<Real>& x,
                         Real* f) {
  const auto lines = static_cast<int>(frequencies.size());
  const double* const frequency = frequencies.data();
  for_each_2d(
      "lines: d/dt", lines, static_cast<int>(rows), KOKKOS_LAMBDA(int k, int row) {
        const Index at = 2 * (Index{row} * lines + k);
        f[at] = static_cast<Real>(f[at] - frequency[k] * x[at + 1]);
        f[at + 1] = static_cast<Real>(f[at + 1] + frequency[k] * x[at]);
      });
}

/// f = scale (mass f - share base).
template <class Real>
void weigh_rows(const ConstValues& masses, int lines, Real* f, const Real* base, Real share,
                Real scale) {
  const double* const mass = masses.data();
  for_each_2d(
      "lines: weigh", 2 * lines, static_cast<int>(masses.size()), KOKKOS_LAMBDA(int i, int row) {
        const Index at = Index{2} * row * lines + i;
        f[at] = scale * (static_cast<Real>(mass[row]) * f[at] - share * base[at]);
      });
}

/// `sources` has for each line of `to` its number in `from`, or -1.
template <class Real>
void carry_over(const Real* from, int from_lines, const Array<int>& sources, Index rows, Real* to) {
  const auto lines = static_cast<int>(sources.size());
  for_each_2d(
      "lines: carry over", 2 * lines, static_cast<int>(rows), KOKKOS_LAMBDA(int i, int row) {
        const int source = sources(i / 2);
        if (source >= 0)
          to[Index{2} * row * lines + i] = from[2 * (Index{row} * from_lines + source) + i % 2];
      });
}

}  // namespace

int balance_restart(double vector_bytes) {
  return static_cast<int>(std::clamp(1.6e9 / vector_bytes, 4.0, 16.0));
}

template <class Real>
HarmonicBalance<Real>::HarmonicBalance(LineSystem<Real>& system, BalanceSettings settings,
                                       const Log& log, Timers& timers)
    : system_(system),
      settings_(settings),
      log_(log),
      timers_(timers),
      comm_(system.comm()),
      preconditioner_(comm_, static_cast<Index>(system.mass().size()), timers) {}

template <class Real>
void HarmonicBalance<Real>::set_lines(LineSet lines) {
  const auto rows = static_cast<Index>(system_.mass().size());
  const Index bytes = rows * lines.count() * 2 * static_cast<Index>(sizeof(Real));
  const Teuchos::RCP<Vector> x = make_vector(make_map(comm_, bytes / Index{sizeof(double)}));
  std::vector<int> sources;
  for (const Line& line : lines.lines) sources.push_back(lines_.find(line));
  if (!x_.is_null())
    carry_over(state().data(), lines_.count(), to_device("sources", sources), rows,
               numbers_in<Real>(write_values(*x)));
  x_ = x;
  lines_ = std::move(lines);
  frequencies_ = to_device("frequencies", lines_.frequencies);
  restart_ = settings_.restart.value_or(balance_restart(comm_.sum(static_cast<double>(bytes))));
  system_.set_lines(lines_);
}

template <class Real>
Array<Real> HarmonicBalance<Real>::state() const {
  const Values storage = write_values(*x_);
  return Array<Real>(numbers_in<Real>(storage), count_in<Real>(storage));
}

template <class Real>
double HarmonicBalance<Real>::state_norm() const {
  return norm_of(*x_);
}

template <class Real>
double HarmonicBalance<Real>::norm_of(const Vector& f) const {
  const ConstValues storage = read_values(f);
  const Real* const numbers = numbers_in<Real>(storage);
  double square = 0;
  dot_columns(&numbers, 1, numbers, count_in<Real>(storage), &square);
  return std::sqrt(comm_.sum(square));
}

template <class Real>
void HarmonicBalance<Real>::advance(const Vector& x, const Vector& step, double length,
                                    Vector& next) {
  const Values storage = write_values(next);
  // GMRES gives the opposite of the step.
  sum_columns<Real>({numbers_in<Real>(read_values(x)), numbers_in<Real>(read_values(step))},
                    {1, -length}, numbers_in<Real>(storage), count_in<Real>(storage));
}

template <class Real>
void HarmonicBalance<Real>::evaluate(const TrialState<Real>& x, Real* f, const Real* base,
                                     double scale) {
  const ConstValues mass = system_.mass();
  {
    const Timers::Scope scope(timers_, "residual");
    system_.find_terms(x, f);
    add_time_derivative(frequencies_, static_cast<Index>(mass.size()), x, f);
  }
  preconditioner_.apply(lines_, f);
  weigh_rows<Real>(mass, lines_.count(), f, base == nullptr ? f : base, base == nullptr ? 0 : 1,
                   static_cast<Real>(scale));
}

template <class Real>
void HarmonicBalance<Real>::residual(const Vector& x, Vector& f) {
  evaluate({numbers_in<Real>(read_values(x))}, numbers_in<Real>(write_values(f)));
}

template <class Real>
void HarmonicBalance<Real>::renew_preconditioner() {
  const Timers::Scope scope(timers_, "average Jacobian");
  preconditioner_.clear();
  preconditioner_.reset(system_.average_jacobian(state().data()));
  drift_ = 0;
}

template <class Real>
void HarmonicBalance<Real>::take_linear_step() {
  renew_preconditioner();
  const Teuchos::RCP<Vector> step = make_uninitialised_vector(map_of(*x_));
  residual(*x_, *step);
  advance(*x_, *step, 1, *x_);
  drift_ = HUGE_VAL;
}

// Eisenstat and Walker's second choice, but no finer than the last step needs or differences give.
template <class Real>
double HarmonicBalance<Real>::forcing_term() const {
  constexpr double finest = std::is_same_v<Real, float> ? 0.03 : 1e-3;
  const std::size_t steps = residuals_.size() - 1;
  const double gain = steps == 0 ? 1 : residuals_[steps] / residuals_[steps - 1];
  const double wanted = std::clamp(0.9 * gain * gain, finest, 0.1);
  const double enough = 0.8 * tolerance_ / residuals_[steps];
  return enough > 0.3 * wanted ? std::min(enough, 0.7) : wanted;
}

template <class Real>
bool HarmonicBalance<Real>::direction(const Vector& x, const Vector& f, Vector& step) {
  const Timers::Scope scope(timers_, "GMRES");
  const Real* const state = numbers_in<Real>(read_values(x));
  const Real* const base = numbers_in<Real>(read_values(f));
  const double size = norm_of(x), error = norm_of(f);
  // Belos' directions have unit length. The difference must stand clear of the rounding in both.
  const double reach =
      std::max(std::sqrt(std::numeric_limits<Real>::epsilon()) * size, 0.01 * error);
  const auto product = [&](const ConstValues& in, const Values& out) {
    if (pause_) pause_();
    evaluate({state, numbers_in<Real>(in), reach}, numbers_in<Real>(out), base, 1 / reach);
  };
  gmres_->borrow(step);
  last_linear_ = gmres_->solve(product, {}, f, step, forcing_term(), restart_);
  report_.linear_iterations += last_linear_.iterations;
  if (!(last_linear_.reduction < 0.99)) return false;
  const double length = norm_of(step);
  step_size_ = length / std::max(size, length);
  return true;
}

template <class Real>
Verdict HarmonicBalance<Real>::judge(const NewtonIterate& iterate) {
  const double residual = iterate.norm == 0 ? 0 : iterate.norm / norm_of(iterate.x);
  residuals_.push_back(report_.residual = std::min(residual, 1e30));
  report_residual(report_.residual, tolerance_);
  if (iterate.iteration > 0) {
    drift_ += iterate.step_length * step_size_;
    log_.line(format("Newton %3d  residual %.3e  step %.3f  GMRES %3d",
                     ++report_.nonlinear_iterations, residual, iterate.step_length,
                     last_linear_.iterations));
  }
  if (residual <= tolerance_ && drift_ <= stale_drift) return Verdict::converged;
  constexpr int patience = 4, slow_rate = 12;
  if (iterate.iteration > 0 && last_linear_.iterations_per_digit() > slow_rate &&
      system_.lower_damping())
    drift_ = HUGE_VAL;
  const bool stalled =
      iterate.iteration >= patience && residual > 0.8 * residuals_[iterate.iteration - patience];
  return stalled || drift_ > stale_drift ? Verdict::failed : Verdict::go_on;
}

// New factors change the residual, so NOX then starts afresh.
template <class Real>
const SolveReport& HarmonicBalance<Real>::solve(double tolerance) {
  const Timers::Scope scope(timers_, "Newton");
  tolerance_ = tolerance;
  gmres_.emplace(map_of(*x_), restart_, false, std::is_same_v<Real, float>);
  NewtonStop stop = NewtonStop::rejected;
  for (bool go_on = true; go_on;) {
    if (drift_ > stale_drift) renew_preconditioner();
    residuals_.clear();
    const int left = settings_.maximum_iterations - report_.nonlinear_iterations;
    const NewtonResult result = solve_newton(*this, *x_, {left, LineSearch::backtrack, 0.01});
    stop = result.stop;
    go_on = stop != NewtonStop::converged && stop != NewtonStop::iteration_limit &&
            stop != NewtonStop::not_finite && drift_ > noticeable_drift;
    if (go_on) drift_ = HUGE_VAL;
    if (stop == NewtonStop::not_finite) report_.residual = HUGE_VAL;
  }
  gmres_.reset();
  report_.converged = stop == NewtonStop::converged;
  report_.failure = report_.converged
                        ? ""
                        : format("%s after %d steps, at a residual of %.2e. ", describe(stop),
                                 report_.nonlinear_iterations, report_.residual);
  return report_;
}

template class HarmonicBalance<float>;
template class HarmonicBalance<double>;

}  // namespace ampotis::detail
