#include <algorithm>
#include <ampotis/complementarity/detail/cavitation/pair_newton.hpp>
#include <ampotis/complementarity/detail/m_matrix/settling.hpp>

namespace ampotis::detail::cavitation {
namespace {

template <class Value>
Halves<Value> halves_of(const Array<Value>& values) {
  const auto half = static_cast<Index>(values.size() / 2);
  return {slice(values, 0, half), slice(values, half, half)};
}

/// The largest magnitude.
double largest(const Communicator& comm, const ConstValues& values) {
  return std::max(0.0,
                  comm.max(local_max(
                      "largest entry", static_cast<Index>(values.size()),
                      KOKKOS_LAMBDA(Index i, double& top) { top = fmax(top, fabs(values(i))); })));
}

/// How far the unknowns that must not be negative are below zero.
double largest_deficit(const System& system, const Halves<const double>& x) {
  const Values b = system.size_b;
  return system.comm.max(local_max(
      "largest deficit", system.size(), KOKKOS_LAMBDA(Index i, double& top) {
        if (b(i) > 0) top = fmax(top, -fmin(x.first(i), x.second(i)));
      }));
}

}  // namespace

Halves<const double> read_halves(const Vector& vector) { return halves_of(read_values(vector)); }
Halves<double> write_halves(Vector& vector) { return halves_of(write_values(vector)); }

PairNewton::PairNewton(System& system, const CavitationOptions& options)
    : system_(system),
      options_(options),
      equations_{zeros<double>("slope by p", system.size()),
                 zeros<double>("slope by r", system.size()),
                 zeros<double>("right side of the pairs", system.size())},
      change_(zeros<double>("change of F1", system.size())),
      scale_p_(uninitialised<double>("scale of p", system.size())),
      reference_(norm(system.comm, system.c)),
      plain_(zero_pair("unscaled copy", system.size())),
      weights_(zero_pair("weights", system.size())),
      work_(zeros<double>("work", system.size())) {
  Kokkos::deep_copy(scale_p_, 1.0);
}

bool PairNewton::is_direct() const {
  return options_.linear_solver == CavitationOptions::LinearSolver::direct;
}

// The method's constants suit Mezzadri and Galligani's units, in which p reaches about 5 and r
// about 0.5. One or two active-set steps show how large p and r will be. The unit of each p also
// follows the sizes of its pair's columns, which may span many decades in one system.
void PairNewton::choose_scales() {
  const Communicator& comm = system_.comm;
  CavitationOptions probe;
  probe.maximum_iterations = system_.typical_r > 0 ? 1 : 2;
  report_.linear_iterations += solve_active_set(system_, plain_, probe).linear_iterations;

  const Values a = system_.size_a, b = system_.size_b, p = plain_.p, scale = scale_p_;
  const Values in_units_of_r = work_;
  for_each(
      "p in units of r", system_.size(),
      KOKKOS_LAMBDA(Index i) { in_units_of_r(i) = b(i) > 0 ? p(i) * a(i) / b(i) : 0; });
  const auto normal_or = [](double value, double other) {
    return std::isnormal(value) ? value : other;
  };
  const double guess_of_r = normal_or(reference_ / largest(comm, b), 1);
  scale_r_ = normal_or(system_.typical_r, normal_or(largest(comm, plain_.r) / 0.5, guess_of_r));
  const double paired = normal_or(largest(comm, in_units_of_r) / 5, scale_r_);
  const double unpaired = normal_or(largest(comm, p) / 5, reference_ / largest(comm, a));
  for_each(
      "scale of p", system_.size(),
      KOKKOS_LAMBDA(Index i) { scale(i) = b(i) > 0 ? paired * b(i) / a(i) : unpaired; });
  scale_f_ = 1 / reference_;
}

void PairNewton::start(const Pair& guess, Vector& x) {
  const Values b = system_.size_b;
  const bool cold = system_.comm.any(
      local_sum(
          "count the guess's zeros", system_.size(), KOKKOS_LAMBDA(Index i, double& count) {
            const bool inside = guess.p(i) > 0 && guess.r(i) > 0;
            count += b(i) > 0 && !inside ? 1 : 0;
          }) > 0);
  const Halves<double> scaled = write_halves(x);
  const Values scale_p = scale_p_;
  const double scale_r = scale_r_;
  for_each(
      "first iterate", system_.size(), KOKKOS_LAMBDA(Index i) {
        scaled.first(i) = cold ? 1 : guess.p(i) / scale_p(i);
        scaled.second(i) = b(i) == 0 ? 0 : cold ? 0.1 : guess.r(i) / scale_r;
      });
}

void PairNewton::unscale(const Vector& x, bool snap, const Pair& result) const {
  const Halves<const double> scaled = read_halves(x);
  const Values a = system_.size_a, b = system_.size_b;
  const Values scale_p = scale_p_;
  const double scale_r = scale_r_;
  for_each(
      "unscale", system_.size(), KOKKOS_LAMBDA(Index i) {
        const double p = scale_p(i) * scaled.first(i), r = scale_r * scaled.second(i);
        const bool full = a(i) * p >= b(i) * r;
        result.p(i) = snap && b(i) > 0 && (!full || p < 0) ? 0 : p;
        result.r(i) = snap && (b(i) == 0 || full || r < 0) ? 0 : r;
      });
}

void PairNewton::residual(const Vector& x, Vector& f) {
  const Halves<double> parts = write_halves(f);
  unscale(x, false, plain_);
  system_.residual(plain_, work_);
  combine(parts.first, scale_f_, work_, 0, work_);
  pair_residual(read_halves(x), parts.second);
}

// Each pair's equation leaves one degree of freedom: (dp, dr) = particular + (u, -v) z. Unlike
// elimination of dr, this never divides by a vanishing p.
bool PairNewton::reduced_step(const Vector& f, double forcing, Vector& step) {
  const PairEquations pairs = equations_;
  const Pair w = weights_, d = plain_;
  const Values a = system_.size_a, b = system_.size_b, z = change_;
  const Values scale_p = scale_p_;
  const double scale_r = scale_r_;
  for_each(
      "eliminate the pairs", system_.size(), KOKKOS_LAMBDA(Index i) {
        const bool paired = b(i) > 0;
        const double by_p = pairs.by_p(i) / scale_p(i), by_r = pairs.by_r(i) / scale_r;
        const double inverse = paired ? 1 / (by_p * b(i) + by_r * a(i)) : 0;
        w.p(i) = paired ? by_r * a(i) * inverse : 1;
        w.r(i) = by_p * a(i) * inverse;
        d.p(i) = pairs.right(i) * b(i) * inverse;
        d.r(i) = pairs.right(i) * a(i) * inverse;
      });
  system_.multiply(d, work_);
  combine(work_, -1, work_, -1 / scale_f_, read_halves(f).first);

  const double enough = options_.scale ? options_.tolerance * reference_ * scale_f_ : 1e-10;
  const double allowed = std::max(forcing * norm_, 0.01 * std::min(enough, norm_)) / scale_f_;
  const double size = norm(system_.comm, work_);
  const double reduction = size > 0 ? std::clamp(allowed / size, 1e-10, 1e-3) : 1;
  const LinearResult result = system_.solve(w, work_, reduction, z);
  report_.linear_iterations += result.iterations;
  if (!usable(result)) return false;

  const Halves<double> scaled = write_halves(step);
  for_each(
      "restore the pairs", system_.size(), KOKKOS_LAMBDA(Index i) {
        d.p(i) += w.p(i) * z(i);
        d.r(i) -= w.r(i) * z(i);
        scaled.first(i) = d.p(i) / scale_p(i);
        scaled.second(i) = d.r(i) / scale_r;
      });
  system_.multiply(d, work_);
  combine(change_, scale_f_, work_, 0, work_);
  step_norm_ = norm(system_.comm, read_values(step));
  return std::isfinite(step_norm_);
}

double PairNewton::system_norm_at(const Vector& f, double length) const {
  combine(work_, 1, read_halves(f).first, length, change_);
  return norm(system_.comm, work_);
}

std::pair<double, bool> PairNewton::measure(const Vector& x, double norm_of_f) {
  if (!options_.scale) {
    const double residual = std::max(norm_of_f, largest_deficit(system_, read_halves(x)));
    return {residual, residual <= options_.tolerance};
  }
  unscale(x, true, plain_);
  const double residual = system_.residual(plain_, work_);
  return {residual / reference_, residual <= system_.goal(plain_, options_.tolerance)};
}

bool PairNewton::is_ready_to_polish(double residual) {
  return residual * reference_ <=
             system_.goal(plain_, options_.tolerance, m_matrix::most_lost_to_rounding) &&
         system_.worst_row(plain_, work_).has_value();
}

// These methods near the bounds only in the limit, so small rows and ill-conditioned systems may
// still be wrong when the norm is right.
void PairNewton::polish(const Pair& x) {
  constexpr int most_steps = 50;
  const std::optional<double> worst_row = system_.worst_row(plain_, work_);
  if (!worst_row) return;
  CavitationOptions options;
  options.tolerance = options_.tolerance;
  options.maximum_iterations = std::min(most_steps, options_.maximum_iterations);
  const CavitationReport polished = solve_active_set(system_, plain_, options);
  add_work(report_, polished);
  if (polished.converged) {
    Kokkos::deep_copy(x.p, plain_.p);
    Kokkos::deep_copy(x.r, plain_.r);
    report_.residual = polished.residual;
  }
  report_.converged = polished.converged || (report_.converged && *worst_row <= options_.tolerance);
}

Verdict PairNewton::judge(const NewtonIterate& iterate) {
  norm_ = iterate.norm;
  const auto [residual, small] = measure(iterate.x, norm_);
  if (options_.monitor) options_.monitor(iterate.iteration, residual);
  if (options_.scale)
    return small || is_ready_to_polish(residual) ? Verdict::converged : Verdict::go_on;
  const bool settled = iterate.step_length * step_norm_ <= options_.tolerance;
  if (!settled || norm_ > options_.tolerance) return Verdict::go_on;
  return small ? Verdict::converged : Verdict::failed;
}

CavitationReport PairNewton::run(const Pair& x) {
  if (options_.scale) choose_scales();
  const auto iterate = make_vector(make_map(system_.comm, 2 * system_.size()));
  start(x, *iterate);
  const NewtonResult result =
      solve_newton(*this, *iterate, {options_.maximum_iterations, LineSearch::own});
  unscale(*iterate, options_.scale, x);
  std::tie(report_.residual, report_.converged) = measure(*iterate, result.norm);
  report_.nonlinear_iterations = result.iterations;
  constexpr double near_residual = 1e-6;
  if (options_.scale &&
      (result.stop != NewtonStop::iteration_limit || report_.residual < near_residual))
    polish(x);
  if (report_.converged) return report_;
  report_.failure = describe(result.stop);
  if (result.stop == NewtonStop::rejected) report_.failure = "it ended at negative p or r";
  if (result.stop == NewtonStop::converged)
    report_.failure = "some rows stayed unsolved, or lost in rounding";
  return report_;
}

}  // namespace ampotis::detail::cavitation
