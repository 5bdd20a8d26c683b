// Newton's method with one unknown for each pair: p where that is `full`, and r elsewhere.
#include <algorithm>
#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/complementarity/detail/m_matrix/settling.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <map>

namespace ampotis::detail::cavitation {
namespace {

/// 24 well-mixed bits, few enough for sums of them to be exact.
KOKKOS_INLINE_FUNCTION double scramble(std::uint64_t key) {
  key *= 0x9e3779b97f4a7c15ULL;
  key = (key ^ (key >> 32U)) * 0xd6e8feb86659fd93ULL;
  return static_cast<double>(key >> 40U);
}

class ActiveSetNewton final : public NewtonProblem {
 public:
  ActiveSetNewton(System& system, Pair x, const CavitationOptions& options)
      : system_(system),
        options_(options),
        x_(std::move(x)),
        weights_(zero_pair("weights", system.size())),
        full_(uninitialised<bool>("full", system.size())),
        was_full_(uninitialised<bool>("was full", system.size())),
        reference_(norm(system.comm, system.c)) {}

  void start(const Values& z) {
    const Pair x = x_;
    const Values a = system_.size_a, b = system_.size_b;
    const Array<bool> full = full_;
    for_each(
        "first active set", system_.size(),
        KOKKOS_LAMBDA(Index i) { full(i) = a(i) * fmax(x.p(i), 0.0) >= b(i) * x.r(i); });
    system_.keep_regular(full);
    for_each(
        "first iterate", system_.size(), KOKKOS_LAMBDA(Index i) {
          z(i) = b(i) == 0 ? x.p(i) : fmax(full(i) ? x.p(i) : x.r(i), 0.0);
        });
  }

  void residual(const Vector& iterate, Vector& f) override {
    const ConstValues z = read_values(iterate);
    const Pair x = x_;
    const Array<bool> full = full_;
    for_each(
        "split into p and r", system_.size(), KOKKOS_LAMBDA(Index i) {
          x.p(i) = full(i) ? z(i) : 0;
          x.r(i) = full(i) ? 0 : z(i);
        });
    system_.residual(x, write_values(f));
  }

  bool direction(const Vector& /*z*/, const Vector& f, Vector& step) override {
    const Pair w = weights_;
    const Values a = system_.size_a, b = system_.size_b, dz = write_values(step);
    const Array<bool> full = full_;
    for_each(
        "active-set weights", system_.size(), KOKKOS_LAMBDA(Index i) {
          w.p(i) = full(i) ? 1 : 0;
          w.r(i) = full(i) ? 0 : a(i) / b(i);
        });
    const LinearResult result = system_.solve(w, read_values(f), reduction_, dz);
    report.linear_iterations += result.iterations;
    if (is_strict_) step_size_ = relative_size(dz);
    for_each(
        "active-set step", system_.size(), KOKKOS_LAMBDA(Index i) { dz(i) *= w.r(i) - w.p(i); });
    return usable(result);
  }

  /// Of a step in the units of p, by the terms that it changes.
  [[nodiscard]] double relative_size(const ConstValues& dz) const {
    const Pair x = x_;
    const Values a = system_.size_a, b = system_.size_b;
    const double step = system_.comm.max(local_max(
        "largest step", system_.size(),
        KOKKOS_LAMBDA(Index i, double& top) { top = fmax(top, a(i) * fabs(dz(i))); }));
    const double terms = system_.comm.max(local_max(
        "largest term", system_.size(), KOKKOS_LAMBDA(Index i, double& top) {
          top = fmax(top, a(i) * fabs(x.p(i)) + b(i) * x.r(i));
        }));
    return step > 0 ? step / std::max(terms, step) : 0;
  }

  /// An unknown that turns negative changes sides, and starts there from zero.
  void advance(const Vector& iterate, const Vector& step, double length, Vector& next) override {
    const ConstValues z = read_values(iterate), dz = read_values(step);
    const Values b = system_.size_b, result = write_values(next);
    const Array<bool> full = full_;
    for_each(
        "change sides", system_.size(), KOKKOS_LAMBDA(Index i) {
          const double value = z(i) + length * dz(i);
          const bool changes = value < 0 && b(i) > 0;
          if (changes) full(i) = !full(i);
          result(i) = changes ? 0 : value;
        });
    const Array<bool> before = was_full_;
    Kokkos::deep_copy(before, full);
    system_.keep_regular(full);
    for_each(
        "refill", system_.size(),
        KOKKOS_LAMBDA(Index i) { result(i) = full(i) == before(i) ? result(i) : 0; });
  }

  Verdict judge(const NewtonIterate& iterate) override {
    if (options_.monitor) options_.monitor(iterate.iteration, iterate.norm / reference_);
    const double goal = system_.goal(x_, options_.tolerance);
    const std::optional<double> worst_row = system_.worst_row(x_, read_values(iterate.f));
    is_strict_ = worst_row.has_value();
    if (!is_strict_ && iterate.norm <= goal) return Verdict::converged;

    const double sets = fingerprint();
    if (is_strict_ && iterate.iteration > 0) settling_.record_step(step_size_, sets != last_sets_);
    last_sets_ = sets;
    if (worst_row && is_solved(iterate.norm, *worst_row)) return Verdict::converged;

    const auto [visit, is_new] = visited_.emplace(sets, iterate.norm);
    const bool refines = is_strict_ && settling_.is_shrinking() && settling_.is_small();
    if (!is_new && iterate.norm > 0.5 * visit->second && !refines) {
      // Loose solves can cause a cycle of their own, so only one with tight solves counts.
      if (careful_) return Verdict::failed;
      careful_ = true;
      visited_.clear();
    } else {
      visit->second = iterate.norm;
    }
    // While the set still changes, an accurate solve is wasted.
    const double loose = careful_ ? 1e-8 : 1e-2;
    const double needed =
        0.01 * std::min({goal / iterate.norm, options_.tolerance / worst_row.value_or(0), 1.0});
    reduction_ = !is_new || needed > 0.1 * loose ? std::max(needed, 1e-10) : loose;
    return Verdict::go_on;
  }

  [[nodiscard]] double fingerprint() const {
    const Array<bool> full = full_;
    const std::uint64_t offset = static_cast<std::uint64_t>(system_.comm.rank()) << 32U;
    return system_.comm.sum(local_sum(
        "fingerprint of the active set", system_.size(),
        KOKKOS_LAMBDA(Index i, double& sum) { sum += full(i) ? scramble(offset + i + 1) : 0; }));
  }

  CavitationReport report;

 private:
  /// For a user's system, whose rows may differ in scale, and which may be ill-conditioned.
  [[nodiscard]] bool is_solved(double norm, double worst_row) const {
    if (norm == 0) return true;
    const double tolerance = options_.tolerance;
    const double goal = settling_.is_small()
                            ? system_.goal(x_, tolerance, m_matrix::most_lost_to_rounding)
                            : system_.goal(x_, tolerance);
    if (!(norm <= goal) || worst_row > tolerance) return false;
    return settling_.has_settled(tolerance) || (worst_row == 0 && !settling_.is_shrinking());
  }

  System& system_;
  const CavitationOptions& options_;
  Pair x_, weights_;
  Array<bool> full_, was_full_;
  double reference_;
  double reduction_ = 0;
  bool careful_ = false;
  bool is_strict_ = false;  ///< Whether the rows and the steps are judged too.
  m_matrix::Settling settling_;
  double step_size_ = 1, last_sets_ = 0;
  std::map<double, double> visited_;  ///< The residual with which each active set was last met.
};

}  // namespace

CavitationReport solve_active_set(System& system, const Pair& x, const CavitationOptions& options) {
  ActiveSetNewton newton(system, x, options);
  const auto z = make_vector(make_map(system.comm, system.size()));
  newton.start(write_values(*z));
  const NewtonResult result =
      solve_newton(newton, *z, {options.maximum_iterations, LineSearch::full_step});

  CavitationReport report = newton.report;
  const double reference = norm(system.comm, system.c);
  const double residual = system.residual(x, write_values(*z));
  report.converged = result.stop == NewtonStop::converged &&
                     residual <= system.goal(x, options.tolerance, m_matrix::most_lost_to_rounding);
  report.residual = residual > 0 ? residual / reference : residual;
  report.nonlinear_iterations = result.iterations;
  if (!report.converged) {
    report.failure = result.stop == NewtonStop::rejected ? "it cycled" : describe(result.stop);
  }
  return report;
}

}  // namespace ampotis::detail::cavitation
