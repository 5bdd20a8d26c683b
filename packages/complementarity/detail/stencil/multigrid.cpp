#include <ampotis/complementarity/detail/stencil/multigrid.hpp>
#include <cfloat>

namespace ampotis::detail::stencil {
namespace {

constexpr Index most_factored = 40;

/// The pull of a cell's neighbours, but for those along the axis `skipped`.
template <int sides, int skipped = -1>
KOKKOS_FORCEINLINE_FUNCTION double pull_on(const Strip& strip, const Stencil& matrix,
                                           const Values& x, Index p) {
  double sum = 0;
  if (skipped != 0) sum += matrix.pull[0](p) * x(p - 1) + matrix.pull[1](p) * x(p + 1);
  if (skipped != 1)
    sum += matrix.pull[2](p) * x(p - strip.slab()) + matrix.pull[3](p) * x(p + strip.slab());
  if (skipped != 2 && sides == 6)
    sum += matrix.pull[4](p) * x(p - strip.columns) + matrix.pull[5](p) * x(p + strip.columns);
  return sum;
}

/// Afterwards a zero diagonal marks a held unknown.
void clear_held(const Strip& strip, const Stencil& matrix) {
  for (int side = 0; side < matrix.sides; ++side) {
    const Values pull = matrix.pull[side], diagonal = matrix.diagonal;
    const Index offset = strip.offset(side), slab = strip.slab();
    for_each(
        "clear held links", strip.size(), KOKKOS_LAMBDA(Index i) {
          const Index p = i + slab;
          pull(p) = diagonal(p) > DBL_MAX || diagonal(p + offset) > DBL_MAX ? 0 : pull(p);
        });
  }
  const Values diagonal = matrix.diagonal;
  for_each(
      "clear held diagonals", strip.padded_size(),
      KOKKOS_LAMBDA(Index p) { diagonal(p) = diagonal(p) > DBL_MAX ? 0 : diagonal(p); });
}

/// Sums the rows and the columns. That alone would make diffusion twice too strong between cells
/// that lie twice as far apart, so half of each face's symmetric part is taken out again.
void coarsen_matrix(const GridLevel& fine, const GridLevel& coarse) {
  const Strip from = fine.strip, to = coarse.strip;
  const Stencil a = fine.matrix, sum = coarse.matrix;
  const double spread_y = to.all_rows < from.all_rows ? 0.5 : 0;
  for_each_2d(
      "coarsen stencil", to.columns, to.rows * to.layers, KOKKOS_LAMBDA(int column, int line) {
        const int row = line / to.layers, layer = line % to.layers;
        const int wide = 2 * column + 1 < from.columns ? 2 : 1;
        const int high = 2 * row + 1 < from.rows ? 2 : 1;
        const Index corner = (2 * row + 1) * from.slab() + Index{layer} * from.columns + 2 * column;
        double diagonal = 0, whole = 0;
        Kokkos::Array<double, 6> pull{};
        for (int k = 0; k < wide * high; ++k) {
          const int i = k & (wide - 1), j = k >> (wide - 1);
          const Index p = corner + j * from.slab() + i;
          const auto add = [&](int side, bool inner, double spread) {
            const double own = a.pull[side](p), back = a.pull[side ^ 1](p + from.offset(side));
            const double dropped = inner ? own : spread * (own < back ? own : back);
            diagonal -= dropped;
            pull[side] += own - dropped;
          };
          whole += a.diagonal(p);
          add(Stencil::west, i > 0, 0.5);
          add(Stencil::east, i + 1 < wide, 0.5);
          add(Stencil::south, j > 0, spread_y);
          add(Stencil::north, j + 1 < high, spread_y);
          for (int side = Stencil::above; side < a.sides; ++side) pull[side] += a.pull[side](p);
        }
        const Index q = to.slab() + Index{line} * to.columns + column;
        sum.diagonal(q) = fmax(whole + diagonal, 1e-14 * whole);
        for (int side = 0; side < a.sides; ++side) sum.pull[side](q) = pull[side];
      });
}

/// The lines of cells along an axis, which two other indices pick.
struct Lines {
  int length, inner, outer;
  Index stride, inner_stride, outer_stride;

  Lines(const Strip& strip, int axis)
      : length(axis == 0 ? strip.columns : (axis == 1 ? strip.rows : strip.layers)),
        inner(axis == 0 ? strip.layers : strip.columns),
        outer(axis == 1 ? strip.layers : strip.rows),
        stride(strip.offset(2 * axis + 1)),
        inner_stride(axis == 0 ? strip.columns : 1),
        outer_stride(axis == 1 ? strip.columns : strip.slab()) {}
};

void factor_lines(GridLevel& level, int axis) {
  if (level.pivots[axis].size() == 0)
    level.pivots[axis] = zeros<double>("pivots", level.strip.padded_size());
  const Lines lines(level.strip, axis);
  const Index slab = level.strip.slab();
  const Values pivots = level.pivots[axis], diagonal = level.matrix.diagonal;
  const Values lower = level.matrix.pull[2 * axis], upper = level.matrix.pull[2 * axis + 1];
  for_each_2d(
      "factor lines", lines.inner, lines.outer, KOKKOS_LAMBDA(int inner, int outer) {
        Index p = slab + inner * lines.inner_stride + outer * lines.outer_stride;
        for (int k = 0; k < lines.length; ++k, p += lines.stride) {
          const Index last = p - lines.stride;
          const double lost = k > 0 ? lower(p) * upper(last) * pivots(last) : 0;
          pivots(p) = diagonal(p) > 0 ? 1 / fmax(diagonal(p) - lost, 1e-14 * diagonal(p)) : 0;
        }
      });
}

template <int sides, int axis>
void relax_lines(const GridLevel& level, int colour) {
  const Strip strip = level.strip;
  const Lines lines(strip, axis);
  const Stencil matrix = level.matrix;
  const Values x = level.x, b = level.b, pivots = level.pivots[axis];
  const int shift = colour + (axis == 1 ? 0 : strip.first_row);
  for_each_2d(
      "relax lines", (lines.inner + 1) / 2, lines.outer, KOKKOS_LAMBDA(int pair, int outer) {
        const int inner = 2 * pair + (outer + shift) % 2;
        if (inner >= lines.inner) return;
        Index p = strip.slab() + inner * lines.inner_stride + outer * lines.outer_stride;
        // Only a line along y goes on beyond its ends, on other ranks.
        double last = axis == 1 ? x(p - lines.stride) : 0;
        for (int k = 0; k < lines.length; ++k, p += lines.stride) {
          x(p) = last = pivots(p) * (b(p) + pull_on<sides, axis>(strip, matrix, x, p) +
                                     matrix.pull[2 * axis](p) * last);
        }
        last = axis == 1 ? x(p) : 0;
        for (int k = 0; k < lines.length; ++k) {
          p -= lines.stride;
          last = x(p) += pivots(p) * matrix.pull[2 * axis + 1](p) * last;
        }
      });
}

void invert_diagonal(GridLevel& level) {
  if (level.pivots[2].size() == 0)
    level.pivots[2] = zeros<double>("pivots", level.strip.padded_size());
  const Values pivots = level.pivots[2], diagonal = level.matrix.diagonal;
  for_each(
      "invert diagonal", level.strip.padded_size(),
      KOKKOS_LAMBDA(Index p) { pivots(p) = diagonal(p) > 0 ? 1 / diagonal(p) : 0; });
}

void divide_by_diagonal(const GridLevel& level) {
  const Values x = level.x, b = level.b, pivots = level.pivots[2];
  for_each(
      "divide by diagonal", level.strip.padded_size(),
      KOKKOS_LAMBDA(Index p) { x(p) = pivots(p) * b(p); });
}

void relax_points(const GridLevel& level, int colour) {
  const Strip strip = level.strip;
  const Stencil matrix = level.matrix;
  const Values x = level.x, b = level.b, pivots = level.pivots[2];
  const int shift = strip.first_row + colour, pairs = strip.columns / 2;
  for_each_2d(
      "relax points", pairs, strip.rows, KOKKOS_LAMBDA(int i, int j) {
        const Index p = (j + 1) * strip.slab() + ((j + shift) & 1) + 2 * Index{i};
        x(p) = pivots(p) * (b(p) + pull_on<4>(strip, matrix, x, p));
      });
  for_each(
      "relax the odd column", strip.columns % 2 == 1 ? strip.rows : 0, KOKKOS_LAMBDA(Index j) {
        const Index p = (j + 2) * strip.slab() - 1;
        if ((j + shift) % 2 == 0) x(p) = pivots(p) * (b(p) + pull_on<4>(strip, matrix, x, p));
      });
}

template <int sides>
void restrict_residual(const GridLevel& fine, const GridLevel& coarse) {
  const Strip from = fine.strip, to = coarse.strip;
  const Stencil matrix = fine.matrix;
  const Values x = fine.x, b = fine.b, sum = coarse.b;
  for_each_2d(
      "restrict residual", to.columns, to.rows * to.layers, KOKKOS_LAMBDA(int column, int line) {
        const int row = sides == 4 ? line : line / to.layers, layer = line - row * to.layers;
        const Index p = (2 * row + 1) * from.slab() + Index{layer} * from.columns + 2 * column;
        const auto at = [&](Index q) {
          return b(q) + pull_on<sides>(from, matrix, x, q) - matrix.diagonal(q) * x(q);
        };
        const bool wide = 2 * column + 1 < from.columns, high = 2 * row + 1 < from.rows;
        sum(to.slab() + Index{line} * to.columns + column) =
            at(p) + (wide ? at(p + 1) : 0) + (high ? at(p + from.slab()) : 0) +
            (wide && high ? at(p + from.slab() + 1) : 0);
      });
}

void add_correction(const GridLevel& coarse, const GridLevel& fine) {
  const Strip from = coarse.strip, to = fine.strip;
  const Values correction = coarse.x, x = fine.x;
  for_each_2d(
      "add correction", to.columns, to.rows * to.layers, KOKKOS_LAMBDA(int column, int line) {
        const int row = line / to.layers, layer = line % to.layers;
        x(to.slab() + Index{line} * to.columns + column) +=
            correction((row / 2 + 1) * from.slab() + Index{layer} * from.columns + column / 2);
      });
}

template <int sides>
void copy_with_image(const GridLevel& level, const Values& direction, const Values& image) {
  const Strip strip = level.strip;
  const Stencil matrix = level.matrix;
  const Values x = level.x;
  for_each_2d(
      "apply stencil", strip.columns, strip.rows * strip.layers, KOKKOS_LAMBDA(int i, int line) {
        const Index cell = Index{line} * strip.columns + i, p = cell + strip.slab();
        direction(cell) = x(p);
        image(cell) = matrix.diagonal(p) * x(p) - pull_on<sides>(strip, matrix, x, p);
      });
}

Strip halved(const Communicator& comm, Strip strip) {
  strip.columns = (strip.columns + 1) / 2;
  strip.rows = (strip.rows + 1) / 2;
  strip.first_row = strip.all_rows = 0;
  const std::vector<int> rows = comm.all_gather(std::vector<int>{strip.rows});
  for (int rank = 0; rank < comm.size(); ++rank) {
    if (rank < comm.rank()) strip.first_row += rows[rank];
    strip.all_rows += rows[rank];
  }
  return strip;
}

}  // namespace

Multigrid::Multigrid(Communicator comm, const Strip& strip, const Stencil& matrix)
    : comm_(std::move(comm)) {
  for (Strip own = strip;;) {
    levels_.push_back({own,
                       levels_.empty() ? matrix : Stencil(own),
                       zeros<double>("correction", own.padded_size()),
                       zeros<double>("residual", own.padded_size()),
                       {}});
    const Strip next = halved(comm_, own);
    const Index cells = own.slab() * own.all_rows;
    if (cells <= most_factored || next.slab() * next.all_rows == cells) break;
    own = next;
  }
}

void Multigrid::update(bool lines) {
  lines_ = lines;
  levels_[0].strip.fill_halo(comm_, levels_[0].matrix.diagonal);
  clear_held(levels_[0].strip, levels_[0].matrix);
  for (std::size_t depth = 0; depth + 1 < levels_.size(); ++depth) {
    GridLevel& level = levels_[depth];
    for (const int side : {Stencil::south, Stencil::north})
      level.strip.fill_halo(comm_, level.matrix.pull[side]);
    coarsen_matrix(level, levels_[depth + 1]);
    level.strip.layers > 1 ? factor_lines(level, 2) : invert_diagonal(level);
    for (int axis = 0; lines && axis < 2; ++axis) factor_lines(level, axis);
  }
  factor_coarsest();
}

void Multigrid::factor_coarsest() {
  const auto& [strip, matrix, x, b, pivots] = levels_.back();
  const Index count = strip.slab() * strip.all_rows, first = strip.first_cell();
  factors_.assign(count * count, 0);
  const auto entry = [&](Index row, Index column) -> double& {
    return factors_[row * count + column];
  };
  for (int side = -1; side < matrix.sides; ++side) {
    const std::vector<double> values =
        to_host(strip.own(side < 0 ? matrix.diagonal : matrix.pull[side]));
    for (Index i = 0; i < strip.size(); ++i) {
      if (side < 0) entry(first + i, first + i) = values[i];
      if (side >= 0 && values[i] != 0)
        entry(first + i, first + i + strip.offset(side)) -= values[i];
    }
  }
  comm_.sum_in_place(factors_);
  std::vector<double> least(count);
  for (Index k = 0; k < count; ++k) least[k] = 1e-14 * entry(k, k);
  for (Index k = 0; k < count; ++k) {
    entry(k, k) = least[k] > 0 ? 1 / std::max(entry(k, k), least[k]) : 0;
    for (Index row = k + 1; row < count; ++row) {
      const double factor = entry(row, k) *= entry(k, k);
      for (Index column = k + 1; factor != 0 && column < count; ++column)
        entry(row, column) -= factor * entry(k, column);
    }
  }
}

void Multigrid::solve_coarsest() const {
  const GridLevel& level = levels_.back();
  std::vector<double> x = to_host(level.strip.own(level.b));
  if (comm_.size() > 1) x = comm_.all_gather(x);
  const std::size_t count = x.size();
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t k = 0; k < row; ++k) x[row] -= factors_[row * count + k] * x[k];
  }
  for (std::size_t row = count; row-- > 0;) {
    for (std::size_t k = row + 1; k < count; ++k) x[row] -= factors_[row * count + k] * x[k];
    x[row] *= factors_[row * count + row];
  }
  Kokkos::deep_copy(
      level.strip.own(level.x),
      HostSpan<const double>(x.data() + level.strip.first_cell(), level.strip.size()));
  level.strip.fill_halo(comm_, level.x);
}

void Multigrid::relax(const GridLevel& level, bool from_zero) const {
  const bool layered = level.strip.layers > 1;
  const auto both_colours = [&](void (*sweep)(const GridLevel&, int)) {
    for (const int colour : {0, 1}) {
      sweep(level, colour);
      level.strip.fill_halo(comm_, level.x);
    }
  };
  if (from_zero && !layered && !lines_) {
    divide_by_diagonal(level);  // For the first colour, that is the sweep.
    level.strip.fill_halo(comm_, level.x);
    relax_points(level, 1);
    return level.strip.fill_halo(comm_, level.x);
  }
  if (from_zero) Kokkos::deep_copy(level.x, 0.0);
  if (lines_) {
    both_colours(layered ? relax_lines<6, 0> : relax_lines<4, 0>);
    both_colours(layered ? relax_lines<6, 1> : relax_lines<4, 1>);
  }
  if (layered || !lines_) both_colours(layered ? relax_lines<6, 2> : relax_points);
}

void Multigrid::cycle(std::size_t depth, bool from_zero) const {
  if (depth + 1 == levels_.size()) return solve_coarsest();
  const GridLevel &level = levels_[depth], &coarse = levels_[depth + 1];
  relax(level, from_zero);
  (level.strip.layers > 1 ? restrict_residual<6> : restrict_residual<4>)(level, coarse);
  cycle(depth + 1, true);
  // Two visits from every other level are nearly as good as from all, at less cost.
  if (depth % 2 == 1 && depth + 2 < levels_.size()) cycle(depth + 1, false);
  add_correction(coarse, level);
  level.strip.fill_halo(comm_, level.x);
  relax(level, false);
}

void Multigrid::search(const ConstValues& residual, const Values& direction,
                       const Values& image) const {
  const GridLevel& finest = levels_[0];
  Kokkos::deep_copy(finest.strip.own(finest.b), residual);
  cycle(0, true);
  (finest.strip.layers > 1 ? copy_with_image<6> : copy_with_image<4>)(finest, direction, image);
}

}  // namespace ampotis::detail::stencil
