#include <ampotis/models/shallow_water/results/stored_row.hpp>
#include <ampotis/models/shallow_water/results/wet_time.hpp>

namespace ampotis::detail::shallow_water {

WetTime::WetTime(const Basin& basin)
    : basin_(basin), shares_(zeros<double>("wet time", basin.block.slots())) {}

void WetTime::add(const ConstValues& before, const ConstValues& after, double share) const {
  double* const shares = shares_.data();
  const double* const still = basin_.coefficients.water().coefficients.depth;
  const double wet = basin_.options.wet_depth;
  for_each(
      "drying: wet time", static_cast<Index>(shares_.size()), KOKKOS_LAMBDA(Index k) {
        const double low = still[k] + fmin(before(k), after(k));
        const double high = still[k] + fmax(before(k), after(k));
        if (high > wet) shares[k] += low >= wet ? share : share * (high - wet) / (high - low);
      });
}

void WetTime::write(const FlowWriter& output, Summary& results, FieldWriter& fields) const {
  Patch patch = output.patch(to_host(shares_).data());
  double always = 0, sometimes = 0;
  const Patch areas = output.patch(to_host(basin_.coefficients.shares()).data());
  for (std::size_t k = 0; k < patch.values.size(); ++k) {
    double& share = patch.values[k];
    if (share > 1 - 1e-9) share = 1;
    always += share == 1 ? areas.values[k] : 0;
    sometimes += share > 0 && share < 1 ? areas.values[k] : 0;
  }
  fields.write({"wet_fraction", "1", "fraction of the time that is wet"}, patch);
  results["always_wet_area"] = basin_.cell_area() * basin_.ranks.space.sum(always);
  results["intertidal_area"] = basin_.cell_area() * basin_.ranks.space.sum(sometimes);
}

void WetTime::store(const FlowWriter& output, StateWriter& writer) const {
  writer.field("wet_fraction", basin_.domain.grid().cells(), output.patch(to_host(shares_).data()));
}

void WetTime::resume(const StoredRun& stored) const {
  Kokkos::deep_copy(shares_, stored_row(basin_, stored, "wet_fraction"));
}

}  // namespace ampotis::detail::shallow_water
