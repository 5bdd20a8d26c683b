#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/results/high_and_low.hpp>
#include <ampotis/models/shallow_water/results/sections.hpp>
#include <ampotis/models/shallow_water/results/tide_table.hpp>
#include <ampotis/models/shallow_water/semi_implicit/rows.hpp>
#include <ampotis/models/shallow_water/setup/section_path.hpp>
#include <ampotis/spacetime/detail/time_levels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

// The period is repeated, so that its ends do not matter.
void write_periodic_prism(const std::vector<double>& discharges, double period, Summary& section) {
  FourierSeries passed = FourierSeries::through(discharges);
  passed.c[0] = 0;
  for (std::size_t k = 1; k < passed.c.size(); ++k)
    passed.c[k] /= std::complex<double>(0, 2 * pi * static_cast<double>(k) / period);
  const std::size_t samples = std::max<std::size_t>(2 * discharges.size(), 96);
  const Sampling times{0, period / static_cast<double>(samples), 50 * samples};
  std::vector<double> volumes(times.count);
  for (std::size_t k = 0; k < times.count; ++k) {
    volumes[k] = k < samples ? passed.at(2 * pi * times.time(static_cast<double>(k)) / period)
                             : volumes[k - samples];
  }
  write_prism(times, volumes, 0, section);
}

}  // namespace

Sections::Sections(const Basin& basin) : basin_(basin) {
  const Block& block = basin.block;
  const Grid& grid = basin.domain.grid();
  const std::vector<OpenFace>& open = basin.forcing.faces();
  Log said_before;
  for (std::size_t s = 0; s < basin.options.tides.sections.size(); ++s) {
    for (const CrossedFace& face :
         faces_along(basin.options.tides.sections[s], basin.domain, said_before)) {
      const auto [i, j] = face.holder;
      for (std::size_t k = 0; k < open.size(); ++k) {
        const CellIndex holder = open[k].holder(), inner = open[k].inner;
        if (open[k].is_river && holder.i == i && holder.j == j &&
            open[k].is_along_x() == face.along_x)
          rivers_.push_back({s, k, inner.i == i && inner.j == j ? face.sign : -face.sign});
      }
      const FaceCut cut = basin.domain.face(i, j, face.along_x);
      const int slot = block.slot(i, j);
      const int behind = face.along_x ? block.slot(i - 1, j) : block.slot(i, j - 1);
      if (cut.open > 0 && block.owns(i, j) && slot >= 0 && behind >= 0) {
        faces_.push_back({s, slot, behind, face.along_x ? 0 : 1,
                          face.sign * (face.along_x ? grid.dy() : grid.dx()), cut});
      }
    }
  }
}

std::vector<double> Sections::add_rivers(std::vector<double> sums,
                                         const std::vector<double>& openings, double factor) const {
  for (const River& river : rivers_)
    sums[river.section] += factor * river.sign * openings[river.opening];
  basin_.ranks.space.sum_in_place(sums);
  return sums;
}

std::vector<double> Sections::discharges(const ConstValues& level,
                                         const std::vector<double>& openings) const {
  if (empty()) return {};
  const std::vector<double> x = basin_.block.with_halo(level);
  std::vector<double> sums(basin_.options.tides.sections.size(), 0.0);
  for (const Face& face : faces_) {
    const double depth = face.cut.section() + face.cut.widening() * (x[face.slot] + x[face.behind]);
    sums[face.section] += face.width * depth * x[(1 + face.row) * basin_.block.slots() + face.slot];
  }
  return add_rivers(sums, openings, 1);
}

std::vector<double> Sections::volumes_in_step(const ConstValues& state,
                                              const std::vector<double>& openings,
                                              double dt) const {
  if (empty()) return {};
  const Index slots = basin_.block.slots();
  const std::vector<double> transfers =
      to_host(slice(state, semi_implicit::state_row::transfer * slots, 2 * slots));
  std::vector<double> sums(basin_.options.tides.sections.size(), 0.0);
  for (const Face& face : faces_) {
    sums[face.section] +=
        std::copysign(basin_.cell_area(), face.width) * transfers[face.row * slots + face.slot];
  }
  return add_rivers(sums, openings, dt);
}

void write_prism(const Sampling& times, std::vector<double> passed, double mean, Summary& section) {
  const double rounding = 1e-9 * std::abs(mean) * times.step * static_cast<double>(times.count);
  for (std::size_t k = 0; k < passed.size(); ++k)
    passed[k] -= mean * times.step * static_cast<double>(k);
  const std::vector<TurningPoint> turns =
      turning_points(times, passed, 0.1 * spread_of(passed) + rounding);
  if (turns.size() < 2) return;
  // As many floods as ebbs, if there are both, so that what is left of a steady flow cancels.
  const std::size_t count = turns.size() > 2 ? (turns.size() - 1) / 2 * 2 : 1;
  double sum = 0, largest = 0;
  for (std::size_t k = 1; k < turns.size(); ++k) {
    const double volume = std::abs(turns[k].value - turns[k - 1].value);
    if (k <= count) sum += volume;
    largest = std::max(largest, volume);
  }
  section["tidal_prism"] = sum / static_cast<double>(count);
  section["largest_prism"] = largest;
}

void write_periodic_sections(const Options& options,
                             const std::vector<std::vector<double>>& discharges, Summary& summary) {
  for (std::size_t s = 0; s < discharges.size(); ++s) {
    Summary& section = summary["sections"][options.tides.sections[s].name];
    summarise_series(discharges[s], section["discharge"],
                     options.physics.drying ? Extremes::sampled : Extremes::interpolated);
    if (options.time.period) write_periodic_prism(discharges[s], *options.time.period, section);
  }
}

void write_tidal_sections(const Options& options, const std::vector<TidalLine>& lines,
                          const std::vector<std::string>& reported, Summary& summary) {
  const std::vector<SectionLine>& sections = options.tides.sections;
  if (sections.empty()) return;
  for (std::size_t s = 0; s < sections.size(); ++s)
    write_constants(lines, s, reported, summary["sections"][sections[s].name]["discharge"]);
  std::vector<TidalLine> passed;
  for (const TidalLine& line : lines) {
    // Tides of a fortnight and longer move much water slowly, and are part of the mean flow.
    if (line.doodson[0] == 0) continue;
    passed.push_back(line);
    for (std::complex<double>& amplitude : passed.back().amplitudes)
      amplitude /= std::complex<double>(0, 2 * pi * doodson_frequency(line.doodson));
  }
  const Sampling year{0, 1800, 369 * 48};
  TidePredictor(passed, {})
      .predict(year, 10, [&](std::size_t s, const std::vector<double>& volumes) {
        write_prism(year, volumes, 0, summary["sections"][sections[s].name]);
      });
}

}  // namespace ampotis::detail::shallow_water
