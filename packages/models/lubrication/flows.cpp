#include <ampotis/models/lubrication/flows.hpp>

namespace ampotis::detail::lubrication {
namespace {

/// They come first among the sources.
int count_edges(const Mesh& mesh) {
  return static_cast<int>(std::count_if(mesh.sources.begin(), mesh.sources.end(),
                                        [](const Source& source) { return source.on_edge; }));
}

/// What each node of a source gives to the film, its own part included. Flow within a supply is no
/// part of the film's.
Values source_flows(const Mesh& mesh, const Film& film, const Pair& padded,
                    const Storage& storage) {
  const Geometry g = mesh.geometry;
  const Array<int> source = mesh.source;
  const int edges = count_edges(mesh);
  Values flows = zeros<double>("flows of the sources", mesh.lines.size());
  for_each_2d(
      "flows of the sources", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j);
        if (source(at) < 0) return;
        const auto through = [&](const Face& face, Index from, Index to) {
          return source(from) >= edges && source(to) >= edges ? 0.0 : face.flow(padded, from, to);
        };
        const int west = cavitation::before(i, g.nx);
        flows(at - g.nx) =
            through(east_face(g, film, i, j), at, g.padded(cavitation::after(i, g.nx), j)) -
            through(east_face(g, film, west, j), g.padded(west, j), at) +
            through(north_face(g, film, i, j), at, at + g.nx) -
            through(north_face(g, film, i, j - 1), at - g.nx, at) +
            storage.filling(g, i, j, film.thickness.node(at));
      });
  return flows;
}

/// The equations keep the half cells along a south or north edge full, but an edge at the
/// cavitation pressure cannot push oil in. What they lack is carried on downstream, to where the
/// film or a supply makes it up.
void carry_voids_along_edges(const Mesh& mesh, const Film& film, const Values& flows) {
  const Geometry g = mesh.geometry;
  const Array<int> source = mesh.source;
  const int edges = count_edges(mesh);
  for_each(
      "carry voids along the edges", mesh.lines.count(), KOKKOS_LAMBDA(Index line) {
        const auto j = static_cast<int>(line);
        if (g.has_north(j) == g.has_north(j - 1)) return;
        const auto node = [&](int step) {
          return g.padded(film.speed > 0 ? step % g.nx : g.nx - 1 - step % g.nx, j);
        };
        // A first lap round a ring finds what is lacking at its seam.
        const int first_booked = g.periodic ? g.nx : 0;
        double lacking = 0;
        for (int step = 0; step < first_booked + g.nx; ++step) {
          const Index at = node(step);
          if (source(at) < 0) continue;
          const bool is_end = !g.periodic && (step == 0 || step == g.nx - 1);
          const bool passes_on = source(at) < edges && film.given_pressure(at) == 0 && !is_end &&
                                 source(node(step + 1)) >= 0;
          const double needed = lacking + flows(at - g.nx);
          lacking = passes_on ? fmax(needed, 0.0) : 0;
          if (step >= first_booked) flows(at - g.nx) = needed - lacking;
        }
      });
}

double flow_of(const Mesh& mesh, const Values& flows, int index, double sign) {
  const Array<int> source = mesh.lines.owned(mesh.source);
  return mesh.comm().sum(local_sum(
      "flow of a source", mesh.lines.size(), KOKKOS_LAMBDA(Index k, double& sum) {
        if (source(k) == index) sum += fmax(sign * flows(k), 0.0);
      }));
}

}  // namespace

void summarise_flows(const Mesh& mesh, const Film& film, const Pair& padded, const Storage& storage,
                     double filling, double reference, Summary& results) {
  const Values flows = source_flows(mesh, film, padded, storage);
  if (storage.dt == 0 && film.speed != 0) carry_voids_along_edges(mesh, film, flows);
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

double side_flow(const Mesh& mesh, Summary& results) {
  double flow = 0;
  for (const Source& source : mesh.sources) {
    if (source.on_edge) flow += results["boundaries"][source.name].number("outflow");
  }
  return flow;
}

}  // namespace ampotis::detail::lubrication
