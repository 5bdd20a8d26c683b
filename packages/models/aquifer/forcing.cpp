#include <ampotis/models/aquifer/forcing.hpp>

namespace ampotis::detail::aquifer {
namespace {

template <class Item>
bool any_varies(const std::vector<Item>& items, Field Item::*field) {
  return std::any_of(items.begin(), items.end(),
                     [&](const Item& item) { return (item.*field).varies_in_time(); });
}

}  // namespace

Forcing::Forcing(const Ground& ground) : ground_(ground), means_(ground.options.switches) {}

void Forcing::set_time(TimeSpan span) {
  const Options& options = ground_.options;
  if (!sampled_ || options.recharge.varies_in_time() ||
      any_varies(options.boundaries, &Boundary::flux)) {
    sample_spread(span);
  }
  if (!sampled_ || any_varies(options.wells, &Well::rate)) sample_wells(span);
  if (!sampled_ || any_varies(options.boundaries, &Boundary::level)) sample_levels(span.end);
  sampled_ = true;
  turnover = spread_turnover_;
  for (const double rate : well_rates) turnover += std::abs(rate);
}

void Forcing::sample_spread(TimeSpan span) {
  const Options& options = ground_.options;
  const CellMesh& mesh = ground_.mesh;
  std::vector<double> rates, inflows;
  mesh.comm().together([&] {
    const auto sample = [&](const Field& field, double time) {
      return ground_.sample(field, time, 0);
    };
    rates = means_.over(options.recharge, sample, mesh.grid().cells(), span);
    for (const BoundaryFace& face : ground_.flux_faces) {
      inflows.push_back(means_.at(options.boundaries[face.boundary].flux, face.centre, span) /
                        face.spacing);
    }
  });
  recharge = mesh.integral(to_device("recharge", rates));
  boundary_rates.assign(options.boundaries.size(), 0.0);
  for (std::size_t f = 0; f < inflows.size(); ++f) {
    rates[ground_.flux_faces[f].cell] += inflows[f];
    boundary_rates[ground_.flux_faces[f].boundary] += inflows[f] * mesh.cell_area();
  }
  mesh.comm().sum_in_place(boundary_rates);
  spread = to_device("spread sources", rates);
  double magnitudes = 0;
  for (const double rate : rates) magnitudes += std::abs(rate);
  spread_turnover_ = mesh.cell_area() * mesh.comm().sum(magnitudes);
}

void Forcing::sample_wells(TimeSpan span) {
  std::vector<double> rates(ground_.mesh.size(), 0.0);
  well_rates.clear();
  for (const Well& well : ground_.options.wells) {
    const int cell = ground_.well_cells[well_rates.size()];
    well_rates.push_back(means_.at(well.rate, well.point(), span));
    if (cell >= 0) rates[cell] += well_rates.back() / ground_.mesh.cell_area();
  }
  wells = to_device("well sources", rates);
}

void Forcing::sample_levels(double time) {
  std::vector<double> depths;
  ground_.mesh.comm().together([&] {
    for (const BoundaryFace& face : ground_.level_faces) {
      const double level = ground_.options.boundaries[face.boundary].level.at(face.centre, time);
      depths.push_back(std::max(0.0, level - ground_.host_bed[face.cell]));
    }
  });
  level_depth = to_device("boundary depths", depths);
}

}  // namespace ampotis::detail::aquifer
