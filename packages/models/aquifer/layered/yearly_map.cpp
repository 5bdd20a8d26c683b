#include <ampotis/models/aquifer/layered/yearly_map.hpp>
#include <ampotis/models/common/newton_options.hpp>

namespace ampotis::detail::aquifer {
namespace {

void add_to_means(LayeredStep step, const Values& heads, double share,
                  const stencil::Stencil& flows, const Values& storage) {
  const double length = 1 / step.per_second;
  step.per_second = 0;
  for_each(
      "mean Jacobian", step.cells.strip.size(), KOKKOS_LAMBDA(Index i) {
        const Index p = i + step.cells.strip.slab();
        if (!step.cells.is_free(p)) {
          flows.diagonal(p) = HUGE_VAL;
          return;
        }
        const LayeredBalance cell = step.balance(p, heads(p), heads);
        const Stored stored = step.cells.stored(p, heads(p));
        flows.diagonal(p) += length * cell.slope;
        for (int side = 0; side < flows.sides; ++side)
          flows.pull[side](p) += length * cell.pull[side];
        storage(i) += share * (stored.elastic.slope + stored.drainable.slope);
      });
}

/// A little of the storage stays, for water that has no way out, and as much more as keeps the
/// answer within `reach`.
void pose_slow_flow(const LayeredCells& cells, const ConstValues& storage, const ConstValues& start,
                    const ConstValues& end, double reach, const Values& diagonal,
                    const Values& gain) {
  const Index slab = cells.strip.slab();
  for_each(
      "slow flow", static_cast<Index>(gain.size()), KOKKOS_LAMBDA(Index i) {
        // True volumes, so that those of a closed basin cancel.
        const Stored now = cells.stored(i + slab, end(i)), old = cells.stored(i + slab, start(i));
        const double gained =
            (now.elastic.value - old.elastic.value) + (now.drainable.value - old.drainable.value);
        const double sum = diagonal(i + slab) + 1e-4 * storage(i) + fabs(gained) / reach;
        diagonal(i + slab) = sum > 0 ? sum : HUGE_VAL;
        gain(i) = sum > 0 && sum <= DBL_MAX ? gained : 0;
      });
}

}  // namespace

YearlyMap::YearlyMap(const Strata& strata, HeadSolver& solver, const std::vector<FlowStep>& steps)
    : strata_(strata), solver_(solver), steps_(steps) {}

SolveReport YearlyMap::advance(const Vector& start, Vector& end) {
  flows_ = stencil::Stencil(strata_.strip());
  storage_ = zeros<double>("mean storage", strata_.strip().size());
  Kokkos::deep_copy(write_values(end), read_values(start));
  const double period = steps_.back().end - steps_.front().begin;
  SolveReport report;
  for (const FlowStep& step : steps_) {
    add_step(report, solver_.advance(step, end));
    if (!report.converged) break;
    add_to_means(solver_.step(), solver_.heads(), (step.end - step.begin) / period, flows_,
                 storage_);
  }
  return report;
}

bool YearlyMap::correct(const Vector& start, Vector& end) {
  const stencil::Stencil& matrix = solver_.linear().matrix();
  Kokkos::deep_copy(matrix.diagonal, flows_.diagonal);
  for (int side = 0; side < matrix.sides; ++side)
    Kokkos::deep_copy(matrix.pull[side], flows_.pull[side]);
  const Teuchos::RCP<Vector> gain = make_vector(map_of(end)), rise = make_vector(map_of(end));
  pose_slow_flow(strata_.cells(), storage_, read_values(start), read_values(end), solver_.relief(),
                 matrix.diagonal, write_values(*gain));
  if (!solver_.linear().solve(*gain, *rise, 1e-6)) return false;
  combine(write_values(end), 1, read_values(end), 1, read_values(*rise));
  return true;
}

}  // namespace ampotis::detail::aquifer
