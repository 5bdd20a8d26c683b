#include <ampotis/models/shallow_water/results/constituent_maps.hpp>
#include <ampotis/models/shallow_water/results/sections.hpp>
#include <ampotis/models/shallow_water/results/spectrum_results.hpp>
#include <ampotis/models/shallow_water/results/tide_table.hpp>

namespace ampotis::detail::shallow_water {
namespace {

using Amplitudes = std::vector<std::complex<double>>;

Amplitudes join_parts(const std::vector<double>& re, const std::vector<double>& im) {
  Amplitudes joined(re.size());
  for (std::size_t k = 0; k < re.size(); ++k) joined[k] = {re[k], im[k]};
  return joined;
}

class SpectrumWriter {
 public:
  SpectrumWriter(TidalFlow& flow, const TideLines& tide, const SpectrumState& state,
                 Context& context, FieldWriter& fields)
      : flow_(flow),
        basin_(flow.basin()),
        tide_(tide),
        lines_(state.lines),
        x_(state.amplitudes),
        summary_(context.summary),
        fields_(fields),
        output_(basin_, context, fields) {
    const Lattice cells = basin_.domain.grid().cells();
    std::vector<Point> centres(basin_.block.slots());
    for (int slot = 0; slot < basin_.block.slots(); ++slot)
      centres[slot] = {cells.x(basin_.block.cell(slot).i), cells.y(basin_.block.cell(slot).j)};
    gains_ = state.correction.gains(state.levels.wanted_lines, centres);
    probed_[0] = state.levels.at_probes;
    for (TidalLine& line : probed_[0]) {
      if (line.doodson != Doodson{}) continue;
      for (std::complex<double>& mean : line.amplitudes) mean += basin_.options.physics.still_level;
    }
  }

  void write() {
    write_mean();
    for (const std::string& name : tide_.reported()) write_constituent(*find_constituent(name));
    const std::vector<NamedPoint>& probes = basin_.options.output.probes;
    for (std::size_t k = 0; k < 3 * probes.size(); ++k)
      write_constants(probed_[k % 3], k / 3, tide_.reported(),
                      summary_["probes"][probes[k / 3].name][flow_names[k % 3]]);
    write_inflows();
    write_sections();
    if (basin_.ranks.all.is_root())
      write_tide_tables(basin_.options, probed_[0], tide_.forced(), summary_);
  }

 private:
  [[nodiscard]] Snapshot centred(int column) const {
    Load load = flow_.steady_load();
    if (column > 0) std::fill(load.openings.begin(), load.openings.end(), 0.0);
    Snapshot snapshot = output_.sample(flow_.rows().level(x_, column), load);
    for (int slot = 0; column > 0 && slot < basin_.block.slots(); ++slot)
      snapshot.centred[slot] -= basin_.options.physics.still_level;
    for (const TidalLine& gain : gains_) {
      if (gain.doodson != lines_.lines[column / 2]) continue;
      for (std::size_t slot = 0; slot < gain.amplitudes.size(); ++slot)
        snapshot.centred[slot] +=
            column % 2 == 0 ? gain.amplitudes[slot].real() : gain.amplitudes[slot].imag();
    }
    return snapshot;
  }

  void write_mean() {
    const Snapshot mean = centred(0);
    maps().write_mean(mean.centred);
    for (const int field : {1, 2})
      probed_[field].push_back({{}, {mean.probes[field].begin(), mean.probes[field].end()}});
  }

  [[nodiscard]] ConstituentMaps maps() const { return {basin_, output_, fields_, summary_}; }

  // A run that ended early has not got to the compound tides.
  void write_constituent(const Constituent& tide) {
    const int k = lines_.find(tide.doodson);
    if (k < 0) return;
    const Snapshot re = centred(2 * k), im = centred(2 * k + 1);
    for (const int field : {1, 2})
      probed_[field].push_back({tide.doodson, join_parts(re.probes[field], im.probes[field])});
    Amplitudes flow = join_parts(re.centred, im.centred);
    const std::complex<double> to_greenwich = std::polar(1.0, -tide.offset * pi / 180);
    for (std::complex<double>& amplitude : flow) amplitude *= to_greenwich;
    maps().write(tide, std::count(tide_.forced().begin(), tide_.forced().end(), tide.name) > 0,
                 flow);
  }

  /// `steady` has a discharge for each sum.
  [[nodiscard]] std::vector<TidalLine> discharges(const std::vector<FluxFace>& faces,
                                                  const std::vector<double>& steady) const {
    const Amplitudes sums = flow_.sum_fluxes(x_, faces, static_cast<int>(steady.size()));
    std::vector<TidalLine> lines;
    for (int k = 0; k < lines_.count(); ++k) {
      TidalLine& line = lines.emplace_back(TidalLine{lines_.lines[k], {}});
      for (std::size_t s = 0; s < steady.size(); ++s)
        line.amplitudes.push_back(sums[s * lines_.count() + k] + (k == 0 ? steady[s] : 0));
    }
    return lines;
  }

  [[nodiscard]] double volume(int column) const {
    return basin_.volume_of(flow_.rows().level(x_, column, 1).data());
  }

  void write_inflows() {
    const std::vector<Boundary>& boundaries = basin_.options.boundaries;
    std::vector<FluxFace> faces;
    std::vector<double> rivers(boundaries.size(), 0.0);
    const double* given = flow_.steady_load().openings.data();
    for (const Opening& at : basin_.forcing.openings()) {
      const double value = *given++;
      if (at.outer < 0) {
        rivers[at.boundary] += value;
      } else {
        faces.push_back({at.boundary, at.inner, at.outer, at.velocity, at.inward_width * at.section,
                         at.inward_width * at.widening});
      }
    }
    basin_.ranks.all.sum_in_place(rivers);
    const std::vector<TidalLine> inflows = discharges(faces, rivers);
    Summary& results = summary_["results"];
    for (std::size_t b = 0; b < boundaries.size(); ++b)
      write_constants(inflows, b, tide_.reported(), results["inflow"][boundaries[b].name]);
    // What does not balance in a slow line, or in the mean, is counted over a day.
    double error = 0;
    for (int k = 0; k < lines_.count(); ++k) {
      std::complex<double> excess =
          lines_.frequencies[k] * std::complex<double>(volume(2 * k + 1), -volume(2 * k));
      for (const std::complex<double> inflow : inflows[k].amplitudes) excess += inflow;
      error += std::abs(excess) / std::max(lines_.frequencies[k], 1 / 86400.0);
    }
    results["volume_error"] = error / basin_.still_volume;
  }

  void write_sections() {
    const Sections sections(basin_);
    if (sections.empty()) return;
    const int slots = basin_.block.slots();
    std::vector<FluxFace> faces;
    for (const Sections::Face& face : sections.faces()) {
      faces.push_back({static_cast<int>(face.section), face.slot, face.behind,
                       (1 + face.row) * slots + face.slot, face.width * face.cut.section(),
                       face.width * face.cut.widening()});
    }
    const std::vector<double> rivers = sections.discharges(
        zeros<double>("still water", Index{3} * slots), flow_.steady_load().openings);
    write_tidal_sections(basin_.options, discharges(faces, rivers), tide_.reported(), summary_);
  }

  TidalFlow& flow_;
  const Basin& basin_;
  const TideLines& tide_;
  const LineSet& lines_;
  const float* x_;
  Summary& summary_;
  FieldWriter& fields_;
  FlowWriter output_;
  std::array<std::vector<TidalLine>, 3> probed_;  ///< Of the velocities, only the reported lines.
  std::vector<TidalLine> gains_;                  ///< Of the level in each slot.
};

}  // namespace

void write_spectrum(TidalFlow& flow, const TideLines& tide, const SpectrumState& state,
                    Context& context, FieldWriter& fields) {
  const Timers::Scope scope(context.timers, "write results");
  SpectrumWriter(flow, tide, state, context, fields).write();
}

}  // namespace ampotis::detail::shallow_water
