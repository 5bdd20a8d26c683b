#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/layered/deck_cells.hpp>
#include <ampotis/models/aquifer/layered/from_deck.hpp>
#include <ampotis/models/aquifer/layered/gauges.hpp>

namespace ampotis::detail::aquifer {
namespace {

constexpr double height_without_top = 1e4;

const Field& either(const Field& first, const Field& second) {
  return first.given() ? first : second;
}

void check_layered(const Options& options) {
  const auto require = [](bool holds, const char* entry, const std::string& cause) {
    if (!holds) throw InputError(entry, cause);
  };
  const std::string limit = " is only for one unconfined layer; see docs/layers.md";
  const LayeredOptions& layered = options.layered;
  require(options.face_thickness == FaceThickness::upwind, "Physics/Face Thickness",
          "Mean" + limit);
  require(!options.grid.periodic_x, "Grid/Periodic X", "it" + limit);
  require(!options.time.second_order(), "Time/Scheme", "BDF2" + limit);
  require(layered.layers.empty() || either(layered.top, layered.land_surface).given(),
          "Physics/Top", "is missing; Layers need it, or a Land Surface");
  require(!layered.evapotranspiration.given() || layered.land_surface.given(),
          "Physics/Land Surface", "is missing; Evapotranspiration needs it");
  require(layered.evapotranspiration.given() == layered.extinction_depth.given(),
          "Physics/Extinction Depth", "goes with Evapotranspiration; give both or neither");
  require(!options.time.steady() ||
              (layered.stress_periods.empty() && !layered.growth && !layered.steady_start),
          "Time/End", "is missing; Stress Periods, Growth and Steady Start need it, or a Period");
}

std::vector<FlowStep> steps_of(const Options& options) {
  const TimeSteps& time = options.time;
  if (time.steady()) return {{0, 0, 0, 0, 0, true, true}};
  const double whole = time.span(time.count() - 1).end, growth = options.layered.growth.value_or(1);
  const std::vector<double>& lengths = options.layered.stress_periods;
  const std::vector<double> ends = edges_of(lengths.empty() ? std::vector<double>{whole} : lengths);
  if (std::abs(ends.back() - whole) > 1e-9 * whole) {
    throw InputError("Time/Stress Periods",
                     concat("add up to ", ends.back(), " s, but the run takes ", whole, " s"));
  }
  require_memory(1000.0 * time.count() * static_cast<double>(ends.size()), "Time/Steps");
  std::vector<FlowStep> steps;
  if (options.layered.steady_start) steps.push_back({0, 0, 0, 0, 0, true, true});
  const auto first_period = static_cast<int>(steps.size());
  const auto share = [&](int done) {
    return growth == 1 ? 1.0 * done / time.count()
                       : (std::pow(growth, done) - 1) / (std::pow(growth, time.count()) - 1);
  };
  for (int period = 0, taken = 0; period + 1 < static_cast<int>(ends.size()); ++period) {
    const double begin = ends[period], length = ends[period + 1] - begin;
    for (int k = 0; k < time.count(); ++k) {
      steps.push_back({first_period + period, k, begin, begin + length * share(k),
                       begin + length * share(k + 1), false, ++taken % time.save_every == 0});
      if (!(steps.back().end > steps.back().begin))
        throw InputError("Time/Growth", "leaves steps of no length; bring it nearer to 1");
    }
  }
  steps.back().saved = true;
  return steps;
}

std::vector<Layer> all_layers(const Options& options) {
  const LayeredOptions& layered = options.layered;
  std::vector<Layer> layers{{"", options.bed, {}, {}, {}, {}, {}, {}}};
  layers.insert(layers.end(), layered.layers.begin(), layered.layers.end());
  for (Layer& layer : layers) {
    layer.conductivity = either(layer.conductivity, options.conductivity);
    layer.vertical_conductivity = either(layer.vertical_conductivity,
                                         either(layered.vertical_conductivity, layer.conductivity));
    layer.anisotropy = either(layer.anisotropy, either(layered.anisotropy, 1.0));
    layer.porosity = either(layer.porosity, either(options.porosity, 0.0));
    layer.specific_storage = either(layer.specific_storage, either(layered.specific_storage, 0.0));
    layer.active = either(layer.active, options.active);
  }
  return layers;
}

/// Moves `tops` down to the layer's base.
void fill_layer(const DeckCells& cells, const Layer& layer, int number, std::vector<double>& tops,
                LayeredAquifer& aquifer) {
  const auto sample = [&](const Field& field, bool keeps_walls = false) {
    field.require_steady();
    return cells.sample(field, 0, keeps_walls);
  };
  const std::vector<double> bed = sample(layer.bed), active = sample(layer.active),
                            along = sample(layer.conductivity, true),
                            down = sample(layer.vertical_conductivity),
                            ratio = sample(layer.anisotropy), yield = sample(layer.porosity),
                            elastic = sample(layer.specific_storage);
  for (int k = 0; k < cells.stacks(); ++k) {
    const int cell = cells.cell(k, number);
    const double top = aquifer.top[cell] = tops[k];
    if (std::isnan(bed[k]) || std::isnan(top)) continue;
    aquifer.bottom[cell] = tops[k] = std::min(bed[k], top);
    if (!(active[k] > 0) || along[k] == 0) continue;
    aquifer.kind[cell] = CellKind::passage;
    if (bed[k] >= top) continue;
    cells.require(along[k] > 0, layer.conductivity, along[k], k, "must not be negative");
    cells.require(down[k] > 0, layer.vertical_conductivity, down[k], k, "must be positive");
    cells.require(ratio[k] > 0, layer.anisotropy, ratio[k], k, "must be positive");
    cells.require(yield[k] >= 0 && yield[k] <= 1, layer.porosity, yield[k], k,
                  "must be from 0 to 1");
    cells.require(elastic[k] >= 0, layer.specific_storage, elastic[k], k, "must not be negative");
    aquifer.kind[cell] = CellKind::active | CellKind::thins | CellKind::drains;
    aquifer.along_x[cell] = along[k];
    aquifer.along_y[cell] = along[k] * ratio[k];
    aquifer.vertical[cell] = down[k];
    aquifer.yield[cell] = yield[k];
    aquifer.storativity[cell] = elastic[k] * (top - bed[k]);
  }
}

std::vector<double> top_of(const Options& options, const DeckCells& cells) {
  const Field& top = either(options.layered.top, options.layered.land_surface);
  top.require_steady();
  const std::vector<double> bed = cells.sample(options.bed), active = cells.sample(options.active);
  std::vector<double> tops = top.given() ? cells.sample(top) : bed;
  for (int k = 0; k < cells.stacks(); ++k) {
    if (!top.given()) tops[k] += height_without_top;
    cells.require(!std::isnan(tops[k]) || std::isnan(bed[k]) || !(active[k] > 0), top, NAN, k, "");
  }
  return tops;
}

/// The mean level of the boundaries, which is a better first guess than the lowest for a solver
/// that has no time steps to fill the aquifer in.
double typical_level(const LayeredAquifer& aquifer) {
  std::vector<Exchange> exchanges;
  for (const Stress& stress : aquifer.stresses) stress.list(aquifer.steps.front(), exchanges);
  double sum = 0, count = 0;
  for (const Exchange& exchange : exchanges) {
    const bool has_level = exchange.high == HUGE_VAL && exchange.rate == 0 &&
                           (exchange.conductance > 0 || exchange.level != 0);
    sum += has_level ? exchange.level : 0;
    count += has_level ? 1 : 0;
  }
  return count > 0 ? sum / count : 0;
}

}  // namespace

LayeredAquifer aquifer_from_deck(const Options& options) {
  check_layered(options);
  const DeckCells cells(options);
  require_memory(600.0 * cells.stacks() * cells.grid.layers, "Grid/Cells");
  LayeredAquifer aquifer;
  aquifer.grid = cells.grid;
  aquifer.steps = steps_of(options);
  aquifer.kind.assign(cells.grid.size(), 0);
  for (std::vector<double>* values :
       {&aquifer.top, &aquifer.bottom, &aquifer.start, &aquifer.along_x, &aquifer.along_y,
        &aquifer.vertical, &aquifer.storativity, &aquifer.yield})
    values->assign(cells.grid.size(), 0);
  std::vector<double> tops = top_of(options, cells);
  const std::vector<Layer> layers = all_layers(options);
  for (int layer = 0; layer < cells.grid.layers; ++layer)
    fill_layer(cells, layers[layer], layer, tops, aquifer);
  if (std::none_of(aquifer.kind.begin(), aquifer.kind.end(),
                   [](int kind) { return (kind & CellKind::active) != 0; }))
    throw InputError("Physics", "Bed, Top and Active leave no active cell");
  if (options.time.steady()) aquifer.storativity = aquifer.yield = {};

  add_stresses(options, cells, aquifer);
  const std::vector<double> start =
      cells.sample(options.initial_level.given() ? options.initial_level : typical_level(aquifer));
  for (int k = 0; k < cells.stacks(); ++k) {
    for (int layer = 0; layer < cells.grid.layers; ++layer)
      aquifer.start[cells.cell(k, layer)] = std::isnan(tops[k]) ? 0 : std::fmax(start[k], tops[k]);
  }
  return aquifer;
}

}  // namespace ampotis::detail::aquifer
