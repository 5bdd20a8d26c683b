#include <ampotis/models/shallow_water/semi_implicit/free_surface.hpp>
#include <ampotis/models/shallow_water/semi_implicit/surface_factors.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {
namespace {

using piecewise_linear::CellFaces;
using piecewise_linear::GridSolver;
using piecewise_linear::sides;

/// Each pass moves a shortfall at least one cell on, towards water that can cover it.
constexpr int most_passes = 500;
/// In m. No debt is passed over a higher ridge.
constexpr double highest_ripple = 0.1;

piecewise_linear::MaskedGrid water_mask(const Basin& basin) {
  const Grid& grid = basin.domain.grid();
  piecewise_linear::MaskedGrid mask{grid.cells().box(), grid.periodic_x, {}, basin.boxes};
  for (int j = 0; j < grid.ny; ++j) {
    for (int i = 0; i < grid.nx; ++i) mask.is_cell.push_back(basin.domain.is_water(i, j) ? 1 : 0);
  }
  return mask;
}

Array<WaterCell> list_cells(const Basin& basin, const GridSolver& solver) {
  const Block& block = basin.block;
  std::vector<WaterCell> cells;
  for (const std::int64_t offset : solver.cells().offsets) {
    const int i = static_cast<int>(offset % basin.domain.grid().nx);
    const int j = static_cast<int>(offset / basin.domain.grid().nx);
    int barred = 0;
    for (int side = 0; side < sides; ++side) {
      const FaceCut face = basin.domain.face_towards({i, j}, four_steps[side]);
      barred |= face.open == 0 || face.ridge > highest_ripple ? 1 << side : 0;
    }
    cells.push_back({block.slot(i, j), block.slot(i, j - 1), block.slot(i, j + 1), barred});
  }
  return to_device("water cells", cells);
}

// A side without a neighbour among the unknowns is a wall, which has no terms, or leads to the sea,
// whose rise is known. In a periodic row of one cell it leads back, and cancels the opposite side.
void assemble_balances(const WaterCell* cells, const StepRows& r, const double* surprise,
                       bool is_ring, const GridSolver& solver) {
  const int* const neighbours = solver.cells().neighbours.data();
  CellFaces* const all_faces = solver.faces().data();
  double* const floor = solver.floor().data();
  double* const area = solver.area().data();
  double* const b = solver.b().data();
  double* const x = solver.x().data();
  for_each(
      "drying: balances", solver.cells().own, KOKKOS_LAMBDA(Index k) {
        const WaterCell cell = cells[k];
        CellFaces faces{};
        double supply = r.area[cell.slot] * r.depth[cell.slot] + r.source[cell.slot];
        for (int side = 0; side < sides; ++side) {
          const double conductance = r.conductance[cell.face(side, r.slots)];
          const double carry = cell.outwards(r.carry, side, r.slots);
          supply -= cell.outwards(r.known_transfer, side, r.slots);
          if (neighbours[sides * k + side] != k) {
            faces.conductance[side] = conductance;
            faces.carry[side] = carry;
          } else if (side >= 2 || !is_ring) {
            faces.leak += conductance + (carry > 0 ? carry : 0);
            supply += (conductance - (carry < 0 ? carry : 0)) * r.rise[cell.beyond(side)];
          }
        }
        all_faces[k] = faces;
        b[k] = supply;
        area[k] = r.area[cell.slot];
        floor[k] = r.bed[cell.slot] - r.surface[cell.slot];
        x[k] = r.rise[cell.slot] + (surprise == nullptr ? 0 : surprise[k]);
      });
}

void take_rise(const WaterCell* cells, const GridSolver& solver, double* rise, double* surprise) {
  const double* const x = solver.x().data();
  for_each(
      "drying: take rise", solver.cells().own, KOKKOS_LAMBDA(Index k) {
        if (surprise != nullptr) surprise[k] = x[k] - rise[cells[k].slot];
        rise[cells[k].slot] = x[k];
      });
}

enum Shortfall { none_left, passed_on, overdrawn };

// Shares only ever fall, so a neighbour's may be read before or after it does.
double lower_shares(const Array<WaterCell>& list, const StepRows& r) {
  const WaterCell* const cells = list.data();
  return local_max(
      "drying: lower shares", static_cast<Index>(list.size()),
      KOKKOS_LAMBDA(Index k, double& worst) {
        const WaterCell cell = cells[k];
        double held = r.area[cell.slot] * r.depth[cell.slot] + r.source[cell.slot], asked = 0;
        for (int side = 0; side < sides; ++side) {
          const double out = cell.outwards(r.transfer, side, r.slots);
          const double given = out > 0 ? out : 0;
          asked += given;
          held += (given - out) * r.share[cell.beyond(side)];
        }
        if (r.share[cell.slot] * asked <= held + 1e-15 * asked + 1e-18) return;
        const double found = held < -1e-9 ? overdrawn : (held < 0 ? none_left : passed_on);
        r.share[cell.slot] = held > 0 ? held / asked : 0;
        if (found > worst) worst = found;
      });
}

/// Marks in `choice` the side to which each debt goes: to the deepest water, or else downhill.
double route_debts(const Array<WaterCell>& list, const StepRows& r, double* debt, double* choice) {
  const WaterCell* const cells = list.data();
  return local_sum(
      "drying: route debts", static_cast<Index>(list.size()),
      KOKKOS_LAMBDA(Index k, double& moving) {
        const WaterCell cell = cells[k];
        int best = -1;
        double deepest = 0, lowest = r.bed[cell.slot];
        for (int side = 0; side < sides && r.depth[cell.slot] < 0; ++side) {
          if ((cell.barred >> side & 1) != 0) continue;
          const Index next = cell.beyond(side);
          if (r.depth[next] > deepest || (deepest == 0 && r.bed[next] < lowest)) best = side;
          deepest = fmax(deepest, r.depth[next]);
          lowest = fmin(lowest, r.bed[next]);
        }
        choice[cell.slot] = best;
        debt[cell.slot] = best < 0 ? 0 : r.area[cell.slot] * r.depth[cell.slot];
        moving += best < 0 ? 0 : 1;
      });
}

void pass_debts(const Array<WaterCell>& list, const double* area, double* depth, const double* debt,
                const double* choice) {
  const WaterCell* const cells = list.data();
  for_each(
      "drying: pass debts", static_cast<Index>(list.size()), KOKKOS_LAMBDA(Index k) {
        const WaterCell cell = cells[k];
        double sum = 0;
        for (int side = 0; side < sides; ++side) {
          if (choice[cell.beyond(side)] == (side ^ 1)) sum += debt[cell.beyond(side)];
        }
        depth[cell.slot] = (debt[cell.slot] < 0 ? 0 : depth[cell.slot]) + sum / area[cell.slot];
      });
}

void scale_positive_depths(Index slots, double factor, double* depth) {
  for_each(
      "drying: scale depths", slots,
      KOKKOS_LAMBDA(Index k) { depth[k] = depth[k] > 0 ? factor * depth[k] : 0; });
}

}  // namespace

FreeSurface::FreeSurface(const Basin& basin)
    : basin_(basin),
      solver_(water_mask(basin), basin.ranks.space, make_surface_factors(basin.ranks.space)),
      cells_(list_cells(basin, solver_)) {}

void FreeSurface::fill_halo(double* rows, Index count) const {
  basin_.block.fill_halo(Values(rows, count * basin_.block.slots()));
}

SolveReport FreeSurface::solve(const StepRows& rows, double tolerance, double* surprise) {
  const Grid& grid = basin_.domain.grid();
  assemble_balances(cells_.data(), rows, surprise, grid.periodic_x && grid.nx == 1, solver_);
  SolveReport report = solver_.solve(tolerance);
  take_rise(cells_.data(), solver_, rows.rise, surprise);
  fill_halo(rows.rise);
  return report;
}

bool FreeSurface::share_out(const StepRows& rows) const {
  Kokkos::deep_copy(Values(rows.share, rows.slots), 1.0);
  for (int pass = 0; pass < most_passes; ++pass) {
    const double worst = basin_.ranks.space.max(lower_shares(cells_, rows));
    if (worst == overdrawn) return false;
    fill_halo(rows.share);
    if (worst < passed_on) break;
  }
  return true;
}

// The surface is the solver's, which is smooth, and not the depth's, which has the solver's
// residual in it: a long step would turn that into large velocities.
void FreeSurface::move_water(const StepRows& rows) const {
  const WaterCell* const cells = cells_.data();
  const StepRows r = rows;
  for_each(
      "drying: move water", this->cells(), KOKKOS_LAMBDA(Index k) {
        const WaterCell cell = cells[k];
        double change = r.source[cell.slot];
        for (int side = 0; side < sides; ++side) change -= cell.outwards(r.transfer, side, r.slots);
        change /= r.area[cell.slot];
        if (change < -r.depth[cell.slot]) change = -r.depth[cell.slot];  // Only by rounding.
        r.depth_change[cell.slot] = change;
        r.depth[cell.slot] += change;
        const double surface = r.surface[cell.slot] + r.rise[cell.slot];
        r.surface[cell.slot] = surface > r.bed[cell.slot] ? surface : r.bed[cell.slot];
      });
}

// A debt that is caught in an empty hollow is forgiven if there is a sea to make up for it, and
// otherwise spread over all the water.
void FreeSurface::repay_debts(const StepRows& rows) const {
  const Values work = zeros<double>("debts", 2 * rows.slots);
  double* const debt = work.data();
  double* const choice = debt + rows.slots;
  for (int pass = 0; pass < most_passes; ++pass) {
    fill_halo(rows.depth);
    if (basin_.ranks.space.sum(route_debts(cells_, rows, debt, choice)) == 0) break;
    fill_halo(debt, 2);
    pass_debts(cells_, rows.area, rows.depth, debt, choice);
  }
  const double owned = basin_.volume_of(rows.depth);
  scale_positive_depths(rows.slots, 1, rows.depth);
  const std::vector<OpenFace>& faces = basin_.domain.open_faces();
  if (owned > 0 &&
      std::all_of(faces.begin(), faces.end(), [](auto& face) { return face.is_river; }))
    scale_positive_depths(rows.slots, owned / basin_.volume_of(rows.depth), rows.depth);
}

}  // namespace ampotis::detail::shallow_water::semi_implicit
