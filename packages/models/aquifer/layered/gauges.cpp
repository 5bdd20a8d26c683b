#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/layered/gauges.hpp>
#include <numeric>

namespace ampotis::detail::aquifer {
namespace {

/// The two cells whose centres lie round a place, and the weight of the second.
struct Straddle {
  int first, second;
  double weight;
};

Straddle straddle(const std::vector<double>& sizes, double at) {
  const auto count = static_cast<int>(sizes.size());
  double centre = sizes[0] / 2;
  for (int k = 0; k + 1 < count; ++k) {
    const double gap = (sizes[k] + sizes[k + 1]) / 2;
    if (at <= centre + gap) return {k, k + 1, std::max(at - centre, 0.0) / gap};
    centre += gap;
  }
  return {count - 1, count - 1, 0};
}

bool lies_over(const LayeredGrid& grid, Point point) {
  const Point at = on_grid(grid, point);
  const double width = edges_of(grid.widths).back(), height = edges_of(grid.heights).back();
  const double slack = 1e-9 * std::max(width, height);
  return at.x >= -slack && at.x <= width + slack && at.y >= -slack && at.y <= height + slack;
}

/// 0 for the places of other ranks.
std::vector<double> heads_at(const stencil::Strip& strip, const std::vector<int>& cells,
                             const Values& heads) {
  const Array<int> places = to_device("gauge cells", cells);
  const Values values = zeros<double>("gauge heads", static_cast<Index>(cells.size()));
  const Index first = strip.first_cell();
  for_each(
      "read gauges", static_cast<Index>(cells.size()), KOKKOS_LAMBDA(Index k) {
        const Index i = places(k) - first;
        if (i >= 0 && i < strip.size()) values(k) = heads(i + strip.slab());
      });
  return to_host(values);
}

}  // namespace

Point on_grid(const LayeredGrid& grid, Point point) {
  const double x = point.x - grid.origin.x, y = point.y - grid.origin.y;
  const double cosine = std::cos(grid.angle), sine = std::sin(grid.angle);
  return {cosine * x + sine * y, cosine * y - sine * x};
}

std::vector<double> edges_of(const std::vector<double>& sizes) {
  std::vector<double> edges(sizes.size() + 1, 0);
  std::partial_sum(sizes.begin(), sizes.end(), edges.begin() + 1);
  return edges;
}

Piezometers::Piezometers(const LayeredAquifer& aquifer, const Options& options, Log& log)
    : aquifer_(aquifer) {
  std::map<std::string, int> layers = options.probe_layers;
  const std::vector<NamedPoint>& probes = options.output.probes;
  const auto from_file =
      probes.begin() + static_cast<std::ptrdiff_t>(options.output.probes_in_deck);
  const auto is_near = [&](const NamedPoint& one) { return lies_over(aquifer.grid, one.position); };
  const bool has_near = std::any_of(from_file, probes.end(), is_near);
  std::vector<std::string> distant;
  for (auto probe = probes.begin(); probe != probes.end(); ++probe) {
    if (probe >= from_file && has_near && !is_near(*probe)) {
      distant.push_back(probe->name);
    } else {
      add(*probe, layers.try_emplace(probe->name, 1).first->second, "Output/Probes/" + probe->name);
    }
  }
  if (!distant.empty())
    log.warn("left out of Output/Probe File, outside the grid: " + join(distant, ", "));
  for (const auto& [name, cell] : aquifer.observed_cells) {
    if (std::count(names_.begin(), names_.end(), name) > 0) continue;
    names_.push_back(name);
    cells_.insert(cells_.end(), 4, cell);
    weights_.insert(weights_.end(), 4, 0.25);
  }
}

void Piezometers::add(const NamedPoint& point, int layer, const std::string& entry) {
  const LayeredGrid& grid = aquifer_.grid;
  if (point.dimension < 2 && grid.rows() > 1) throw InputError(entry, "needs a position {x, y}");
  if (layer > grid.layers)
    throw InputError(entry, concat("is in layer ", layer, ", but the last is ", grid.layers));
  if (!lies_over(grid, point.position)) {
    throw InputError(
        entry, concat(place(point.position), " lies outside the grid, which measures ",
                      edges_of(grid.widths).back(), " by ", edges_of(grid.heights).back(),
                      " m from its corner at ", place(grid.origin), "; positions are in metres"));
  }
  const Point at = on_grid(grid, point.position);
  const Straddle x = straddle(grid.widths, at.x), y = straddle(grid.heights, at.y);
  double total = 0;
  for (const bool north : {false, true}) {
    for (const bool east : {false, true}) {
      const int cell =
          grid.cell({east ? x.second : x.first, north ? y.second : y.first, layer - 1});
      const double weight = (east ? x.weight : 1 - x.weight) * (north ? y.weight : 1 - y.weight);
      const bool counts = (aquifer_.kind[cell] & CellKind::active) != 0 && weight > 1e-9;
      cells_.push_back(cell);
      total += weights_.emplace_back(counts ? weight : 0);
    }
  }
  if (total == 0) throw InputError(entry, place(point.position) + " lies among inactive cells");
  names_.push_back(point.name);
}

std::vector<GaugeReading> Piezometers::read(const Strata& strata, const Values& heads) const {
  std::vector<double> values = heads_at(strata.strip(), cells_, heads);
  strata.comm().sum_in_place(values);
  std::vector<GaugeReading> readings;
  for (std::size_t first = 0; first < cells_.size(); first += 4) {
    std::array<double, 2> weight{}, level{};  // Of the dry cells, and of the wet ones.
    double thickness = 0;
    for (std::size_t k = first; k < first + 4; ++k) {
      if (weights_[k] == 0) continue;
      const int cell = cells_[k], kind = strata.kinds()[cell];
      const double bottom = aquifer_.bottom[cell], top = aquifer_.top[cell];
      const double head = kind == 0 ? bottom : values[k];
      const bool is_full = kind != 0 && (kind & CellKind::thins) == 0;
      const double depth = (is_full ? top : std::clamp(head, bottom, top)) - bottom;
      weight[depth > 0 ? 1 : 0] += weights_[k];
      level[depth > 0 ? 1 : 0] += weights_[k] * head;
      thickness += weights_[k] * depth;
    }
    const int chosen = weight[1] > 0 ? 1 : 0;
    readings.push_back({level[chosen] / weight[chosen], thickness / (weight[0] + weight[1])});
  }
  return readings;
}

}  // namespace ampotis::detail::aquifer
