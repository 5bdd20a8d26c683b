#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/aquifer/layered/deck_cells.hpp>

namespace ampotis::detail::aquifer {
namespace {

using Exchanges = std::vector<Exchange>;

/// Losses that take only what is there fall to nothing in this much water [m].
constexpr double last_film = 0.01;

/// What the lists of exchanges look at, which outlives the building of the aquifer.
struct StressSite {
  DeckCells cells;
  std::vector<int> kind;
  std::vector<double> bottom;
  MeanRates means;

  [[nodiscard]] bool is_active(int cell) const { return (kind[cell] & CellKind::active) != 0; }
  /// -1 if the stack has no active cell.
  [[nodiscard]] int highest(int stack) const {
    for (int layer = 0; layer < cells.grid.layers; ++layer) {
      if (is_active(cells.cell(stack, layer))) return cells.cell(stack, layer);
    }
    return -1;
  }
  [[nodiscard]] Exchange as_available(int cell, double rate) const {
    if (rate >= 0) return Exchange::flow(cell, rate);
    return Exchange::ramp(cell, -rate, bottom[cell], bottom[cell] + last_film);
  }
  /// Calls `visit(stack, cell, m3/s)` for the highest cell of each stack.
  template <class Visit>
  void spread(const Field& rate, const FlowStep& step, const Visit& visit) {
    const std::vector<double> values =
        means.over(rate, [&](const Field& field, double time) { return cells.sample(field, time); },
                   cells.outline.cells(), {step.begin, step.end});
    for (int stack = 0; stack < cells.stacks(); ++stack) {
      const int cell = highest(stack);
      if (cell < 0) continue;
      cells.require(!std::isnan(values[stack]), rate, NAN, stack, "");
      visit(stack, cell, values[stack] * cells.grid.area(cell));
    }
  }
};

class StressBuilder {
 public:
  StressBuilder(const Options& options, const DeckCells& cells, LayeredAquifer& aquifer)
      : options_(options),
        aquifer_(aquifer),
        site_(std::make_shared<StressSite>(
            StressSite{cells, aquifer.kind, aquifer.bottom, MeanRates(options.switches)})) {}

  void add_recharge() {
    const Field& rate = options_.recharge;
    if (rate.is_zero()) return;
    add("Physics/Recharge", "RCH", rate,
        [site = site_, &rate](const FlowStep& step, Exchanges& all) {
          site->spread(rate, step, [&](int /*stack*/, int cell, double flow) {
            all.push_back(site->as_available(cell, flow));
          });
        });
  }

  void add_land_surface() {
    const LayeredOptions& layered = options_.layered;
    if (!layered.land_surface.given()) return;
    const std::vector<double> surface = at_highest_cells(layered.land_surface);
    Exchanges seeps;
    for (int stack = 0; stack < cells().stacks(); ++stack) {
      const int cell = site_->highest(stack);
      if (cell < 0) continue;
      // So free an outlet that the head stands no more than millimetres above it.
      const double depth = std::max(surface[stack] - aquifer_.bottom[cell], 1.0);
      const double conductance =
          1e-3 * cells().grid.area(cell) + 1e3 * aquifer_.along_x[cell] * depth;
      seeps.push_back(Exchange::leak(cell, conductance, surface[stack], surface[stack]));
    }
    add("Physics/Land Surface", "SEEPAGE", {}, [seeps](const FlowStep&, Exchanges& all) {
      all.insert(all.end(), seeps.begin(), seeps.end());
    });
    const Field& rate = layered.evapotranspiration;
    if (!rate.given()) return;
    const std::vector<double> depth = at_highest_cells(layered.extinction_depth);
    layered.extinction_depth.require(
        depth, cells().outline.cells(), [](double one) { return one > 0; }, "must be positive");
    add("Physics/Evapotranspiration", "EVT", rate,
        [site = site_, &rate, surface, depth](const FlowStep& step, Exchanges& all) {
          site->spread(rate, step, [&](int stack, int cell, double flow) {
            site->cells.require(flow >= 0, rate, flow / site->cells.grid.area(cell), stack,
                                "must not be negative");
            all.push_back(
                Exchange::ramp(cell, flow, surface[stack] - depth[stack], surface[stack]));
          });
        });
  }

  void add_well(const Well& well) {
    const std::string entry = "Wells/" + well.name;
    const bool is_line = cells().outline.dimension == 1;
    if (well.position.size() > 2 || (well.position.size() < 2 && !is_line))
      throw InputError(entry + "/Position", is_line ? "must be {x}" : "must be {x, y}");
    const int stack = cells().stack_at({well.point().x, is_line ? 0 : well.point().y});
    if (stack < 0) throw InputError(entry + "/Position", cells().outline.outside(well.point()));
    const int cell = cells().cell(stack, layer_index(well.layer, entry));
    if (!site_->is_active(cell))
      throw InputError(entry + "/Position", place(well.point()) + " lies in an inactive cell");
    add(entry, "WEL", well.rate, [site = site_, &well, cell](const FlowStep& step, Exchanges& all) {
      const double rate = site->means.at(well.rate, well.point(), {step.begin, step.end});
      all.push_back(well.when_dry == WhenDry::stop ? Exchange::flow(cell, rate)
                                                   : site->as_available(cell, rate));
    }).needs_wet_cells = well.when_dry == WhenDry::stop;
  }

  void add_inner_boundary(const InnerBoundary& boundary) {
    using Type = InnerBoundary::Type;
    const std::string entry = "Inner Boundaries/" + boundary.name;
    const bool fixes = boundary.type == Type::fixed_level, drains = boundary.type == Type::drain;
    if (boundary.leakance.given() == fixes)
      throw InputError(entry + "/Leakance", fixes ? "a Fixed Level has none" : "is missing");
    if (boundary.floor.given() != (boundary.type == Type::river))
      throw InputError(entry + "/Floor", "a River needs one, and no other Type has one");
    const std::vector<std::pair<int, Exchange>> covered = cells_under(boundary, entry);
    const char* const otherwise = boundary.type == Type::river ? "RIV" : "GHB";
    const Field& level = boundary.level;
    add(entry, fixes ? "CHD" : (drains ? "DRN" : otherwise), level,
        [site = site_, &level, covered, drains](const FlowStep& step, Exchanges& all) {
          const std::vector<double> levels = site->cells.sample(level, step.end);
          for (auto [stack, exchange] : covered) {
            exchange.level = levels[stack];
            site->cells.require(exchange.level >= exchange.low, level, exchange.level, stack,
                                "must not lie below the Floor");
            if (drains) exchange.low = exchange.level;
            all.push_back(exchange);
          }
        })
        .fixes_heads = fixes;
  }

  /// It acts on every layer; a Flux is shared by their transmissivities.
  void add_edge(const Boundary& boundary) {
    boundary.check(cells().outline);
    std::vector<EdgeFace> faces;
    for (const Side side : {Side::west, Side::east, Side::south, Side::north})
      find_faces(boundary, side, faces);
    if (faces.empty()) {
      if (boundary.side == Side::all && options_.boundaries.size() > 1) return;
      throw InputError(boundary.entry(), "touches no active cell, or later boundaries override it");
    }
    const bool is_flux = boundary.flux.given();
    add(boundary.entry(), "EDGES", is_flux ? boundary.flux : boundary.level,
        [site = site_, &boundary, faces, is_flux](const FlowStep& step, Exchanges& all) {
          for (const auto& [cell, centre, conductance, width] : faces) {
            const TimeSpan span{step.begin, step.end};
            all.push_back(
                is_flux
                    ? site->as_available(cell, width * site->means.at(boundary.flux, centre, span))
                    : Exchange{cell, Exchange::Law::edge, 0, conductance,
                               std::max(boundary.level.at(centre, step.end), site->bottom[cell])});
          }
        });
  }

 private:
  struct EdgeFace {
    int cell;
    Point centre;
    double conductance, width;
  };

  [[nodiscard]] const DeckCells& cells() const { return site_->cells; }

  Stress& add(const std::string& entry, const std::string& kind, const Field& field,
              const decltype(Stress::list)& list) {
    if (options_.time.steady()) field.require_steady();
    const bool varies = field.varies_in_time();
    std::string name = entry.substr(entry.find('/') + 1);
    for (const Stress& other : aquifer_.stresses) {
      if (other.name == name) name += " (" + kind + ")";
    }
    return aquifer_.stresses.emplace_back(
        Stress{name, kind, list, [varies](const FlowStep&, const FlowStep&) { return varies; }});
  }

  [[nodiscard]] int layer_index(int layer, const std::string& entry) const {
    if (layer <= cells().grid.layers) return layer - 1;
    throw InputError(entry + "/Layer", concat("the last layer is ", cells().grid.layers));
  }

  [[nodiscard]] std::vector<double> at_highest_cells(const Field& field) const {
    field.require_steady();
    std::vector<double> values = cells().sample(field);
    for (int stack = 0; stack < cells().stacks(); ++stack) {
      if (site_->highest(stack) < 0) values[stack] = NAN;
      cells().require(site_->highest(stack) < 0 || !std::isnan(values[stack]), field, NAN, stack,
                      "");
    }
    return values;
  }

  [[nodiscard]] std::vector<std::pair<int, Exchange>> cells_under(const InnerBoundary& boundary,
                                                                  const std::string& entry) const {
    const auto sample = [&](const Field& field, double otherwise) {
      field.require_steady();
      return cells().sample(field.given() ? field : otherwise);
    };
    const std::vector<double> where = sample(boundary.where, 0),
                              leakance = sample(boundary.leakance, 0),
                              floor = sample(boundary.floor, -1e30);
    const double least = boundary.type == InnerBoundary::Type::fixed_level ? 0.5 : 0;
    std::vector<std::pair<int, Exchange>> covered;
    for (int k = 0, layer = layer_index(boundary.layer, entry); k < cells().stacks(); ++k) {
      const int cell = cells().cell(k, layer);
      if (!(where[k] > least) || !site_->is_active(cell)) continue;
      cells().require(where[k] <= 1 + 1e-9, boundary.where, where[k], k, "must be at most 1");
      cells().require(leakance[k] >= 0, boundary.leakance, leakance[k], k, "must not be negative");
      cells().require(!std::isnan(floor[k]), boundary.floor, NAN, k, "");
      covered.emplace_back(
          k, Exchange::leak(cell, where[k] * leakance[k] * cells().grid.area(cell), 0, floor[k]));
    }
    if (covered.empty()) throw InputError(entry + "/Where", "covers no active cell of its Layer");
    return covered;
  }

  /// A single side overrides All, and otherwise the later one holds.
  [[nodiscard]] const Boundary* ruling_at(Side side, double along) const {
    const Boundary* ruling = nullptr;
    for (const Boundary& one : options_.boundaries) {
      if (one.covers(side, along) &&
          (ruling == nullptr || one.side != Side::all || ruling->side == Side::all))
        ruling = &one;
    }
    return ruling;
  }

  void find_faces(const Boundary& boundary, Side side, std::vector<EdgeFace>& faces) const {
    const LayeredGrid& grid = cells().grid;
    const Grid& outline = cells().outline;
    const bool across_x = side == Side::west || side == Side::east;
    if (!across_x && outline.dimension == 1) return;
    for (int k = 0; k < (across_x ? grid.rows() : grid.columns()); ++k) {
      const int i = across_x ? (side == Side::west ? 0 : grid.columns() - 1) : k;
      const int j = across_x ? k : (side == Side::south ? 0 : grid.rows() - 1);
      Point centre = cells().centre(j * grid.columns() + i);
      if (ruling_at(side, across_x ? centre.y : centre.x) != &boundary) continue;
      if (across_x) centre.x = side == Side::west ? outline.west : outline.east;
      if (!across_x) centre.y = side == Side::south ? outline.south : outline.north;
      add_stack({i, j, 0}, across_x, centre, faces);
    }
  }

  void add_stack(CellPlace at, bool across_x, Point centre, std::vector<EdgeFace>& faces) const {
    const LayeredGrid& grid = cells().grid;
    const double width = across_x ? grid.heights[at.row] : grid.widths[at.column];
    const double length = across_x ? grid.widths[at.column] : grid.heights[at.row];
    const std::size_t first = faces.size();
    double total = 0;
    for (; at.layer < grid.layers; ++at.layer) {
      const int cell = grid.cell(at);
      if (!site_->is_active(cell)) continue;
      const double transmissivity = (across_x ? aquifer_.along_x : aquifer_.along_y)[cell] *
                                    (aquifer_.top[cell] - aquifer_.bottom[cell]);
      faces.push_back({cell, centre, 2 * transmissivity * width / length, width * transmissivity});
      total += transmissivity;
    }
    for (std::size_t k = first; k < faces.size(); ++k) faces[k].width /= total;
  }

  const Options& options_;
  LayeredAquifer& aquifer_;
  std::shared_ptr<StressSite> site_;
};

}  // namespace

void add_stresses(const Options& options, const DeckCells& cells, LayeredAquifer& aquifer) {
  StressBuilder builder(options, cells, aquifer);
  builder.add_recharge();
  builder.add_land_surface();
  for (const Well& well : options.wells) builder.add_well(well);
  for (const Boundary& boundary : options.boundaries) builder.add_edge(boundary);
  for (const InnerBoundary& boundary : options.layered.inner_boundaries)
    builder.add_inner_boundary(boundary);
}

}  // namespace ampotis::detail::aquifer
