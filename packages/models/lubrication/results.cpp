#include <ampotis/models/lubrication/results.hpp>

namespace ampotis::detail::lubrication {
namespace {

using cavitation::after;
using cavitation::before;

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

Pair with_ghosts(const Mesh& mesh, const Pair& state) {
  Pair padded = cavitation::zero_pair("padded state", mesh.lines.padded_size());
  Kokkos::deep_copy(mesh.lines.owned(padded.p), state.p);
  Kokkos::deep_copy(mesh.lines.owned(padded.r), state.r);
  mesh.lines.exchange(padded.p);
  return padded;
}

void summarise_forces(const Mesh& mesh, const Film& film, const Pair& padded, Summary& results) {
  const Geometry g = mesh.geometry;
  results["load"] = integral(mesh, mesh.lines.owned(padded.p));
  // In a cavity only the liquid's share of the gap is sheared.
  const double shear = sum_over_nodes(
      "friction by shear", mesh, KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j), next = g.padded(after(i, g.nx), j);
        const double liquid = 1 - padded.r(film.speed > 0 ? at : next);
        const double stress =
            liquid * film.viscosity.east(at) * film.speed / film.thickness.east(at);
        return g.has_east(i) ? stress * g.dx * g.width(j) : 0.0;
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

/// What each node of a source gives to the film, its own part included. Flow within a supply is no
/// part of the film's.
Values source_flows(const Mesh& mesh, const Film& film, const Pair& padded,
                    const Storage& storage) {
  const Geometry g = mesh.geometry;
  const Array<int> source = mesh.source;
  const auto edges = static_cast<int>(std::count_if(mesh.sources.begin(), mesh.sources.end(),
                                                    [](const Source& s) { return s.on_edge; }));
  Values flows = zeros<double>("flows of the sources", mesh.lines.size());
  for_each_2d(
      "flows of the sources", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j);
        if (source(at) < 0) return;
        const auto through = [&](const Face& face, Index from, Index to) {
          return source(from) >= edges && source(to) >= edges ? 0.0 : face.flow(padded, from, to);
        };
        const int west = before(i, g.nx);
        flows(at - g.nx) = through(east_face(g, film, i, j), at, g.padded(after(i, g.nx), j)) -
                           through(east_face(g, film, west, j), g.padded(west, j), at) +
                           through(north_face(g, film, i, j), at, at + g.nx) -
                           through(north_face(g, film, i, j - 1), at - g.nx, at) +
                           storage.filling(g, i, j, film.thickness.node(at));
      });
  return flows;
}

double flow_of(const Mesh& mesh, const Values& flows, int index, double sign) {
  const Array<int> source = mesh.lines.owned(mesh.source);
  return mesh.comm().sum(local_sum(
      "flow of a source", mesh.lines.size(), KOKKOS_LAMBDA(Index k, double& sum) {
        if (source(k) == index) sum += fmax(sign * flows(k), 0.0);
      }));
}

void summarise_flows(const Mesh& mesh, const Values& flows, double filling, double reference,
                     Summary& results) {
  double inflow = 0, outflow = 0;
  for (std::size_t k = 0; k < mesh.sources.size(); ++k) {
    const Source& source = mesh.sources[k];
    const double in = flow_of(mesh, flows, static_cast<int>(k), 1);
    const double out = flow_of(mesh, flows, static_cast<int>(k), -1);
    Summary& entry = results[source.on_edge ? "boundaries" : "supplies"][source.name];
    entry["inflow"] = in;
    entry["outflow"] = out;
    inflow += in;
    outflow += out;
  }
  const double scale = std::max({inflow, outflow, 1e-4 * reference});
  results["inflow"] = inflow;
  results["outflow"] = outflow;
  results["flow_imbalance"] = scale > 0 ? std::abs(inflow - outflow - filling) / scale : 0;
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
  summarise_flows(mesh, source_flows(mesh, film, padded, storage), filling, reference_flow,
                  results);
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
