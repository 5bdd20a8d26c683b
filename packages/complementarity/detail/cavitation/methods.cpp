#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>

namespace ampotis::detail::cavitation {
namespace {

void clear(const Pair& x) {
  Kokkos::deep_copy(x.p, 0.0);
  Kokkos::deep_copy(x.r, 0.0);
}

CavitationReport solve_with_fallback(System& system, const Pair& x,
                                     const CavitationOptions& options) {
  CavitationReport first = solve_active_set(system, x, options);
  if (first.converged) return first;

  CavitationOptions interior = options;
  interior.scale = true;
  const Pair other = zero_pair("fallback", system.size());
  CavitationReport second = solve_damped_newton(system, other, interior);
  if (!second.converged) {
    second.failure = concat("the active-set method gave up because ", first.failure,
                            ", and the damped method because ", second.failure);
  }
  if (second.converged || !(first.residual <= second.residual)) {
    Kokkos::deep_copy(x.p, other.p);
    Kokkos::deep_copy(x.r, other.r);
  } else {
    second.residual = first.residual;
  }
  add_work(second, first);
  second.fell_back = true;
  return second;
}

}  // namespace

void check(const CavitationOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InputError("tolerance", concat("must lie between 0 and 1, but is ", options.tolerance));
  }
  if (options.maximum_iterations < 1) throw InputError("maximum_iterations", "must be at least 1");
  const double factor = options.damped_newton.inner_tolerance_factor.value_or(0.5);
  if (!(factor > 0 && factor < 1)) {
    throw InputError("inner_tolerance_factor", concat("must lie between 0 and 1, but is ", factor));
  }
}

CavitationReport solve(System& system, const Pair& x, const CavitationOptions& options) {
  using Method = CavitationOptions::Method;
  CavitationReport report;
  if (norm(system.comm, system.c) == 0) {
    clear(x);
    report.converged = true;
    return report;
  }
  report = options.method == Method::active_set      ? solve_with_fallback(system, x, options)
           : options.method == Method::damped_newton ? solve_damped_newton(system, x, options)
                                                     : solve_fischer_burmeister(system, x, options);
  if (!report.converged) {
    using Linear = CavitationOptions::LinearSolver;
    const bool iterates =
        options.linear_solver == Linear::gmres || options.linear_solver == Linear::bicgstab;
    report.failure += concat(
        format(" (residual %.2g). ", report.residual),
        iterates ? "Try the direct linear solver; if that fails too, the" : "The",
        " system may have no solution; otherwise allow more iterations, or try another method",
        options.linear_solver == Linear::automatic ? " or the direct linear solver" : "");
  }
  return report;
}

void add_work(CavitationReport& total, const CavitationReport& part) {
  total.nonlinear_iterations += part.nonlinear_iterations;
  total.linear_iterations += part.linear_iterations;
  total.backtracking_steps += part.backtracking_steps;
  total.centrality_steps += part.centrality_steps;
  total.fell_back = total.fell_back || part.fell_back;
}

}  // namespace ampotis::detail::cavitation
