#include <ampotis/complementarity/detail/m_matrix/checks.hpp>
#include <ampotis/models/aquifer/ponds.hpp>

namespace ampotis::detail::aquifer {
namespace {

Values closed_cells(const Ground& ground, const piecewise_linear::Pools& parts) {
  const Array<int> offsets = ground.level_offsets;
  const ConstValues edge = ground.level_conductance;
  Values marks = zeros<double>("closed parts", ground.mesh.size());
  for_each(
      "outlets", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        for (int f = offsets(i); f < offsets(i + 1); ++f) marks(i) += edge(f);
      });
  parts.sum(marks);
  for_each(
      "mark closed parts", ground.mesh.size(),
      KOKKOS_LAMBDA(Index i) { marks(i) = marks(i) == 0 ? 1 : 0; });
  return marks;
}

enum class Link { where_water_flows, between_cells_not_dry };

void link_cells(const Ground& ground, const ConstValues& thickness, Link rule, Matrix& links) {
  const DeviceRows<const double> faces = read_rows(*ground.faces);
  const Values linked = write_rows(links).values;
  const ConstValues bed = ground.bed;
  for_each(
      "link cells", faces.rows, KOKKOS_LAMBDA(Index i) {
        for (std::size_t k = faces.offsets(i); k < faces.offsets(i + 1); ++k) {
          const int j = faces.columns(k);
          const double sill = fmax(bed(i), bed(j));
          const double depth =
              rule == Link::where_water_flows
                  ? fmax(thickness(i) + (bed(i) - sill), thickness(j) + (bed(j) - sill))
                  : fmin(fabs(thickness(i)), fabs(thickness(j)));
          linked(k) = depth > thinnest_film ? faces.values(k) : 0;
        }
      });
}

bool any_negative(const Communicator& comm, const ConstValues& values) {
  return comm.any(local_max(
                      "deepest deficit", static_cast<Index>(values.size()),
                      KOKKOS_LAMBDA(Index i, double& top) { top = fmax(top, -values(i)); }) > 0);
}

/// Fills the deficits of each group that holds enough, from all its water alike. `sum` totals over
/// the groups.
void share_deficits(const ConstValues& porosity, const std::function<void(const Values&)>& sum,
                    const Values& thickness) {
  const auto count = static_cast<Index>(thickness.size());
  const Values held = uninitialised<double>("water held", count);
  const Values owed = uninitialised<double>("water owed", count);
  for_each(
      "water held and owed", count, KOKKOS_LAMBDA(Index i) {
        held(i) = porosity(i) * fmax(thickness(i), 0.0);
        owed(i) = porosity(i) * fmax(-thickness(i), 0.0);
      });
  sum(held);
  sum(owed);
  for_each(
      "share deficits", count, KOKKOS_LAMBDA(Index i) {
        if (owed(i) < held(i)) thickness(i) = fmax(thickness(i), 0.0) * (1 - owed(i) / held(i));
      });
}

void raise_to_bed(const Values& thickness, const ConstValues& except) {
  const bool everywhere = except.size() == 0;
  for_each(
      "raise to the bed", static_cast<Index>(thickness.size()), KOKKOS_LAMBDA(Index i) {
        if (everywhere || except(i) == 0) thickness(i) = fmax(thickness(i), 0.0);
      });
}

}  // namespace

Parts::Parts(const Ground& ground)
    : ground_(ground), pools_(ground.faces), closed_(closed_cells(ground, pools_)) {}

std::optional<Point> Parts::first_marked(const Values& marks) const {
  const std::optional<long long> row = m_matrix::first_marked_row(*ground_.mesh.map(), marks);
  if (!row) return std::nullopt;
  const Lattice cells = ground_.mesh.grid().cells();
  return Point{cells.x(static_cast<int>((*row - 1) % cells.nx)),
               cells.y(static_cast<int>((*row - 1) / cells.nx))};
}

Ponds::Ponds(const Ground& ground)
    : ground_(ground), parts_(ground), links_(copy_values(*ground.faces)), import_(links_) {}

piecewise_linear::Pools Ponds::joined_at(const Vector& thickness) {
  link_cells(ground_, import_(thickness), Link::where_water_flows, *links_);
  return piecewise_linear::Pools(links_);
}

void Ponds::clip(Vector& thickness) {
  if (!any_negative(ground_.mesh.comm(), read_values(thickness))) return;
  link_cells(ground_, import_(thickness), Link::between_cells_not_dry, *links_);
  const piecewise_linear::Pools ponds(links_);
  const Values values = write_values(thickness);
  share_deficits(
      ground_.porosity, [&](const Values& terms) { ponds.sum(terms); }, values);
  // What no pond can pay matters only in a closed part, which then pays as a whole.
  raise_to_bed(values, parts_.closed());
  share_deficits(
      ground_.porosity, [&](const Values& terms) { parts_.sum(terms); }, values);
  raise_to_bed(values, {});
}

}  // namespace ampotis::detail::aquifer
