#include <ampotis/complementarity/detail/piecewise_linear/system.hpp>

namespace ampotis::detail::piecewise_linear {
namespace {

Array<bool> find_closed(const Pools& pools, const ConstValues& leak) {
  const auto count = static_cast<Index>(leak.size());
  const Values total = uninitialised<double>("pool leak", count);
  for_each(
      "measure leaks", count, KOKKOS_LAMBDA(Index i) { total(i) = fabs(leak(i)); });
  pools.sum(total);
  Array<bool> closed = uninitialised<bool>("closed pools", count);
  for_each(
      "mark closed pools", count, KOKKOS_LAMBDA(Index i) { closed(i) = total(i) == 0; });
  return closed;
}

}  // namespace

Balances::Balances(const System& system)
    : pools(system.matrix),
      weight(uninitialised<double>("balance weights", static_cast<Index>(system.leak.size()))),
      closed(find_closed(pools, system.leak)) {
  Kokkos::deep_copy(weight, 1.0);
}

m_matrix::Imbalance find_defect(const System& system, const Pattern& pattern, const ConstValues& x,
                                const ConstValues& b, const Values& f) {
  const DeviceRows<const double> rows = read_rows(*system.matrix);
  const ConstValues leak = system.leak, capacity = system.capacity, z = system.datum;
  const double row_tolerance = system.row_tolerance;
  const bool own_signs = pattern.size() == 0;
  return local_sum<m_matrix::Imbalance>(
      "piecewise-linear defect", rows.rows, KOKKOS_LAMBDA(Index i, m_matrix::Imbalance & sums) {
        const double stored = (own_signs ? x(i) > 0 : pattern(i)) ? capacity(i) * x(i) : 0;
        double outflow = leak(i) * x(i), others = capacity(i);
        double terms = fabs(stored) + fabs(outflow) + fabs(b(i));
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          const int j = rows.columns(k);
          if (j == i) continue;
          outflow += rows.values(k) * ((x(j) - x(i)) + (z(j) - z(i)));
          terms -= rows.values(k) * (fabs(x(j)) + fabs(x(i)));
          others -= rows.values(k);
        }
        f(i) = b(i) - stored - outflow;
        const double weight = m_matrix::penalty_weight(leak(i), others);
        sums.add(weight * f(i), weight * terms, weight * (fabs(stored) + fabs(b(i))),
                 row_tolerance);
      });
}

void fill_diagonal(const System& system, const Pattern& pattern, const Values& diagonal) {
  const DeviceRows<const double> rows = read_rows(*system.matrix);
  const ConstValues leak = system.leak, capacity = system.capacity;
  for_each(
      "piecewise-linear diagonal", rows.rows, KOKKOS_LAMBDA(Index i) {
        double sum = leak(i);
        for (std::size_t k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          if (rows.columns(k) != i) sum -= rows.values(k);
        }
        diagonal(i) = sum + (pattern(i) ? capacity(i) : 0);
      });
}

void restore_balances(const System& system, const Balances& balances, const Pattern& pattern,
                      const Values& defect, const Values& scratch, const Values& x) {
  const ConstValues leak = system.leak, capacity = system.capacity, v = balances.weight;
  const Array<bool> closed = balances.closed;
  const auto count = static_cast<Index>(x.size());
  for_each(
      "weigh defects", count, KOKKOS_LAMBDA(Index i) {
        defect(i) *= v(i);
        scratch(i) = v(i) * v(i) * ((pattern(i) ? capacity(i) : 0) + (closed(i) ? 0 : leak(i)));
      });
  balances.pools.sum(defect);
  balances.pools.sum(scratch);
  for_each(
      "restore pool balances", count, KOKKOS_LAMBDA(Index i) {
        if (scratch(i) > 0) x(i) += v(i) * defect(i) / scratch(i);
      });
}

void start_pattern(const Balances& balances, const ConstValues& x, const Values& scratch,
                   const Pattern& pattern) {
  const Array<bool> closed = balances.closed;
  const auto count = static_cast<Index>(x.size());
  for_each(
      "mark wet unknowns", count, KOKKOS_LAMBDA(Index i) { scratch(i) = x(i) > 0 ? 1 : 0; });
  balances.pools.sum(scratch);
  for_each(
      "start sign pattern", count,
      KOKKOS_LAMBDA(Index i) { pattern(i) = x(i) > 0 || (closed(i) && scratch(i) == 0); });
}

double next_pattern(const System& system, const Balances& balances, const Pattern& pattern,
                    const ConstValues& x, double noise, const Values& scratch,
                    const Pattern& next) {
  const ConstValues capacity = system.capacity;
  const Array<bool> closed = balances.closed;
  const auto count = static_cast<Index>(x.size());
  for_each(
      "next sign pattern", count, KOKKOS_LAMBDA(Index i) {
        next(i) = capacity(i) * x(i) > (pattern(i) ? 0 : noise);
        scratch(i) = next(i) ? 1 : 0;
      });
  balances.pools.sum(scratch);
  return local_sum(
      "Hamming distance", count, KOKKOS_LAMBDA(Index i, double& distance) {
        if (closed(i) && scratch(i) == 0) next(i) = pattern(i);
        distance += next(i) == pattern(i) ? 0 : 1;
      });
}

Values closed_balances(const Balances& balances, const ConstValues& b, double reference) {
  const ConstValues v = balances.weight;
  const Array<bool> closed = balances.closed;
  const auto count = static_cast<Index>(b.size());
  Values net = uninitialised<double>("pool balance", count);
  const Values gross = uninitialised<double>("pool turnover", count);
  for_each(
      "weigh supplies", count, KOKKOS_LAMBDA(Index i) {
        net(i) = v(i) * b(i);
        gross(i) = fabs(net(i));
      });
  balances.pools.sum(net);
  balances.pools.sum(gross);
  for_each(
      "round pool balances", count, KOKKOS_LAMBDA(Index i) {
        if (fabs(net(i)) <= 1e-13 * (gross(i) + reference)) net(i) = 0;
        if (!closed(i)) net(i) = 1;
      });
  return net;
}

}  // namespace ampotis::detail::piecewise_linear
