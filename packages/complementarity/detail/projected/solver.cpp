#include <ampotis/complementarity/detail/projected/methods.hpp>
#include <ampotis/complementarity/detail/projected/node_loop.hpp>
#include <ampotis/complementarity/detail/projected/relaxation.hpp>
#include <ampotis/complementarity/detail/projected/solver.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>

namespace ampotis::detail::projected {

void check_options(const ObstacleOptions& options, const Level& level, const std::string& prefix) {
  const auto require = [&](bool holds, const char* entry, const char* cause) {
    if (!holds) throw InputError(prefix + entry, cause);
  };
  const ObstacleMethod method = options.method;
  require(options.tolerance.value_or(1) > 0, "Tolerance", "must be positive");
  require(options.maximum_iterations.value_or(1) > 0, "Maximum Iterations", "must be positive");
  if (options.change_tolerance) {
    require(*options.change_tolerance > 0, "Change Tolerance", "must be positive");
    require(method != ObstacleMethod::tnnmg, "Change Tolerance", "does not apply to TNNMG");
    require(!options.tolerance, "Change Tolerance", "replaces Tolerance; give only one of them");
  }
  if (options.relaxation) {
    require(*options.relaxation > 0 && *options.relaxation < 2, "Relaxation",
            "must lie between 0 and 2");
    require(method == ObstacleMethod::sor, "Relaxation", "applies only to the method SOR");
  }
  if (options.ordering == Ordering::lexicographic) {
    require(method != ObstacleMethod::tnnmg, "Ordering", "TNNMG always sweeps red-black");
    require(runs_on_host, "Ordering", "the lexicographic order runs only on the host");
  }
  if (options.tau_extrapolation) {
    require(method == ObstacleMethod::pfmg, "Tau Extrapolation", "applies only to the method PFMG");
    require(!options.tolerance && !options.change_tolerance, "Tau Extrapolation",
            "moves u off the solution of the difference equations, so it takes no tolerance");
    require(level.conductivity_x.constant.has_value(), "Tau Extrapolation",
            "needs a constant conductivity");
  }
}

bool takes_guess(const ObstacleOptions& options) {
  return options.method != ObstacleMethod::pfmg || options.tolerance || options.change_tolerance;
}

void set_guess(const Level& level, const std::vector<double>& values) {
  Storage storage;
  copy_plane(level.slab, level.u, storage.upload("guess", level.slab, values));
  project(level);
}

ObstacleReport solve(const Level& level, const ObstacleOptions& options, const Course& course) {
  ObstacleReport report;
  if (!has_solution(level)) {
    set_first_guess(level);
    const double load = net_load(level);
    report.failure =
        concat("no solution exists: sources and fluxes sum to ", load,
               ", and nothing holds u against that; prescribe a boundary Value or give ",
               load < 0 ? "a Lower" : "an Upper", " obstacle");
  } else if (options.method == ObstacleMethod::tnnmg) {
    report = solve_tnnmg(level, options, course);
  } else {
    report = solve_brandt_cryer(level, options, course);
  }
  report.residual = measure(level).relative();
  if (std::isinf(report.residual)) {
    report.converged = false;
    report.failure = "the iterate is not finite; rescale the problem, or use the method TNNMG";
  }
  return report;
}

void extract(const Level& level, Output output, Rows rows, const Values& result) {
  const Equations grid = level.equations;
  const Plane<double> u = level.u;
  const Plane<double> to{result.data(), -Index{rows.first} * grid.nx, grid.nx};
  if (output == Output::u) {
    return for_each_point(
        "extract u", grid.nx, rows, KOKKOS_LAMBDA(Index i, Index j) { to(i, j) = u(i, j); });
  }
  if (rows.count() < level.slab.rows().count()) {
    const Values whole = uninitialised<double>("whole output", Index{grid.nx} * grid.ny);
    extract(level, output, level.slab.rows(), whole);
    return Kokkos::deep_copy(
        result, slice(whole, Index{rows.first} * grid.nx, static_cast<Index>(result.size())));
  }
  const bool marks = output == Output::contact;
  const double per_area = 1 / grid.cell_area;
  for_each_node(
      "extract contact", level, KOKKOS_LAMBDA(Index i, Index j, const Node& node) {
        const double reaction = -node.residual(u, i, j) * per_area;
        const double up = u(i, j) <= node.lower ? larger(reaction, 0.0) : 0;
        const double down = u(i, j) >= node.upper ? smaller(reaction, 0.0) : 0;
        const double on_upper = u(i, j) >= node.upper ? 1 : 0;
        const double mark = (u(i, j) <= node.lower) & (down == 0) ? -1 : on_upper;
        to(i, j) = marks ? mark : up + down;
        return Tally{};
      });
  for_each_point(
      "extract at the edges", 1, rows, KOKKOS_LAMBDA(Index, Index j) {
        const Index step = j == 0 || j == grid.ny - 1 ? 1 : larger(grid.nx - 1, 1);
        for (Index i = 0; i < grid.nx; i += step) {
          if (!marks) to(i, j) *= grid.cell_area / grid.area(i, j);
          if (grid.is_prescribed(i, j)) to(i, j) = marks ? NAN : 0;
        }
      });
}

}  // namespace ampotis::detail::projected
