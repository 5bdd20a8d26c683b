#include <ampotis/models/aquifer/slow_flow.hpp>
#include <ampotis/models/aquifer/upwind_balance.hpp>

namespace ampotis::detail::aquifer {
namespace {

// A mode that decays by exp(-z) in a period has 1 / (1 - exp(-z)) times its change still to go.
// A step of h periods gives 1 / (1 / h + z), and 1 + 1 / z - 1.6 / (3.2 + z) is right to 3%.
constexpr double short_horizon = 1 / 3.2;
constexpr double short_weight = -1.6;

/// The peaks decide where ponds spill. A cell that ran short forgets what it held, like a dry one.
void choose_base(const PeriodRecord& period, const Values& base) {
  for_each(
      "base of the slow flow", static_cast<Index>(base.size()),
      KOKKOS_LAMBDA(Index i) { base(i) = period.shortfall(i) > 0 ? 0 : period.peak(i); });
}

Values water_gained(const Ground& ground, const ConstValues& start, const ConstValues& end) {
  const ConstValues porosity = ground.porosity;
  Values gain = uninitialised<double>("water gained", ground.mesh.size());
  for_each(
      "water gained", ground.mesh.size(),
      KOKKOS_LAMBDA(Index i) { gain(i) = porosity(i) * (end(i) - start(i)); });
  return gain;
}

using GroupSum = std::function<void(const Values&)>;

template <class Groups>
GroupSum sum_over(Groups groups) {
  return [groups = std::move(groups)](const Values& values) { groups.sum(values); };
}

Values water_held(const Ground& ground, const GroupSum& sum, const ConstValues& thickness) {
  const ConstValues porosity = ground.porosity;
  Values held = uninitialised<double>("water held", ground.mesh.size());
  for_each(
      "water held", ground.mesh.size(),
      KOKKOS_LAMBDA(Index i) { held(i) = porosity(i) * thickness(i); });
  sum(held);
  return held;
}

/// A group of cells is in balance if it has no outlet up to the thickness `reach`, and its gain is
/// within the tolerance. Gives each cell its group's gain over its water then, and infinity if not.
Values gain_if_balanced(const Ground& ground, const GroupSum& sum, const PeriodRecord& period,
                        const ConstValues& reach, const ConstValues& gain) {
  const Index count = ground.mesh.size();
  const ConstValues edge = ground.level_conductance, held = water_held(ground, sum, period.peak);
  const Array<int> offsets = ground.level_offsets;
  Values net = uninitialised<double>("net gain", count);
  const Values outlets = uninitialised<double>("outlets", count);
  for_each(
      "gains and outlets", count, KOKKOS_LAMBDA(Index i) {
        net(i) = gain(i);
        outlets(i) = period.shortfall(i);
        for (int f = offsets(i); f < offsets(i + 1); ++f) {
          if (reach(i) > thinnest_film) outlets(i) += edge(f);
        }
      });
  sum(net);
  sum(outlets);
  const double tolerance = ground.options.periodic.tolerance;
  for_each(
      "find balanced groups", count, KOKKOS_LAMBDA(Index i) {
        net(i) =
            outlets(i) == 0 && fabs(net(i)) < tolerance * held(i) ? net(i) / held(i) : HUGE_VAL;
      });
  return net;
}

/// What a pond in balance gains is the steps' rounding, which must not be extrapolated.
void balance_ponds(const Ground& ground, const GroupSum& sum, const PeriodRecord& period,
                   const Values& gain) {
  const ConstValues share = gain_if_balanced(ground, sum, period, period.peak, gain);
  const ConstValues porosity = ground.porosity;
  for_each(
      "balance ponds", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        if (share(i) < HUGE_VAL) gain(i) -= share(i) * porosity(i) * period.peak(i);
      });
}

/// The long step makes water where its sinks run dry. Groups in balance get back the volume that
/// they have in `end`.
void restore_volumes(const Ground& ground, const GroupSum& sum, const ConstValues& balanced,
                     const ConstValues& end, const Values& corrected) {
  const ConstValues due = water_held(ground, sum, end), held = water_held(ground, sum, corrected);
  for_each(
      "restore volumes", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        if (balanced(i) < HUGE_VAL && held(i) > 0) corrected(i) *= due(i) / held(i);
      });
}

void take_larger(const ConstValues& a, const ConstValues& b, const Values& larger) {
  for_each(
      "larger thickness", static_cast<Index>(larger.size()),
      KOKKOS_LAMBDA(Index i) { larger(i) = fmax(a(i), b(i)); });
}

/// The sources that hold `base` steady, and on top of them the gain.
void fill_slow_sources(const Ground& ground, const PeriodRecord& period, const ConstValues& base,
                       const ConstValues& gain, const Values& sources) {
  const double length = *ground.options.time.period;
  const Values nothing = zeros<double>("no storage", ground.mesh.size());
  const UpwindStep flow{read_rows(*ground.faces), ground.bed,        nothing, ground.level_offsets,
                        ground.level_conductance, period.level_peak, nothing, 1};
  for_each(
      "sources of the slow flow", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        sources(i) =
            flow.balance(i, base(i), base).excess + (gain(i) - period.shortfall(i)) / length;
      });
}

}  // namespace

SlowFlow::SlowFlow(const Ground& ground, Ponds& ponds)
    : ground_(ground),
      ponds_(ponds),
      scheme_(make_upwind_scheme(ground)),
      forcing_(ground),
      base_(make_vector(ground.mesh.map())),
      answer_(make_vector(ground.mesh.map())) {
  forcing_.spread = zeros<double>("sources of the slow flow", ground.mesh.size());
  forcing_.wells = zeros<double>("no wells", ground.mesh.size());
}

bool SlowFlow::follow(double periods) {
  Kokkos::deep_copy(write_values(*answer_), read_values(*base_));
  const double dt = periods * *ground_.options.time.period;
  if (!scheme_->solve(forcing_, dt, *base_, *answer_).report.converged) return false;
  combine(write_values(*answer_), 1, read_values(*answer_), -1, read_values(*base_));
  return true;
}

bool SlowFlow::correct(const PeriodRecord& period, const ConstValues& start, const Values& end) {
  const Values gain = water_gained(ground_, start, end);
  Kokkos::deep_copy(write_values(*base_), period.peak);
  balance_ponds(ground_, sum_over(ponds_.joined_at(*base_)), period, gain);
  choose_base(period, write_values(*base_));
  forcing_.level_depth = period.level_peak;
  ColumnImport import(ground_.faces);
  fill_slow_sources(ground_, period, import(*base_), gain, forcing_.spread);

  if (!follow(short_horizon)) return false;
  const Values nearer = uninitialised<double>("end, less the short step", ground_.mesh.size());
  combine(nearer, 1, end, short_weight, read_values(*answer_));
  // A longer step than it takes to settle would only magnify the rounding in closed ponds.
  const double settling = ground_.crossing_length(period.peak, period.level_peak) /
                          (ground_.least_conductivity * *ground_.options.time.period);
  double horizon = std::clamp(10 * settling, 1e3, 1e6);
  while (!follow(horizon)) {
    horizon /= 30;
    if (horizon < 3) return false;
  }
  combine(write_values(*answer_), 1, read_values(*answer_), 1, nearer);
  ponds_.clip(*answer_);

  take_larger(period.peak, read_values(*answer_), write_values(*base_));
  for (const GroupSum& sum : {sum_over(ponds_.joined_at(*base_)), sum_over(ponds_.parts())}) {
    restore_volumes(ground_, sum, gain_if_balanced(ground_, sum, period, read_values(*base_), gain),
                    end, write_values(*answer_));
  }
  Kokkos::deep_copy(end, read_values(*answer_));
  return true;
}

}  // namespace ampotis::detail::aquifer
