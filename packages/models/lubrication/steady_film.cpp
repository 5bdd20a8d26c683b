#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/common/cavitation_options.hpp>
#include <ampotis/models/lubrication/steady_film.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr int fewest_cells = 16;

int halved(int cells) { return cells >= 2 * fewest_cells ? (cells + 1) / 2 : cells; }

Values interpolate(const Mesh& coarse, const Values& values, const Mesh& fine) {
  const Geometry from = coarse.geometry, to = fine.geometry;
  const double along = 1.0 * coarse.grid.nx / fine.grid.nx;
  const double across = 1.0 * coarse.grid.ny / fine.grid.ny;
  const int begin = static_cast<int>(to.first * across);
  const int end = std::min(static_cast<int>((to.first + fine.lines.count()) * across) + 2, from.ny);
  const Values lines = coarse.lines.fetch(values, begin, end);
  Values result = uninitialised<double>("interpolated guess", fine.lines.size());
  for_each_2d(
      "interpolate", to.nx, fine.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const double x = i * along, y = (to.first + j) * across;
        const int west = static_cast<int>(x), south = static_cast<int>(y);
        const int east = from.has_east(west) ? cavitation::after(west, from.nx) : west;
        const auto on_line = [&](int line) {
          const Index start = Index{line - begin} * from.nx;
          return (west + 1 - x) * lines(start + west) + (x - west) * lines(start + east);
        };
        const int north = south + 1 < end ? south + 1 : south;
        result(Index{j} * to.nx + i) =
            (south + 1 - y) * on_line(south) + (y - south) * on_line(north);
      });
  return result;
}

std::string describe_grid(const Grid& grid) {
  return grid.dimension == 1 ? concat(grid.nx, " cells")
                             : concat(grid.nx, " x ", grid.ny, " cells");
}

}  // namespace

SteadyFilm::SteadyFilm(const Options& options, const Grid& grid, const Communicator& comm)
    : options_(options) {
  const std::vector<Source> sources = list_sources(options, grid);
  check_height_map(options.film, grid, comm);
  for (Grid cells = grid;; cells.nx = halved(cells.nx), cells.ny = halved(cells.ny)) {
    Mesh mesh(cells, sources, options.pads, comm);
    Film film = sample_film(mesh, options);
    levels_.push_back({std::move(mesh), std::move(film)});
    if (options.solver.method != CavitationOptions::Method::active_set) break;
    if (halved(cells.nx) == cells.nx && halved(cells.ny) == cells.ny) break;
  }
}

void SteadyFilm::operate(double speed, std::optional<double> viscosity) {
  for (Level& level : levels_) {
    level.film.speed = speed;
    if (!viscosity) continue;
    const Staggered& field = level.film.viscosity;
    for (const Values& part : {field.node, field.east, field.north}) {
      Kokkos::deep_copy(part, *viscosity);
    }
  }
}

// A cavity's edge moves by about a cell in each Newton step, so a far move is faster from afresh.
bool SteadyFilm::is_near(const Pose& pose) const {
  constexpr double near_share = 0.1;  // Of the thinnest film.
  if (!system_ || !report_.converged) return false;
  double tilted = 0;
  for (std::size_t k = 0; k < pose.tilts.size(); ++k) {
    const double lever = std::max(mesh().pads[k].before, mesh().pads[k].after);
    tilted = std::max(tilted, lever * std::abs(pose.tilts[k] - pose_.tilts[k]));
  }
  return magnitude(pose.shift - pose_.shift) + tilted <
         near_share * find_thinnest(mesh(), film_).thickness;
}

Pair SteadyFilm::guess_from_coarser_grids(const Pose& pose, const Log& log) {
  // These solves only have to place the edges of the cavities, and need not converge.
  CavitationOptions rough = options_.solver;
  rough.tolerance = std::max(rough.tolerance, 1e-3);
  rough.maximum_iterations = 25;
  Pair state = cavitation::zero_pair("state", levels_.back().mesh.lines.size());
  for (std::size_t k = levels_.size() - 1; k > 0; --k) {
    const Mesh &mesh = levels_[k].mesh, &finer = levels_[k - 1].mesh;
    cavitation::StencilSystem system(mesh.lines, rough);
    assemble_reynolds(mesh, displaced(mesh, levels_[k].film, pose), system);
    const CavitationReport report = cavitation::solve_active_set(system, state, rough);
    cavitation::add_work(report_, report);
    log.line(concat(describe_grid(mesh.grid), ": ", report.nonlinear_iterations, " iterations"));
    state = std::isfinite(report.residual)
                ? Pair{interpolate(mesh, state.p, finer), interpolate(mesh, state.r, finer)}
                : cavitation::zero_pair("state", finer.lines.size());
  }
  return state;
}

bool SteadyFilm::solve(const Pose& pose, const Log& log) {
  if (guess_) {
    state_ = *std::exchange(guess_, std::nullopt);
  } else if (!is_near(pose)) {
    state_ = guess_from_coarser_grids(pose, log);
  }
  if (!system_)
    system_ = std::make_unique<cavitation::StencilSystem>(mesh().lines, options_.solver);
  pose_ = pose;
  film_ = film_at(pose);
  assemble_reynolds(mesh(), film_, *system_);

  CavitationOptions options = options_.solver;
  options.monitor = [&, print = iteration_printer(log)](int iteration, double residual) {
    print(iteration, residual);
    if (monitor) monitor(residual);
  };
  log.line(describe_grid(mesh().grid) + ":");
  CavitationReport report = solve_reynolds(mesh(), film_, *system_, state_, options);
  cavitation::add_work(report, report_);
  report_ = report;
  return report.converged;
}

LinearisedFilm SteadyFilm::linearised(double reduction) {
  return {mesh(), film_, {}, state_, *system_, reduction, report_};
}

double SteadyFilm::reference_flow() const { return norm(mesh().comm(), system_->c); }

}  // namespace ampotis::detail::lubrication
