#include <ampotis/models/aquifer/slow_flow.hpp>
#include <ampotis/models/aquifer/upwind_balance.hpp>

namespace ampotis::detail::aquifer {
namespace {

// A mode that decays by exp(-z) in a period has 1 / (1 - exp(-z)) times its change still to go.
// A step of h periods gives 1 / (1 / h + z), and 1 + 1 / z - 1.6 / (3.2 + z) is right to 3%.
constexpr double short_horizon = 1 / 3.2;
constexpr double short_weight = -1.6;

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

/// A closed part in balance gains water only while its sinks fall short, and so fills no further
/// than until they just do not. Takes back what extrapolation has added beyond that.
void take_back_excess(const Ground& ground, const Parts& parts, const PeriodRecord& period,
                      const ConstValues& balanced, const ConstValues& first,
                      const Values& corrected) {
  const Index count = ground.mesh.size();
  const GroupSum sum = sum_over(parts);
  const ConstValues closed = parts.closed();
  const Values wet = uninitialised<double>("wet cells", count);
  for_each(
      "mark wet cells", count,
      KOKKOS_LAMBDA(Index i) { wet(i) = corrected(i) > thinnest_film ? 1 : 0; });
  const ConstValues yield = water_held(ground, sum, wet), began = water_held(ground, sum, first);
  const ConstValues held = water_held(ground, sum, corrected);
  const Values fall = uninitialised<double>("fall to the first volume", count);
  const double margin = -ground.mesh.comm().max(local_max(
      "least margin", count, KOKKOS_LAMBDA(Index i, double& top) {
        const bool has_gained =
            closed(i) != 0 && balanced(i) < HUGE_VAL && held(i) > (1 + 1e-9) * began(i);
        fall(i) = has_gained && yield(i) > 0 ? (held(i) - began(i)) / yield(i) : 0;
        if (fall(i) > 0) top = fmax(top, -period.margin(i));
      }));
  for_each(
      "take back the excess", count,
      KOKKOS_LAMBDA(Index i) { corrected(i) = fmax(0.0, corrected(i) - fmin(fall(i), margin)); });
}

/// Fills the sources that hold the peaks steady, with the gain on top, and the storage over so many
/// periods. Sinks that fell short take more as the water rises, which acts as further storage,
/// until they are `sated`. Those of a cell that was never wet are left to the scheme.
void fill_slow_terms(const Ground& ground, const PeriodRecord& period, const ConstValues& peak,
                     const ConstValues& gain, const ConstValues& sated, double periods,
                     const Values& sources, const Values& storage) {
  const double length = *ground.options.time.period;
  const ConstValues porosity = ground.porosity;
  const Values nothing = zeros<double>("no storage", ground.mesh.size());
  const UpwindStep flow{read_rows(*ground.faces), ground.bed,        nothing, ground.level_offsets,
                        ground.level_conductance, period.level_peak, nothing, length};
  for_each(
      "terms of the slow flow", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        const CellBalance cell = flow.balance(i, peak(i), peak);
        const bool in_full = sated(i) != 0 || peak(i) <= thinnest_film;
        sources(i) = (cell.excess + gain(i) - (in_full ? period.shortfall(i) : 0)) / length;
        // The relief is for a rise round the cell, from which it reaches the cell through its
        // faces.
        const double inflow = period.relief_by_inflow(i);
        const double passing = inflow > 0 ? fmax(1 - inflow / cell.slope, 0.1) : 1;
        storage(i) = porosity(i) +
                     (in_full ? 0 : periods * (inflow / passing + period.relief_by_storage(i)));
      });
}

/// Marks the cells whose sinks would take more of this rise than they lacked, and counts them.
double mark_sated(const Ground& ground, const PeriodRecord& period, const ConstValues& storage,
                  const ConstValues& rise, double periods, const Values& sated) {
  const ConstValues porosity = ground.porosity;
  return ground.mesh.comm().sum(local_sum(
      "mark sated sinks", ground.mesh.size(), KOKKOS_LAMBDA(Index i, double& count) {
        if (!((storage(i) - porosity(i)) * rise(i) > periods * period.shortfall(i))) return;
        sated(i) = 1;
        count += 1;
      }));
}

}  // namespace

SlowFlow::SlowFlow(const Ground& ground, Ponds& ponds, const Vector& first)
    : ground_(ground),
      ponds_(ponds),
      first_(first),
      scheme_(make_upwind_scheme(ground)),
      forcing_(ground),
      base_(make_vector(ground.mesh.map())),
      answer_(make_vector(ground.mesh.map())) {
  forcing_.spread = zeros<double>("sources of the slow flow", ground.mesh.size());
  forcing_.wells = zeros<double>("no wells", ground.mesh.size());
}

bool SlowFlow::follow(const PeriodRecord& period, const ConstValues& gain, double periods) {
  constexpr int most_passes = 6;
  const Values sated = zeros<double>("sated sinks", ground_.mesh.size());
  const Values storage = uninitialised<double>("storage of the slow flow", ground_.mesh.size());
  forcing_.storage = storage;
  ColumnImport import(ground_.faces);
  const ConstValues peak = import(*base_);
  Kokkos::deep_copy(write_values(*answer_), 0.0);
  for (int pass = 0; pass < most_passes; ++pass) {
    fill_slow_terms(ground_, period, peak, gain, sated, periods, forcing_.spread, storage);
    combine(write_values(*answer_), 1, read_values(*answer_), 1, peak);
    const double dt = periods * *ground_.options.time.period;
    if (!scheme_->solve(forcing_, dt, *base_, *answer_).report.converged) return false;
    combine(write_values(*answer_), 1, read_values(*answer_), -1, peak);
    if (mark_sated(ground_, period, storage, read_values(*answer_), periods, sated) == 0) break;
  }
  return true;
}

bool SlowFlow::correct(const PeriodRecord& period, const ConstValues& start, const Values& end) {
  const Values gain = water_gained(ground_, start, end);
  Kokkos::deep_copy(write_values(*base_), period.peak);  // The peaks decide where ponds spill.
  balance_ponds(ground_, sum_over(ponds_.joined_at(*base_)), period, gain);
  forcing_.level_depth = period.level_peak;

  if (!follow(period, gain, short_horizon)) return false;
  const Values nearer = uninitialised<double>("end, less the short step", ground_.mesh.size());
  combine(nearer, 1, end, short_weight, read_values(*answer_));
  // A longer step than it takes to settle would only magnify the rounding in closed ponds.
  const double settling = ground_.crossing_length(period.peak, period.level_peak) /
                          (ground_.least_conductivity * *ground_.options.time.period);
  double horizon = std::clamp(10 * settling, 1e3, 1e6);
  while (!follow(period, gain, horizon)) {
    horizon /= 30;
    if (horizon < 3) return false;
  }
  combine(write_values(*answer_), 1, read_values(*answer_), 1, nearer);
  ponds_.clip(*answer_);

  take_larger(period.peak, read_values(*answer_), write_values(*base_));
  const GroupSum ponds = sum_over(ponds_.joined_at(*base_)), parts = sum_over(ponds_.parts());
  const ConstValues reach = read_values(*base_);
  const Values corrected = write_values(*answer_);
  restore_volumes(ground_, ponds, gain_if_balanced(ground_, ponds, period, reach, gain), end,
                  corrected);
  const Values balanced = gain_if_balanced(ground_, parts, period, reach, gain);
  restore_volumes(ground_, parts, balanced, end, corrected);
  take_back_excess(ground_, ponds_.parts(), period, balanced, read_values(first_), corrected);
  Kokkos::deep_copy(end, read_values(*answer_));
  return true;
}

}  // namespace ampotis::detail::aquifer
