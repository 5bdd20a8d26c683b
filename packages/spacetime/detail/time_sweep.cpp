#include <ampotis/spacetime/detail/time_sweep.hpp>
#include <ampotis/spacetime/detail/time_transform.hpp>

namespace ampotis::detail {
namespace {

// Levels that are close in phase share their factors.
constexpr int most_level_solvers = 24;

/// Turns the last level's solution into the next one's right-hand side.
void begin_step(const Array<Complex>& level, const Array<int>& slots, const ConstValues& mass,
                double rate, const double* x) {
  for_each(
      "time sweep: gather", static_cast<Index>(slots.size()),
      KOKKOS_LAMBDA(Index k) { level(k) = x[slots(k)] + rate * mass(slots(k)) * level(k).real(); });
}

void end_step(const Array<Complex>& level, const Array<int>& slots, double* y) {
  for_each(
      "time sweep: scatter", static_cast<Index>(slots.size()),
      KOKKOS_LAMBDA(Index k) { y[slots(k)] = level(k).real(); });
}

}  // namespace

TimeSweep::TimeSweep(PeriodicSystem& system)
    : layout_(system.layout()),
      rate_(layout_.levels().count / layout_.levels().period),
      levels_per_solver_((layout_.levels().count + most_level_solvers - 1) / most_level_solvers),
      mass_(system.mass()),
      slots_(to_device("unknown slots", slots_with_mass(to_host(mass_)))),
      level_(uninitialised<Complex>("swept level", static_cast<Index>(slots_.size()))) {
  for (int first = 0; first < layout_.local_levels(); first += levels_per_solver_) {
    const int end = std::min(first + levels_per_solver_, layout_.local_levels());
    solvers_.push_back(system.level_solver((first + end) / 2, rate_));
  }
}

double TimeSweep::bytes(int levels, double unknowns) {
  return std::min(levels, most_level_solvers) * 35 * unknowns * std::log2(unknowns + 2);
}

void TimeSweep::apply(const ConstValues& x, const Values& y) const {
  Kokkos::deep_copy(y, 0.0);
  Kokkos::deep_copy(level_, Complex());
  for (int level = 0; level < layout_.local_levels(); ++level) {
    const Index first = Index{level} * layout_.width();
    begin_step(level_, slots_, mass_, rate_, x.data() + first);
    solvers_[level / levels_per_solver_]->solve(level_);
    end_step(level_, slots_, y.data() + first);
  }
}

}  // namespace ampotis::detail
