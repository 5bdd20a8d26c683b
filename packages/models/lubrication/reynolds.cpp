#include <ampotis/complementarity/detail/cavitation/methods.hpp>
#include <ampotis/models/lubrication/reynolds.hpp>

namespace ampotis::detail::lubrication {

Values liquid_depth(const Mesh& mesh, const Film& film, const ConstValues& r) {
  const ConstValues gap = mesh.lines.owned(film.thickness.node);
  Values depth = uninitialised<double>("depth of liquid", mesh.lines.size());
  for_each(
      "depth of liquid", mesh.lines.size(),
      KOKKOS_LAMBDA(Index k) { depth(k) = gap(k) * (1 - r(k)); });
  return depth;
}

Pair copy_of(const Pair& state) {
  Pair copy = cavitation::zero_pair("state", static_cast<Index>(state.p.size()));
  Kokkos::deep_copy(copy.p, state.p);
  Kokkos::deep_copy(copy.r, state.r);
  return copy;
}

Pair with_ghosts(const Mesh& mesh, const Pair& state) {
  Pair padded = cavitation::zero_pair("padded state", mesh.lines.padded_size());
  Kokkos::deep_copy(mesh.lines.owned(padded.p), state.p);
  Kokkos::deep_copy(mesh.lines.owned(padded.r), state.r);
  mesh.lines.exchange(padded.p);
  return padded;
}

void impose_sources(const Mesh& mesh, const Film& film, const Pair& state) {
  const Array<int> source = mesh.lines.owned(mesh.source);
  const Values given = mesh.lines.owned(film.given_pressure);
  for_each(
      "impose the given pressures", mesh.lines.size(), KOKKOS_LAMBDA(Index k) {
        if (source(k) < 0) return;
        state.p(k) = given(k);
        state.r(k) = 0;
      });
}

void assemble_reynolds(const Mesh& mesh, const Film& film, cavitation::StencilSystem& system,
                       const Storage& storage) {
  const Geometry g = mesh.geometry;
  const Array<int> source = mesh.source;
  const Array<cavitation::StencilRow> rows = system.rows;
  const Values c = system.c;
  for_each_2d(
      "assemble the Reynolds equation", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const int i_west = cavitation::before(i, g.nx), i_east = cavitation::after(i, g.nx);
        const Face west = east_face(g, film, i_west, j), east = east_face(g, film, i, j);
        const Face south = north_face(g, film, i, j - 1), north = north_face(g, film, i, j);
        const Index at = g.padded(i, j);

        cavitation::StencilRow row;
        row.a.centre = west.conductance + east.conductance + south.conductance + north.conductance;
        double right = row.a.centre * film.given_pressure(at);
        if (source(at) < 0) {
          right = west.drag - east.drag;
          const auto couple = [&](const Face& face, Index other) {
            right += face.conductance * film.given_pressure(other);
            return source(other) < 0 ? -face.conductance : 0;
          };
          row.a.west = couple(west, g.padded(i_west, j));
          row.a.east = couple(east, g.padded(i_east, j));
          row.a_south = couple(south, at - g.nx);
          row.a_north = couple(north, at + g.nx);
          row.b.west = source(g.padded(i_west, j)) < 0 ? fmax(west.drag, 0.0) : 0;
          row.b.east = source(g.padded(i_east, j)) < 0 ? fmax(-east.drag, 0.0) : 0;
          row.b.centre = -fmax(east.drag, 0.0) - fmax(-west.drag, 0.0);
          const double gap = film.thickness.node(at);
          right -= storage.filling(g, i, j, gap);
          if (storage.dt > 0) row.b.centre -= gap * g.length(i) * g.width(j) / storage.dt;
        }
        rows(at - g.nx) = row;
        c(at - g.nx) = right;
      });
  system.typical_r = 1;
  system.stores = storage.dt > 0;
  system.rows_changed();
}

CavitationReport solve_reynolds(const Mesh& mesh, const Film& film,
                                cavitation::StencilSystem& system, const Pair& state,
                                const CavitationOptions& options) {
  impose_sources(mesh, film, state);
  CavitationReport report = cavitation::solve(system, state, options);
  impose_sources(mesh, film, state);
  return report;
}

}  // namespace ampotis::detail::lubrication
