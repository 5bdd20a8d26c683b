#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/basin/cell_fields.hpp>

namespace ampotis::detail::shallow_water {
namespace {

using BySlot = CellFields::BySlot;

template <class Function>
BySlot tabulate(const Block& block, const Function& function) {
  BySlot values(block.slots());
  for (int k = 0; k < block.slots(); ++k) values[k] = function(k, block.cell(k).i, block.cell(k).j);
  return values;
}

/// Visits the slots that hold a cell, which may be several if x is periodic.
template <class Visit>
void for_each_copy(const Domain& domain, const Block& block, CellIndex at, const Visit& visit) {
  for (const int shift : {0, -domain.grid().nx, domain.grid().nx}) {
    const int slot = block.slot(at.i + shift, at.j);
    if (slot >= 0) visit(slot);
    if (!domain.grid().periodic_x) return;
  }
}

BySlot sample_non_negative(const Field& field, const Domain& domain, const Block& block) {
  field.require_steady();
  BySlot values = block.sample(field);
  const Lattice cells = domain.grid().cells();
  for (int k = 0; k < block.slots(); ++k) {
    if (!domain.is_mostly_water(block.cell(k).i, block.cell(k).j))
      values[k] = std::max(values[k], 0.0);
    if (values[k] >= 0) continue;
    throw InputError(field.entry(),
                     concat("must not be negative, but is ", values[k], " at ",
                            place({cells.x(block.cell(k).i), cells.y(block.cell(k).j)})));
  }
  return values;
}

// Advection next to a prescribed level has no stable inflow state, and stalls Newton's method. So
// it is off within a fifth of the fading distance, and rises smoothly from there.
BySlot advection_shares(const PhysicsOptions& physics, const Domain& domain, const Block& block) {
  const Grid& grid = domain.grid();
  const Lattice cells = grid.cells();
  const double side =
      std::max(grid.east - grid.west, grid.dimension == 2 ? grid.north - grid.south : 0);
  const double spacing = std::max(grid.nx > 1 ? cells.dx : 0, grid.ny > 1 ? cells.dy : 0);
  const double fade = physics.advection_fade.value_or(std::max(0.03 * side, 3 * spacing));
  BySlot nearest(block.slots(), fade * fade);
  const auto span = [&](double step, int count) {
    return static_cast<int>(std::min(fade / step + 2, 1.0 * count));
  };
  const int columns = span(cells.dx, grid.nx), rows = span(cells.dy, grid.ny);
  const Box& box = block.box();
  for (const OpenFace& face : domain.open_faces()) {
    const int north = std::min(face.inner.j + rows, box.j1),
              east = std::min(face.inner.i + columns, grid.nx - 1);
    for (int j = std::max(face.inner.j - rows, box.j0 - 1); physics.advection && j <= north; ++j) {
      for (int i = std::max(face.inner.i - columns, 0); i <= east; ++i) {
        const double x = cells.x(i) - face.centre.x, y = cells.y(j) - face.centre.y;
        for_each_copy(domain, block, {i, j},
                      [&](int slot) { nearest[slot] = std::min(nearest[slot], x * x + y * y); });
      }
    }
  }
  return tabulate(block, [&](int slot, int i, int j) {
    if (!physics.advection || !domain.is_water(i, j)) return 0.0;
    const double s =
        fade == 0 ? 1 : std::clamp((std::sqrt(nearest[slot]) / fade - 0.2) / 0.8, 0.0, 1.0);
    return s * s * (3 - 2 * s);
  });
}

}  // namespace

CellFields::CellFields(const PhysicsOptions& physics, const Domain& domain, const Block& block)
    : drag(sample_non_negative(physics.linear_drag, domain, block)),
      manning(sample_non_negative(physics.manning, domain, block)),
      viscosity(sample_non_negative(physics.viscosity, domain, block)),
      advection(advection_shares(physics, domain, block)) {
  physics.coriolis.require_steady();
  coriolis = block.sample(physics.coriolis);
  const BySlot fringe = sample_non_negative(physics.fringe, domain, block);
  std::transform(drag.begin(), drag.end(), fringe.begin(), drag.begin(), std::plus<>());
  for (const OpenFace& face : domain.open_faces()) {
    const int holder = block.slot(face.holder().i, face.holder().j);
    if (face.radiation > 0 && holder >= 0)
      radiation[2 * Index{holder} + (face.is_along_x() ? 1 : 0)] = face.radiation;
    // A river enters as a source behind a wall, whose zero velocity must not hold it back.
    if (!face.is_river) continue;
    for_each_copy(domain, block, face.inner,
                  [&](int slot) { viscosity[slot] = advection[slot] = 0; });
  }
}

}  // namespace ampotis::detail::shallow_water
