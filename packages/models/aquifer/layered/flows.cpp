#include <ampotis/complementarity/detail/m_matrix/imbalance.hpp>
#include <ampotis/models/aquifer/layered/flows.hpp>

namespace ampotis::detail::aquifer {
namespace {

using FlowSums = m_matrix::Imbalance;

InAndOut by_sign(const FlowSums& sums) {
  return {(sums.gross + sums.net) / 2, (sums.gross - sums.net) / 2};
}

/// `amount` counts those that draw on dry cells.
FlowSums sum_exchanges(const LayeredCells& cells, const Array<Exchange>& exchanges,
                       const Values& heads) {
  return local_sum<FlowSums>(
      "sum exchanges", static_cast<Index>(exchanges.size()),
      KOKKOS_LAMBDA(Index k, FlowSums & sums) {
        const Index p = exchanges(k).cell;
        if (!cells.is_free(p)) return;
        const double flow = cells.inflow(p, exchanges(k), heads(p)).value;
        sums.add(flow, 0, flow < 0 && cells.saturation(p, heads(p)).value <= 0 ? 1 : 0);
      });
}

FlowSums sum_fixed_flows(const LayeredCells& cells, const Array<Exchange>& fixed,
                         const Values& heads) {
  return local_sum<FlowSums>(
      "sum flows from fixed heads", static_cast<Index>(fixed.size()),
      KOKKOS_LAMBDA(Index k, FlowSums & sums) {
        const Index p = fixed(k).cell;
        for (int side = 0; side < (cells.strip.layers > 1 ? 6 : 4); ++side) {
          const Index q = p + cells.strip.offset(side);
          if (cells.is_free(q)) sums.add(cells.outflow(p, side, heads(p), heads(q)).out, 0, 0);
        }
      });
}

/// `amount` is the volume.
FlowSums sum_release(const LayeredStep& step, const Values& heads, bool elastic) {
  return local_sum<FlowSums>(
      "sum storage", step.cells.strip.size(), KOKKOS_LAMBDA(Index i, FlowSums & sums) {
        const Index p = i + step.cells.strip.slab();
        if (!step.cells.is_free(p)) return;
        const Stored now = step.cells.stored(p, heads(p)), old = step.cells.stored(p, step.old(p));
        const double volume = elastic ? now.elastic.value : now.drainable.value;
        sums.add(step.per_second * ((elastic ? old.elastic.value : old.drainable.value) - volume),
                 0, volume);
      });
}

}  // namespace

StepFlows measure_flows(const Strata& strata, const LayeredStep& step, const Values& heads) {
  StepFlows flows;
  const std::vector<int>& offsets = strata.stress_offsets();
  for (const Stress& stress : strata.aquifer().stresses) {
    const std::size_t k = flows.stresses.size();
    const Array<Exchange> own = slice(step.exchanges.all, offsets[k], offsets[k + 1] - offsets[k]);
    const FlowSums sums =
        (stress.fixes_heads ? sum_fixed_flows : sum_exchanges)(step.cells, own, heads)
            .over(strata.comm());
    flows.stresses.push_back(by_sign(sums));
    if (stress.needs_wet_cells && sums.amount > 0) flows.starved.push_back(stress.name);
  }
  for (const bool elastic : {true, false}) {
    const FlowSums sums = sum_release(step, heads, elastic).over(strata.comm());
    (elastic ? flows.elastic : flows.drainable) = by_sign(sums);
    flows.volume += sums.amount;
  }
  return flows;
}

}  // namespace ampotis::detail::aquifer
