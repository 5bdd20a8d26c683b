#include <ampotis/core/detail/sparse_lu/seam.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/all_at_once/tidal_flow.hpp>
#include <ampotis/models/shallow_water/runs/spectrum_size.hpp>
#include <ampotis/spacetime/detail/lines/harmonic_balance.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The error times the lines, in m, as found in bays with Manning friction. Few constituents have
/// few compounds.
double usual_error_on_one_line(const Basin& basin, const TideLines& tide) {
  const double variety = std::min(static_cast<double>(tide.forced().size()) / 8, 1.0);
  return (basin.options.physics.manning.is_zero() ? 0.2 : 2) * variety * tide.height();
}

/// Over all ranks, on a grid with `share` of the basin's cells.
double spectrum_bytes(const Basin& basin, int lines, double share = 1) {
  const double unknowns = share * static_cast<double>(basin.unknowns);
  const double ranks = basin.ranks.all.size(), teams = std::ceil(ranks / most_ranks_on_a_seam);
  const double vector = 8 * unknowns * lines;
  const int vectors = basin.options.solver.newton.restart.value_or(balance_restart(vector)) +
                      balance_vectors + (teams > 1 ? 2 : 0);
  constexpr double usual_centres = 8;
  const double factors = factor_bytes(unknowns) * (usual_centres + teams - 1);
  const double on_each_rank = 10.0 * static_cast<double>(basin.domain.grid().cells().size()) +
                              72.0 * static_cast<double>(basin.domain.water_cells()) + 1.2e8 +
                              1.5e5 * lines;
  return vectors * vector + factors + 1000 * unknowns * teams + ranks * on_each_rank;
}

}  // namespace

// A coarser grid costs less, but shows less well what the lines do on the fine one.
int coarsening_for(const Basin& basin) {
  return std::max(static_cast<int>(std::pow(basin.domain.water_cells(), 0.2) / 1.9), 1);
}

int first_line_count(const TideLines& tide) {
  return tide.rounded(static_cast<int>(tide.reported_lines().size()) * 3 / 2);
}

int most_fitting_lines(const Basin& basin, const TideLines& tide) {
  // Tpetra counts a rank's entries in an int.
  const double most_indexed = 1.5e9 * basin.ranks.all.size() / static_cast<double>(basin.unknowns);
  int most = 0;
  while (most < tide.most_lines()) {
    const int next = tide.rounded(most + 1);
    if (next > most_indexed || spectrum_bytes(basin, next) > memory_limit()) break;
    most = next;
  }
  return most;
}

std::string explain_too_many(const Basin& basin, const TideLines& tide, double lines,
                             double reachable) {
  const std::string need =
      format("%.2g m would take about %.0f lines", basin.options.solver.wanted_accuracy(), lines);
  const std::string raise = format("Raise Solver/Accuracy to %.2g", 1.1 * reachable);
  if (most_fitting_lines(basin, tide) == tide.most_lines())
    return concat(need, ", but at most ", tide.most_lines(), " are solved for. ", raise);
  return concat(need,
                format(" and %.1f GB of memory, but the run may use only %.1f GB. ",
                       spectrum_bytes(basin, static_cast<int>(std::min(lines, 1e9))) / 1e9,
                       memory_limit() / 1e9),
                raise, ", take fewer Grid/Cells or Time/Constituents, or use more machines");
}

ProblemSize estimate_spectrum(const Basin& basin, const TideLines& tide) {
  const int least = tide.rounded(static_cast<int>(longest_line_leap * first_line_count(tide)));
  const int most = most_fitting_lines(basin, tide);
  if (most < least) {
    throw InputError(
        "Time/Constituents",
        format("even the fewest lines, %d, need %.1f GB of memory, but the run may use only %.1f "
               "GB. Take fewer Grid/Cells or constituents, or use more machines",
               least, spectrum_bytes(basin, least) / 1e9, memory_limit() / 1e9));
  }
  const int factor = coarsening_for(basin);
  // The correction leaves about an eighth of the error.
  const double error = usual_error_on_one_line(basin, tide) / (factor > 1 ? 8 : 1);
  const double usual = error / basin.options.solver.wanted_accuracy();
  const auto on_ladder = [&](double lines) {
    return tide.rounded(static_cast<int>(std::clamp<double>(lines, least, tide.most_lines())));
  };
  const int lines = on_ladder(usual);
  // A tide may need far fewer than is usual, so only what is hopeless is refused untried.
  constexpr double doubt = 4;
  if (lines > doubt * most)
    throw InputError("Solver/Accuracy", explain_too_many(basin, tide, usual, error / most));
  const double on_coarse_grid =
      factor == 1 ? 0
                  : spectrum_bytes(basin, on_ladder(8 * usual / coarse_share),
                                   std::pow(factor, basin.domain.grid().ny > factor ? -2 : -1));
  return {basin.unknowns * (2 * lines - 1), std::max(spectrum_bytes(basin, lines), on_coarse_grid),
          spectrum_bytes(basin, least)};
}

}  // namespace ampotis::detail::shallow_water
