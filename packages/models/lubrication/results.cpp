#include <ampotis/models/lubrication/flows.hpp>
#include <ampotis/models/lubrication/results.hpp>

namespace ampotis::detail::lubrication {
namespace {

using cavitation::after;

constexpr double least_void = 1e-8;  // Less is the solver's tolerance, not a cavity.

/// The sum of `term(i, j)` over all nodes.
template <class Term>
double sum_over_nodes(const char* label, const Mesh& mesh, const Term& term) {
  const int nx = mesh.geometry.nx;
  return mesh.comm().sum(local_sum(
      label, mesh.lines.size(), KOKKOS_LAMBDA(Index k, double& sum) {
        sum += term(static_cast<int>(k % nx), static_cast<int>(k / nx));
      }));
}

double greatest(const Mesh& mesh, const ConstValues& values) {
  return mesh.comm().max(local_max(
      "greatest value", mesh.lines.size(),
      KOKKOS_LAMBDA(Index k, double& top) { top = fmax(top, values(k)); }));
}

void summarise_forces(const Mesh& mesh, const Film& film, const Pair& padded, Summary& results) {
  const Geometry g = mesh.geometry;
  results["load"] = integral(mesh, mesh.lines.owned(padded.p));
  // In a cavity only the liquid's share of the gap is sheared, and in a deep groove none.
  const double shear = sum_over_nodes(
      "friction by shear", mesh, KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j), next = g.padded(after(i, g.nx), j);
        const double liquid = 1 - padded.r(film.speed > 0 ? at : next);
        const double stress =
            liquid * film.viscosity.east(at) * film.speed / film.thickness.east(at);
        const double land = film.lands.east.size() == 0 ? 1 : film.lands.east(at);
        return g.has_east(i) ? stress * land * g.dx * g.width(j) : 0.0;
      });
  const double gradient = sum_over_nodes(
      "friction by the pressure gradient", mesh, KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j), next = g.padded(after(i, g.nx), j);
        const double rise = padded.p(next) - padded.p(at);
        return g.has_east(i) ? film.thickness.east(at) / 2 * rise * g.width(j) : 0.0;
      });
  const double forward = film.speed < 0 ? -1 : 1;
  results["friction"] = forward * (shear + gradient);
  results["friction_on_stationary"] = forward * (shear - gradient);
  results["power_loss"] = film.speed * (shear + gradient);
}

void summarise_cavity(const Mesh& mesh, const Values& voids, double speed, Summary& results) {
  const Geometry g = mesh.geometry;
  const Grid& grid = mesh.grid;
  const double area = sum_over_nodes(
      "cavitated area", mesh, KOKKOS_LAMBDA(int i, int j) {
        return voids(Index{j} * g.nx + i) > least_void ? g.length(i) * g.width(j) : 0.0;
      });
  results["peak_void_fraction"] = greatest(mesh, voids);
  results["cavitated_share"] = area / ((grid.east - grid.west) * (grid.north - grid.south));

  const std::vector<double> line = to_host(mesh.lines.fetch(voids, g.ny / 2, g.ny / 2 + 1));
  std::vector<double> ruptures, reformations;
  for (int i = 0; i < grid.nx; ++i) {
    const bool here = line[i] > least_void, next = line[after(i, g.nx)] > least_void;
    if (here == next) continue;
    (next == (speed > 0) ? ruptures : reformations).push_back(mesh.nodes.x(i) + g.dx / 2);
  }
  results["rupture"] = ruptures;
  results["reformation"] = reformations;
}

}  // namespace

void summarise_film(const Mesh& mesh, const Film& film, const Pair& state, const Storage& storage,
                    double reference_flow, Summary& results) {
  const Pair padded = with_ghosts(mesh, state);
  results["peak_pressure"] = greatest(mesh, state.p);
  summarise_forces(mesh, film, padded, results);
  results["minimum_film"] = find_thinnest(mesh, film).thickness;
  summarise_cavity(mesh, void_fraction(mesh, film, state), film.speed, results);
  const double volume = integral(mesh, liquid_depth(mesh, film, state.r));
  const double filling =
      storage.dt > 0 ? (volume - integral(mesh, storage.before)) / storage.dt : 0;
  results["volume"] = volume;
  summarise_flows(mesh, film, padded, storage, filling, reference_flow, results);
}

double integral(const Mesh& mesh, const ConstValues& values) {
  const Geometry g = mesh.geometry;
  return sum_over_nodes(
      "integral over the film", mesh, KOKKOS_LAMBDA(int i, int j) {
        return values(Index{j} * g.nx + i) * g.length(i) * g.width(j);
      });
}

Values void_fraction(const Mesh& mesh, const Film& film, const Pair& state) {
  const Geometry g = mesh.geometry;
  const int outlet = g.periodic || film.speed == 0 ? -1 : film.speed > 0 ? g.nx - 1 : 0;
  const int upstream = film.speed > 0 ? -1 : 1;
  const Array<int> source = mesh.source;
  Values voids = uninitialised<double>("void fraction", mesh.lines.size());
  for_each_2d(
      "void fraction", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const Index k = Index{j} * g.nx + i;
        const bool drains = i == outlet && source(g.padded(i, j)) >= 0 && state.p(k) == 0;
        voids(k) = fmin(state.r(drains ? k + upstream : k), 1.0);
      });
  return voids;
}

Point first_harmonic(const Mesh& mesh, const ConstValues& values) {
  const Geometry g = mesh.geometry;
  Point harmonic;
  for (const bool sine : {false, true}) {
    (sine ? harmonic.y : harmonic.x) = sum_over_nodes(
        "first harmonic", mesh, KOKKOS_LAMBDA(int i, int j) {
          const double wave = sine ? sin(g.angle(i)) : cos(g.angle(i));
          return values(Index{j} * g.nx + i) * wave * g.dx * g.width(j);
        });
  }
  return harmonic;
}

}  // namespace ampotis::detail::lubrication
