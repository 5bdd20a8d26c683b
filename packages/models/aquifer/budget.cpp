#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/budget.hpp>
#include <map>
#include <numeric>

namespace ampotis::detail::aquifer {
namespace {

double total(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// For each well, the shortfall of its cell that the spread sinks there do not bear [m].
std::vector<double> lacking_at_wells(const Ground& ground, const Forcing& forcing, double dt,
                                     const ConstValues& shortfall) {
  const Array<int> cells = to_device("well cells", ground.well_cells);
  const ConstValues spread = forcing.spread;
  const Values lacking = zeros<double>("lacking at wells", static_cast<Index>(cells.size()));
  for_each(
      "shortfall at wells", static_cast<Index>(cells.size()), KOKKOS_LAMBDA(Index w) {
        const int i = cells(w);
        if (i >= 0) lacking(w) = fmax(0.0, shortfall(i) - dt * fmax(0.0, -spread(i)));
      });
  return to_host(lacking);
}

/// Wells in one cell share what it lacks by their rates, those that may be throttled first.
std::vector<double> well_shortfalls(const Ground& ground, const Forcing& forcing, double dt,
                                    const ConstValues& shortfall) {
  std::vector<double> shares = lacking_at_wells(ground, forcing, dt, shortfall);
  const std::vector<Well>& wells = ground.options.wells;
  const auto wanted = [&](std::size_t w) { return dt * std::max(0.0, -forcing.well_rates[w]); };
  std::map<std::pair<int, WhenDry>, double> demand;
  for (std::size_t w = 0; w < wells.size(); ++w) {
    demand[{ground.well_cells[w], wells[w].when_dry}] += wanted(w);
  }
  for (std::size_t w = 0; w < wells.size(); ++w) {
    const int cell = ground.well_cells[w];
    double lacking = shares[w] * ground.mesh.cell_area();
    if (wells[w].when_dry == WhenDry::stop) lacking -= demand[{cell, WhenDry::throttle}];
    shares[w] = wanted(w) > 0
                    ? wanted(w) * std::clamp(lacking / demand[{cell, wells[w].when_dry}], 0.0, 1.0)
                    : 0;
  }
  ground.mesh.comm().sum_in_place(shares);
  return shares;
}

}  // namespace

Budget::Budget(const Options& options)
    : boundaries(options.boundaries.size(), 0.0),
      wells(options.wells.size(), 0.0),
      shortfalls(options.wells.size(), 0.0) {}

Budget::Budget(const Ground& ground, const Forcing& forcing, double dt, const SchemeResult& step,
               double stored)
    : Budget(ground.options) {
  const CellMesh& mesh = ground.mesh;
  storage_change = stored;
  recharge = dt * forcing.recharge;
  const std::vector<double> inflow = to_host(step.level_inflow);
  for (std::size_t f = 0; f < inflow.size(); ++f) {
    boundaries[ground.level_faces[f].boundary] += inflow[f] * mesh.cell_area();
    turnover += std::abs(inflow[f]) * mesh.cell_area();
  }
  mesh.comm().sum_in_place(boundaries);
  turnover = mesh.comm().sum(turnover) + dt * forcing.turnover;
  for (std::size_t b = 0; b < boundaries.size(); ++b)
    boundaries[b] += dt * forcing.boundary_rates[b];
  shortfalls = well_shortfalls(ground, forcing, dt, step.shortfall);
  for (std::size_t w = 0; w < wells.size(); ++w)
    wells[w] = dt * forcing.well_rates[w] + shortfalls[w];
  unmet_losses = std::max(0.0, mesh.integral(step.shortfall) - total(shortfalls));
}

Budget& Budget::operator+=(const Budget& other) {
  storage_change += other.storage_change;
  recharge += other.recharge;
  unmet_losses += other.unmet_losses;
  turnover += other.turnover;
  for (std::size_t b = 0; b < boundaries.size(); ++b) boundaries[b] += other.boundaries[b];
  for (std::size_t w = 0; w < wells.size(); ++w) {
    wells[w] += other.wells[w];
    shortfalls[w] += other.shortfalls[w];
  }
  return *this;
}

std::vector<double> Budget::figures() const {
  std::vector<double> all{storage_change, recharge, unmet_losses, turnover};
  for (const std::vector<double>* part : {&boundaries, &wells, &shortfalls}) {
    all.insert(all.end(), part->begin(), part->end());
  }
  return all;
}

void Budget::restore(const std::vector<double>& all) {
  if (all.size() != figures().size()) {
    throw InputError("--restart", "the checkpoint has other wells or boundaries than the deck");
  }
  auto next = all.begin();
  for (double* figure : {&storage_change, &recharge, &unmet_losses, &turnover}) *figure = *next++;
  for (std::vector<double>* part : {&boundaries, &wells, &shortfalls}) {
    for (double& figure : *part) figure = *next++;
  }
}

double Budget::error() const {
  return storage_change - (recharge + unmet_losses + total(boundaries) + total(wells));
}

void Budget::write_totals(Summary& summary, double per) const {
  summary["storage_change"] = storage_change / per;
  summary["recharge"] = recharge / per;
  summary["boundaries"] = total(boundaries) / per;
  summary["wells"] = total(wells) / per;
  summary["unmet_losses"] = unmet_losses / per;
  summary["error"] = error() / per;
  summary["shortfall"] = total(shortfalls) / per;
}

void Budget::write_parts(const Options& options, Summary& summary, double per) const {
  for (std::size_t w = 0; w < wells.size(); ++w) {
    Summary& well = summary["wells"][options.wells[w].name];
    well["inflow"] = wells[w] / per;
    well["shortfall"] = shortfalls[w] / per;
  }
  for (std::size_t b = 0; b < boundaries.size(); ++b) {
    summary["boundaries"][options.boundaries[b].name]["inflow"] = boundaries[b] / per;
  }
}

}  // namespace ampotis::detail::aquifer
