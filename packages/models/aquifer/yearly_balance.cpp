#include <ampotis/core/detail/text.hpp>
#include <ampotis/models/aquifer/forcing.hpp>
#include <ampotis/models/aquifer/yearly_balance.hpp>

namespace ampotis::detail::aquifer {
namespace {

/// What a period brings to each cell, and later to its part [m].
struct Yearly {
  std::vector<double> gains, losses;
  std::vector<double> firm_losses;  ///< Those to wells that may not be throttled.
};

Yearly add_up_sources(const Ground& ground) {
  const Options& options = ground.options;
  const std::vector<double> none(ground.mesh.size(), 0.0);
  Yearly year{none, none, none};
  const auto add = [&](std::size_t cell, double depth) {
    (depth > 0 ? year.gains : year.losses)[cell] += std::abs(depth);
  };
  Forcing forcing(ground);
  for (int level = 0; level < options.time.count(); ++level) {
    const TimeSpan span = options.time.span(level);
    forcing.set_time(span);
    const std::vector<double> spread = to_host(forcing.spread);
    for (std::size_t i = 0; i < spread.size(); ++i) add(i, span.length() * spread[i]);
    for (std::size_t w = 0; w < options.wells.size(); ++w) {
      const int cell = ground.well_cells[w];
      if (cell < 0) continue;
      const double depth = span.length() * forcing.well_rates[w] / ground.mesh.cell_area();
      add(cell, depth);
      if (options.wells[w].when_dry == WhenDry::stop)
        year.firm_losses[cell] -= std::min(depth, 0.0);
    }
  }
  return year;
}

}  // namespace

std::optional<Unbalanced> find_unbalanced_part(const Ground& ground, const Parts& parts,
                                               const Vector& thickness) {
  Yearly year = add_up_sources(ground);
  std::vector<double> held = to_host(read_values(thickness));
  const std::vector<double> porosity = to_host(ground.porosity), closed = to_host(parts.closed());
  std::transform(held.begin(), held.end(), porosity.begin(), held.begin(), std::multiplies<>());
  for (std::vector<double>* terms : {&year.gains, &year.losses, &year.firm_losses, &held}) {
    const Values totals = to_device("totals of the parts", *terms);
    parts.sum(totals);
    *terms = to_host(totals);
  }

  const auto find = [&](const auto& excess) -> std::optional<std::string> {
    std::vector<double> marks(held.size()), figures(2, 0.0);
    for (std::size_t i = 0; i < held.size(); ++i) {
      // Less than this cannot be told from a periodic state.
      const double slack = 0.3 * ground.options.periodic.tolerance * (held[i] + year.gains[i]);
      marks[i] = closed[i] != 0 && excess(i) > slack ? 1 : 0;
    }
    const std::optional<Point> where = parts.first_marked(to_device("unbalanced parts", marks));
    if (!where) return std::nullopt;
    if (const int cell = ground.cell_at(*where); cell >= 0) {
      figures = {year.gains[cell], year.losses[cell]};
    }
    ground.mesh.comm().sum_in_place(figures);
    const double area = ground.mesh.cell_area(), net = area * (figures[0] - figures[1]);
    return format(
        "recharge and pumping do not balance in the closed part of the aquifer at %s, which "
        "touches "
        "no Level boundary: a period brings it %.9g m3 and takes %.9g m3, a %s of %.3g m3",
        place(*where).c_str(), area * figures[0], area * figures[1], net > 0 ? "gain" : "loss",
        std::abs(net));
  };
  if (const auto certain = find([&](std::size_t i) {
        return std::max(year.gains[i] - year.losses[i], year.firm_losses[i] - year.gains[i]);
      })) {
    return Unbalanced{*certain, true};
  }
  if (const auto losing = find([&](std::size_t i) { return year.losses[i] - year.gains[i]; })) {
    return Unbalanced{*losing, false};
  }
  return std::nullopt;
}

}  // namespace ampotis::detail::aquifer
