// The mass-conserving Reynolds equation by finite volumes: what flows out of a node is what its
// store of liquid loses.
#pragma once

#include <ampotis/complementarity/detail/cavitation/stencil_system.hpp>
#include <ampotis/models/lubrication/film.hpp>

namespace ampotis::detail::lubrication {

using cavitation::Pair;

/// The flow from a node to the next is conductance (p - p_next) + drag (1 - r_upstream).
struct Face {
  double conductance = 0, drag = 0;

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double flow(const Pair& state, Index from, Index to) const {
    return conductance * (state.p(from) - state.p(to)) + drag * (1 - state.r(drag > 0 ? from : to));
  }
  /// The gap times the derivative of the flow by the gap.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double widening(const Pair& state, Index from,
                                                       Index to) const {
    return flow(state, from, to) + 2 * conductance * (state.p(from) - state.p(to));
  }
};

/// The share of a face's length over which the pressure falls; all of it within a groove.
KOKKOS_INLINE_FUNCTION double falling_share(const Values& lands, Index at) {
  return lands.size() == 0 || lands(at) == 0 ? 1 : lands(at);
}

KOKKOS_INLINE_FUNCTION Face east_face(const Geometry& g, const Film& film, int i, int j) {
  if (!g.has_east(i)) return {};
  const double h = film.thickness.east(g.padded(i, j));
  const double viscosity = film.viscosity.east(g.padded(i, j));
  const double way = g.dx * falling_share(film.lands.east, g.padded(i, j));
  return {h * h * h / (12 * viscosity) * g.width(j) / way, film.speed * h / 2 * g.width(j)};
}

KOKKOS_INLINE_FUNCTION Face north_face(const Geometry& g, const Film& film, int i, int j) {
  if (!g.has_north(j)) return {};
  const double h = film.thickness.north(g.padded(i, j));
  const double viscosity = film.viscosity.north(g.padded(i, j));
  const double way = g.dy * falling_share(film.lands.north, g.padded(i, j));
  return {h * h * h / (12 * viscosity) * g.length(i) / way, 0};
}

/// The depth of liquid, h (1 - r), grows at (depth - before) / dt. A steady film has no `dt`.
struct Storage {
  ConstValues before;  ///< At the owned nodes.
  double dt = 0;

  /// How fast the liquid at a node grows [m^3/s].
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double filling(const Geometry& g, int i, int j,
                                                      double depth) const {
    return dt > 0 ? (depth - before(Index{j} * g.nx + i)) * g.length(i) * g.width(j) / dt : 0;
  }
};

/// h (1 - r) at the owned nodes.
Values liquid_depth(const Mesh& mesh, const Film& film, const ConstValues& r);
Pair copy_of(const Pair& state);
/// A padded copy, with the pressures of the ghost lines. Collective.
Pair with_ghosts(const Mesh& mesh, const Pair& state);
/// Sets the nodes of the sources, which are full, to their pressures.
void impose_sources(const Mesh& mesh, const Film& film, const Pair& state);

/// Fills `system` with the net outflows and fillings, in m^3/s, as A p + B r - c. A node of a
/// source is coupled to no other: its row holds its pressure, and its column of B is zero.
void assemble_reynolds(const Mesh& mesh, const Film& film, cavitation::StencilSystem& system,
                       const Storage& storage = {});

/// Solves an assembled system from the guess in `state`, which holds the owned nodes' pressure and
/// void fraction.
CavitationReport solve_reynolds(const Mesh& mesh, const Film& film,
                                cavitation::StencilSystem& system, const Pair& state,
                                const CavitationOptions& options);

}  // namespace ampotis::detail::lubrication
