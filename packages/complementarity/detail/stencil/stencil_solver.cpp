#include <ampotis/complementarity/detail/stencil/stencil_solver.hpp>
#include <ampotis/core/detail/flush_to_zero.hpp>

namespace ampotis::detail::stencil {
namespace {

constexpr int kept_directions = 6;
constexpr int most_setbacks = 3;

/// Has side + 1 for each neighbour.
Teuchos::RCP<Matrix> matrix_of_sides(const Teuchos::RCP<const Map>& map, const Strip& strip) {
  HostRows rows;
  for (Index cell = strip.first_cell(); cell < strip.first_cell() + strip.size(); ++cell) {
    const std::array<Index, 3> at{cell % strip.columns, cell / strip.slab(),
                                  cell / strip.columns % strip.layers};
    const std::array<Index, 3> count{strip.columns, strip.all_rows, strip.layers};
    rows.add(cell, 0);
    for (int side = 0; side < 6; ++side) {
      if (at[side / 2] != (side % 2 == 0 ? 0 : count[side / 2] - 1))
        rows.add(cell + strip.offset(side), side + 1);
    }
    rows.end_row();
  }
  return make_matrix(map, rows);
}

void copy_entries(const Stencil& matrix, Index slab, const DeviceRows<const double>& sides,
                  const DeviceRows<double>& rows, const Values& diagonal) {
  for_each(
      "stencil to rows", rows.rows, KOKKOS_LAMBDA(Index i) {
        diagonal(i) = matrix.diagonal(i + slab) > 0 ? matrix.diagonal(i + slab) : HUGE_VAL;
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          const int side = static_cast<int>(sides.values(k)) - 1;
          rows.values(k) = side < 0 ? 0 : -matrix.pull[side](i + slab);
        }
      });
}

}  // namespace

StencilSolver::StencilSolver(const Communicator& comm, const Strip& strip, LinearOptions options)
    : comm_(comm),
      strip_(strip),
      options_(std::move(options)),
      matrix_(strip),
      multigrid_(comm, strip, matrix_),
      krylov_(comm, kept_directions),
      means_(leaves_the_choice(options_) ? Means::points : Means::algebraic) {}

bool StencilSolver::solve(const Vector& r, Vector& x, double reduction) {
  const double size = norm(comm_, read_values(r));
  if (size == 0) return Kokkos::deep_copy(write_values(x), 0.0), true;
  if (means_ == Means::points) {
    if (solve_by_multigrid(r, x, reduction)) return true;
    means_ = Means::lines;
  }
  if (means_ == Means::lines) {
    if (solve_by_multigrid(r, x, reduction)) return setbacks_ = std::max(setbacks_ - 1, 0), true;
    if (++setbacks_ == most_setbacks) means_ = Means::algebraic;
  }
  return solve_algebraically(r, x, reduction);
}

bool StencilSolver::solve_by_multigrid(const Vector& r, Vector& x, double reduction) {
  const FlushToZero flush;
  multigrid_.update(means_ == Means::lines);
  const double size = norm(comm_, read_values(r));
  const int allowed = static_cast<int>(16 - 8 * std::log10(reduction));
  const LinearResult result =
      krylov_.solve([&](const Values& residual, const Values& direction,
                        const Values& image) { multigrid_.search(residual, direction, image); },
                    read_values(r), write_values(x), size, reduction * size, allowed);
  iterations_ += result.iterations;
  return result.converged;
}

bool StencilSolver::solve_algebraically(const Vector& r, Vector& x, double reduction) {
  if (!algebraic_) {
    sides_ = matrix_of_sides(map_of(r), strip_);
    sparse_ = copy_values(*sides_);
    diagonal_ = zeros<double>("diagonal", strip_.size());
    algebraic_.emplace(sparse_, false, options_);
  }
  copy_entries(matrix_, strip_.slab(), read_rows(*sides_), write_rows(*sparse_), diagonal_);
  algebraic_->update(diagonal_);
  const bool solved = algebraic_->solve(r, x, reduction);
  iterations_ += algebraic_->take_iterations();
  return solved;
}

}  // namespace ampotis::detail::stencil
