#include <ampotis/models/aquifer/period_record.hpp>
#include <ampotis/models/aquifer/upwind_balance.hpp>

namespace ampotis::detail::aquifer {

PeriodRecord::PeriodRecord(const Ground& ground)
    : level_peak(zeros<double>("level peak", static_cast<Index>(ground.level_faces.size()))) {
  for (Values* values : {&peak, &margin, &shortfall, &relief_by_inflow, &relief_by_storage}) {
    *values = zeros<double>("record of a period", ground.mesh.size());
  }
}

void PeriodRecord::clear() const {
  for (const Values& values : {peak, shortfall, relief_by_inflow, relief_by_storage, level_peak}) {
    Kokkos::deep_copy(values, 0.0);
  }
  Kokkos::deep_copy(margin, HUGE_VAL);
}

void PeriodRecord::add(const Ground& ground, const Forcing& forcing, const Step& step,
                       const ConstValues& before, const Vector& after) const {
  const PeriodRecord record = *this;
  ColumnImport import(ground.faces);
  const ConstValues thickness = import(after), bed = ground.bed, porosity = ground.porosity;
  const ConstValues asked = step.asked, lacking = step.shortfall, depth = forcing.level_depth;
  const DeviceRows<const double> faces = read_rows(*ground.faces);
  const double dt = step.length;
  for_each(
      "record a step", faces.rows, KOKKOS_LAMBDA(Index i) {
        record.peak(i) = fmax(record.peak(i), thickness(i));
        if (asked(i) < 0) record.margin(i) = fmin(record.margin(i), thickness(i));
        if (!(lacking(i) > 0)) return;
        record.shortfall(i) += lacking(i);
        if (before(i) > thinnest_film) record.relief_by_storage(i) += porosity(i);
        for (std::size_t k = faces.offsets(i); k < faces.offsets(i + 1); ++k) {
          const int j = faces.columns(k);
          record.relief_by_inflow(i) -=
              dt * faces.values(k) *
              upwind_flow(thickness(i), thickness(j), bed(j) - bed(i)).by_there;
        }
      });
  for_each(
      "record the levels", static_cast<Index>(depth.size()),
      KOKKOS_LAMBDA(Index f) { record.level_peak(f) = fmax(record.level_peak(f), depth(f)); });
}

}  // namespace ampotis::detail::aquifer
