#include <ampotis/complementarity/detail/cavitation/matrix_system.hpp>
#include <ampotis/complementarity/detail/cavitation/stencil_system.hpp>

namespace ampotis::detail::cavitation {
namespace {

constexpr int cycles_to_restart = 16;
constexpr int most_line_cycles = 96;

/// The places of point i of line j, and of its neighbours on the line, in a padded array.
struct Neighbours {
  Index west, at, east;
};

KOKKOS_INLINE_FUNCTION Neighbours neighbours(int i, int j, int length) {
  const Index start = Index{j + 1} * length;
  return {start + before(i, length), start + i, start + after(i, length)};
}

void reduce_stencil(const Lines& lines, const Array<StencilRow>& rows, const Pair& padded_weights,
                    const NinePoint& m) {
  const int n = lines.length();
  const Values u = padded_weights.p, v = padded_weights.r;
  for_each_2d(
      "reduced stencil", n, lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const auto [west, at, east] = neighbours(i, j, n);
        const StencilRow& row = rows(at - n);
        m.own(at) = {row.a.west * u(west) - row.b.west * v(west),
                     row.a.centre * u(at) - row.b.centre * v(at),
                     row.a.east * u(east) - row.b.east * v(east)};
        m.south(at).centre = row.a_south * u(at - n);
        m.north(at).centre = row.a_north * u(at + n);
      });
}

}  // namespace

StencilSystem::StencilSystem(const Lines& layout, CavitationOptions options)
    : System(layout.comm(), layout.size()),
      lines(layout),
      rows(uninitialised<StencilRow>("stencil", layout.size())),
      options_(std::move(options)),
      padded_(zero_pair("padded copy", layout.padded_size())),
      krylov_(comm, cycles_to_restart) {}

void StencilSystem::rows_changed() {
  matrices_.reset();
  const Array<StencilRow> stencil = rows;
  const Values a = size_a, b = size_b;
  for_each(
      "column sizes", size(), KOKKOS_LAMBDA(Index i) {
        a(i) = 2 * fabs(stencil(i).a.centre);
        b(i) = 2 * fabs(stencil(i).b.centre);
      });
}

void StencilSystem::pad(const Pair& x) {
  Kokkos::deep_copy(lines.owned(padded_.p), x.p);
  Kokkos::deep_copy(lines.owned(padded_.r), x.r);
  lines.exchange(padded_.p);
}

void StencilSystem::multiply(const Pair& x, const Values& y) {
  pad(x);
  const int n = lines.length();
  const Array<StencilRow> stencil = rows;
  const Values p = padded_.p, r = padded_.r;
  for_each_2d(
      "A p + B r", n, lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const auto [west, at, east] = neighbours(i, j, n);
        const StencilRow& row = stencil(at - n);
        y(at - n) = row.a.west * p(west) + row.a.centre * p(at) + row.a.east * p(east) +
                    row.a_south * p(at - n) + row.a_north * p(at + n) + row.b.west * r(west) +
                    row.b.centre * r(at) + row.b.east * r(east);
      });
}

void StencilSystem::keep_regular(const Array<bool>& full) const {
  if (stores) return;
  const int n = lines.length();
  const Values width = size_b;
  for_each(
      "keep a full point on each line", lines.count(), KOKKOS_LAMBDA(Index j) {
        Index narrowest = j * n;
        for (Index at = j * n; at < (j + 1) * n; ++at) {
          if (full(at)) return;
          if (width(at) < width(narrowest)) narrowest = at;
        }
        full(narrowest) = true;
      });
}

LinearResult StencilSystem::solve(const Pair& weights, const ConstValues& right, double reduction,
                                  const Values& z) {
  if (options_.linear_solver != CavitationOptions::LinearSolver::automatic) {
    return as_matrices().solve(weights, right, reduction, z);
  }
  const LinearResult first = solve_by_multigrid(weights, right, reduction, z);
  if (usable(first)) return first;
  LinearResult second = as_matrices().solve(weights, right, reduction, z);
  second.iterations += first.iterations;
  return second;
}

LinearResult StencilSystem::solve_by_multigrid(const Pair& weights, const ConstValues& right,
                                               double reduction, const Values& z) {
  if (!multigrid_) multigrid_.emplace(lines);
  pad(weights);
  reduce_stencil(lines, rows, padded_, multigrid_->matrix());
  multigrid_->set_up();
  const auto search = [&](const Values& defect, const Values& direction, const Values& image) {
    multigrid_->apply(defect, direction, image);
  };
  const double size = norm(comm, right);
  return krylov_.solve(search, right, z, size, reduction * size, most_line_cycles);
}

System& StencilSystem::as_matrices() {
  if (matrices_) return *matrices_;
  const int n = lines.length();
  HostRows a, b;
  long long at = Index{lines.first()} * n;
  for (const StencilRow& row : to_host(rows)) {
    const auto add = [](HostRows& matrix, long long column, double value) {
      if (value != 0) matrix.add(column, value);
    };
    const int i = static_cast<int>(at % n);
    for (const auto& [matrix, triple] : {std::pair{&a, row.a}, std::pair{&b, row.b}}) {
      add(*matrix, at - i + before(i, n), triple.west);
      add(*matrix, at, triple.centre);
      add(*matrix, at - i + after(i, n), triple.east);
    }
    add(a, at - n, row.a_south);
    add(a, at + n, row.a_north);
    a.end_row();
    b.end_row();
    ++at;
  }
  matrices_ = std::make_unique<MatrixSystem>(make_map(comm, size()), a, b, options_);
  return *matrices_;
}

}  // namespace ampotis::detail::cavitation
