#include <ampotis/complementarity/detail/cavitation/matrix_system.hpp>
#include <cfloat>

namespace ampotis::detail::cavitation {
namespace {

constexpr int most_multigrid_iterations = 150;

/// `rows`, with zeros wherever only `other` has an entry.
HostRows padded_with(const HostRows& rows, const HostRows& other) {
  HostRows both;
  for (std::size_t i = 0; i + 1 < rows.offsets.size(); ++i) {
    for (auto k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      both.add(rows.columns[k], rows.values[k]);
    }
    for (auto k = other.offsets[i]; k < other.offsets[i + 1]; ++k) both.add(other.columns[k], 0);
    both.end_row();
  }
  return both;
}

void measure_columns(const Matrix& matrix, double if_empty, const Values& sizes) {
  const auto transposed = transpose(matrix);
  const auto columns = read_rows(*transposed);
  for_each(
      "column sizes", columns.rows, KOKKOS_LAMBDA(Index j) {
        double sum = 0;
        for (auto k = columns.offsets(j); k < columns.offsets(j + 1); ++k) {
          sum += fabs(columns.values(k));
        }
        sizes(j) = sum == 0 ? if_empty : sum;
      });
}

LinearSettings linear_settings(const CavitationOptions& options) {
  using Choice = CavitationOptions::LinearSolver;
  LinearSettings settings;
  settings.symmetric = false;
  settings.krylov = Krylov::none;
  settings.preconditioning = Preconditioning::direct;
  if (options.linear_solver == Choice::gmres || options.linear_solver == Choice::bicgstab) {
    const bool ilu = options.preconditioner == CavitationOptions::Preconditioner::ilu;
    settings.krylov = options.linear_solver == Choice::gmres ? Krylov::gmres : Krylov::bicgstab;
    settings.preconditioning = ilu ? Preconditioning::ilu : Preconditioning::multigrid;
    settings.maximum_iterations = ilu ? 10000 : most_multigrid_iterations;
  }
  settings.belos = options.belos;
  settings.ifpack2 = options.ifpack2;
  settings.muelu = options.muelu;
  return settings;
}

void combine_columns(const Matrix& a, const ConstValues& u, const Matrix& b, const ConstValues& v,
                     Matrix& result) {
  const auto rows_a = read_rows(a), rows_b = read_rows(b);
  const Values values = write_rows(result).values;
  for_each(
      "reduced matrix", static_cast<Index>(values.size()), KOKKOS_LAMBDA(Index k) {
        const int j = rows_a.columns(k);
        values(k) = rows_a.values(k) * u(j) - rows_b.values(k) * v(j);
      });
}

}  // namespace

HostRows host_rows(const Matrix& matrix) {
  const auto device = read_rows(matrix);
  const auto column_map = column_map_of(matrix);
  HostRows rows;
  if (device.rows == 0) return rows;
  rows.offsets = to_host(device.offsets);
  rows.values = to_host(device.values);
  for (const int column : to_host(device.columns)) {
    rows.columns.push_back(global_index(*column_map, column));
  }
  return rows;
}

MatrixSystem::MatrixSystem(const Teuchos::RCP<const Map>& map, const HostRows& a, const HostRows& b,
                           const CavitationOptions& options)
    : System(communicator_of(*map), local_count(*map)),
      a_(make_matrix(map, padded_with(a, b))),
      b_(make_matrix(map, padded_with(b, a))),
      reduced_(copy_values(*a_)),
      first_(make_vector(map)),
      second_(make_vector(map)),
      import_p_(a_),
      import_r_(a_),
      options_(options),
      solver_(linear_settings(options)) {
  measure_columns(*a_, 1, size_a);
  measure_columns(*b_, 0, size_b);
}

std::optional<double> MatrixSystem::worst_row(const Pair& x, const ConstValues& f) {
  const auto columns = by_columns(x);
  const ConstValues p = columns.first, r = columns.second, right = c;
  const auto a = read_rows(*a_), b = read_rows(*b_);
  const Values terms = uninitialised<double>("terms of the rows", size());
  const double largest = comm.max(local_max(
      "terms of the rows", size(), KOKKOS_LAMBDA(Index i, double& top) {
        terms(i) = fabs(right(i));
        for (auto k = a.offsets(i); k < a.offsets(i + 1); ++k)
          terms(i) += fabs(a.values(k) * p(a.columns(k))) + fabs(b.values(k) * r(a.columns(k)));
        top = fmax(top, terms(i));
      }));
  return std::max(0.0, comm.max(local_max(
                           "worst row", size(), KOKKOS_LAMBDA(Index i, double& worst) {
                             const double beyond =
                                 fabs(f(i)) - DBL_EPSILON * (largest + 2 * terms(i));
                             if (beyond > 0) worst = fmax(worst, beyond / terms(i));
                           })));
}

std::pair<ConstValues, ConstValues> MatrixSystem::by_columns(const Pair& x) {
  Kokkos::deep_copy(write_values(*first_), x.p);
  Kokkos::deep_copy(write_values(*second_), x.r);
  return {import_p_(*first_), import_r_(*second_)};
}

void MatrixSystem::multiply(const Pair& x, const Values& y) {
  const auto columns = by_columns(x);
  const ConstValues p = columns.first, r = columns.second;
  const auto a = read_rows(*a_), b = read_rows(*b_);
  for_each(
      "A p + B r", size(), KOKKOS_LAMBDA(Index i) { y(i) = a.times(i, p) + b.times(i, r); });
}

LinearResult MatrixSystem::solve(const Pair& weights, const ConstValues& right, double reduction,
                                 const Values& z) {
  {
    const auto [u, v] = by_columns(weights);
    combine_columns(*a_, u, *b_, v, *reduced_);
  }
  LinearResult result = solve_reduced(right, reduction);
  // Aggregates and sweeps stop at a rank's edge, so multigrid fails where the flow keeps crossing
  // one. ILU only slows down.
  using Preconditioner = CavitationOptions::Preconditioner;
  if (!result.converged && (!usable(result) || result.iterations >= most_multigrid_iterations) &&
      linear_settings(options_).preconditioning == Preconditioning::multigrid) {
    options_.preconditioner = Preconditioner::ilu;
    solver_ = LinearSolver(linear_settings(options_));
    const int wasted = result.iterations;
    result = solve_reduced(right, reduction);
    result.iterations += wasted;
  }
  Kokkos::deep_copy(z, read_values(*second_));
  return result;
}

LinearResult MatrixSystem::solve_reduced(const ConstValues& right, double reduction) {
  Kokkos::deep_copy(write_values(*first_), right);
  Kokkos::deep_copy(write_values(*second_), 0.0);
  if (!solver_.set_matrix(reduced_)) return {};
  return solver_.solve(*first_, *second_, {reduction, 0});
}

}  // namespace ampotis::detail::cavitation
