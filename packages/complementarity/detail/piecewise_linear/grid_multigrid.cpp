#include <ampotis/complementarity/detail/piecewise_linear/grid_multigrid.hpp>
#include <ampotis/core/detail/messages.hpp>

namespace ampotis::detail::piecewise_linear {
namespace {

using Level = GridMultigrid::Level;

void form_rows(const Level& level) {
  const CellFaces* const faces = level.faces.data();
  double* const inflow = level.inflow.data();
  double* const outflow = level.outflow.data();
  for_each(
      "grid multigrid: rows", level.cells.own, KOKKOS_LAMBDA(Index k) {
        const CellFaces cell = faces[k];
        double sum = cell.leak;
        for (int side = 0; side < sides; ++side) {
          const double out = cell.carry[side] > 0 ? cell.carry[side] : 0;
          inflow[sides * k + side] = cell.conductance[side] + (out - cell.carry[side]);
          sum += cell.conductance[side] + out;
        }
        outflow[k] = sum;
      });
}

// From one coarse centre to the next, the flow crosses a face and half of an inner face on either
// side. This is that half's resistance over the face's: little if the face is a bottleneck, and
// none if the cell beyond the inner face takes no part.
KOKKOS_FORCEINLINE_FUNCTION double added_resistance(double face, double inner) {
  return inner > 4 * face ? 0.05 : (16 * inner < face ? 0.0 : 0.5);
}

void coarsen_faces(const Level& fine, const Level& coarse) {
  const int* const children = fine.cells.children.data();
  const int* const neighbours = fine.cells.neighbours.data();
  const unsigned char* const outer = fine.cells.outer_sides.data();
  const CellFaces* const faces = fine.faces.data();
  CellFaces* const joined = coarse.faces.data();
  const int own = fine.cells.own;
  for_each(
      "grid multigrid: coarse faces", coarse.cells.own, KOKKOS_LAMBDA(Index parent) {
        CellFaces sum{};
        for (Index c = 4 * parent; c < 4 * parent + 4 && children[c] >= 0; ++c) {
          const Index k = children[c];
          const double* const conductance = faces[k].conductance;
          for (int side = 0; side < sides; ++side) {
            if ((outer[k] >> side & 1) == 0) continue;
            const int next = neighbours[sides * k + side];
            const double face = conductance[side], inner = conductance[side ^ 1];
            const double far = next < own ? faces[next].conductance[side] : inner;
            sum.conductance[side] +=
                face / (1 + added_resistance(face, inner) + added_resistance(face, far));
            sum.carry[side] += faces[k].carry[side];
          }
          const double all = conductance[0] + conductance[1] + conductance[2] + conductance[3];
          sum.leak += (all > 8 * faces[k].leak ? 1 : 0.5) * faces[k].leak;
        }
        joined[parent] = sum;
      });
}

void invert_diagonal(const Level& level) {
  const double* const storage = level.storage.data();
  const double* const outflow = level.outflow.data();
  double* const inverse = level.inverse_diagonal.data();
  for_each(
      "grid multigrid: diagonal", level.cells.own,
      KOKKOS_LAMBDA(Index k) { inverse[k] = 1 / (storage[k] + outflow[k]); });
}

// A cell that is all but cut off does not follow its parent, so it stores next to nothing for it.
void coarsen_storage(const Level& fine, const Level& coarse) {
  const int* const children = fine.cells.children.data();
  const double* const storage = fine.storage.data();
  const double* const outflow = fine.outflow.data();
  double* const joined = coarse.storage.data();
  for_each(
      "grid multigrid: coarse storage", coarse.cells.own, KOKKOS_LAMBDA(Index parent) {
        double sum = 0;
        for (Index c = 4 * parent; c < 4 * parent + 4 && children[c] >= 0; ++c) {
          const double all = storage[children[c]];
          const double coupled = 10 * outflow[children[c]] + 1e-3 * all;
          sum += coupled < all ? coupled : all;
        }
        joined[parent] = sum;
      });
}

void start_with_red(const Level& level, const double* b, double* x) {
  const double* const inverse = level.inverse_diagonal.data();
  const int red = level.cells.red;
  for_each(
      "grid multigrid: first sweep", level.cells.own,
      KOKKOS_LAMBDA(Index k) { x[k] = k < red ? inverse[k] * b[k] : 0; });
}

void relax(const Level& level, Index first, Index end, const double* b, double* x) {
  const GridRows rows = level.rows();
  const double* const inverse = level.inverse_diagonal.data();
  for_each(
      "grid multigrid: sweep", end - first, KOKKOS_LAMBDA(Index n) {
        const Index k = first + n;
        x[k] = inverse[k] * (b[k] + rows.gained(x, k));
      });
}

// After the first two sweeps only red cells have a residual: what they gain from the black ones.
void restrict_residual(const Level& fine, const double* x, const Level& coarse) {
  const GridRows rows = fine.rows();
  const int* const children = fine.cells.children.data();
  const auto red = static_cast<unsigned>(fine.cells.red);
  double* const b = coarse.b.data();
  for_each(
      "grid multigrid: restrict", coarse.cells.own, KOKKOS_LAMBDA(Index parent) {
        const int first = children[4 * parent], second = children[4 * parent + 1];
        b[parent] = (static_cast<unsigned>(first) < red ? rows.gained(x, first) : 0) +
                    (static_cast<unsigned>(second) < red ? rows.gained(x, second) : 0);
      });
}

// The next sweep overwrites the red cells.
void correct_black(const Level& fine, const Level& coarse, double* x) {
  const Index red = fine.cells.red;
  const int* const parents = fine.cells.parents.data();
  const double* const correction = coarse.x.data();
  for_each(
      "grid multigrid: prolong", fine.cells.own - red,
      KOKKOS_LAMBDA(Index n) { x[red + n] += correction[parents[red + n]]; });
}

}  // namespace

GridMultigrid::GridMultigrid(const MaskedGrid& grid, Communicator comm) : comm_(std::move(comm)) {
  for (GridLevel& cells : make_levels(grid, comm_.rank())) {
    const Index own = cells.own, size = cells.size;
    const Index coarse = levels_.empty() ? 0 : 1;
    levels_.push_back({std::move(cells), uninitialised<CellFaces>("cell faces", own),
                       zeros<double>("inflow", sides * own), zeros<double>("outflow", own),
                       zeros<double>("storage", own), zeros<double>("inverse diagonal", own),
                       zeros<double>("coarse residual", coarse * own),
                       zeros<double>("coarse correction", coarse * size)});
  }
}

void GridMultigrid::complete(std::size_t level, const Values& sums) const {
  if (levels_[level].cells.is_repeated && !levels_[level - 1].cells.is_repeated)
    sum_over_ranks(comm_, sums);
}

void GridMultigrid::take_faces() {
  form_rows(levels_[0]);
  for (std::size_t l = 1; l < levels_.size(); ++l) {
    const Array<CellFaces>& faces = levels_[l].faces;
    coarsen_faces(levels_[l - 1], levels_[l]);
    complete(l, Values(reinterpret_cast<double*>(faces.data()), faces.size() * (2 * sides + 1)));
    form_rows(levels_[l]);
  }
}

void GridMultigrid::take_storage() {
  invert_diagonal(levels_[0]);
  for (std::size_t l = 1; l < levels_.size(); ++l) {
    coarsen_storage(levels_[l - 1], levels_[l]);
    complete(l, levels_[l].storage);
    invert_diagonal(levels_[l]);
  }
}

void GridMultigrid::cycle(std::size_t level, const Values& b, const Values& x) const {
  const Level& fine = levels_[level];
  const GridLevel& cells = fine.cells;
  const auto sweep = [&](Index first, Index end) {
    cells.halo.fill(comm_, x);
    relax(fine, first, end, b.data(), x.data());
  };
  start_with_red(fine, b.data(), x.data());
  if (level + 1 == levels_.size()) return;
  const Level& coarse = levels_[level + 1];
  sweep(cells.red, cells.own);
  cells.halo.fill(comm_, x);
  restrict_residual(fine, x.data(), coarse);
  complete(level + 1, coarse.b);
  cycle(level + 1, coarse.b, coarse.x);
  correct_black(fine, coarse, x.data());
  sweep(0, cells.red);
  sweep(cells.red, cells.own);
}

}  // namespace ampotis::detail::piecewise_linear
