#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/lubrication/options.hpp>

namespace ampotis::detail::lubrication {
namespace {

constexpr int usual_cells_round = 240, usual_cells_across = 32;
constexpr int fewest_cells_on_an_arc = 6;
constexpr double widest_clearance = 0.05;  // Over the radius; real bearings have about 0.001.
constexpr double largest_diameter = 10;    // In metres, so more is surely in millimetres.

class FilmOfArcs final : public FieldSource {
 public:
  FilmOfArcs(std::vector<Arc> arcs, double radius) : arcs_(std::move(arcs)), radius_(radius) {}

  void sample(const Lattice& points, double /*time*/, double* values) const override {
    for (int i = 0; i < points.nx; ++i) {
      const double angle = points.x(i) / radius_;
      const double film = arcs_[nearest_arc(arcs_, angle)].film(angle);
      for (int j = 0; j < points.ny; ++j) values[std::int64_t{j} * points.nx + i] = film;
    }
  }

 private:
  std::vector<Arc> arcs_;
  double radius_;
};

struct Dimensions {
  double radius, width, clearance, rpm;
};

template <class T>
T needed(const std::optional<T>& value, const std::string& entry) {
  if (!value) throw InputError(entry, "is missing");
  return *value;
}

void refuse_unrolled_entries(const Options& options) {
  const auto refuse_if = [](bool given, const char* entry) {
    if (given) throw InputError(entry, "follows from the Bearing list, so leave it out");
  };
  refuse_if(!options.grid.x_range.empty(), "Grid/X Range");
  refuse_if(!options.grid.y_range.empty(), "Grid/Y Range");
  refuse_if(options.film.given(), "Physics/Film");
  refuse_if(options.given_speed.has_value(), "Physics/Speed");
}

Dimensions checked_dimensions(const Options& options) {
  const BearingOptions& bearing = options.bearing;
  const std::vector<double>& swept = options.sweep.rpm;
  const Dimensions size{needed(bearing.diameter, "Bearing/Diameter") / 2,
                        needed(bearing.width, "Bearing/Width"),
                        needed(bearing.clearance, "Bearing/Radial Clearance"),
                        swept.empty() ? needed(bearing.rpm, "Bearing/RPM") : swept.front()};
  const auto refuse_above = [](double value, double most, const char* entry) {
    if (value > most) throw InputError(entry, concat("is ", value, " m; lengths are in metres"));
  };
  refuse_above(2 * size.radius, largest_diameter, "Bearing/Diameter");
  refuse_above(size.width, 100 * size.radius, "Bearing/Width");
  refuse_above(bearing.pad_thickness.value_or(0), 4 * size.radius, "Bearing/Pads/Thickness");
  if (size.clearance > widest_clearance * size.radius) {
    throw InputError("Bearing/Radial Clearance",
                     concat("is ", size.clearance, " m, which is no thin film on a radius of ",
                            size.radius, " m; lengths are in metres"));
  }
  return size;
}

std::vector<Arc> spaced_arcs(const ArcOptions& list, const std::string& entry, bool tilting,
                             const Dimensions& size, int cells) {
  const int count = needed(list.count, entry + "/Count");
  const double pitch = 360.0 / count, angle = needed(list.angle, entry + "/Angle") * degree;
  const double arc = tilting ? needed(list.arc, entry + "/Arc") : list.arc.value_or(pitch);
  if (tilting ? arc >= pitch : arc > pitch) {
    throw InputError(entry + "/Arc", concat("is ", arc, " degrees, but ", count, " of them have ",
                                            pitch, " each", tilting ? ", with a space" : ""));
  }
  if (arc / 360 * cells < fewest_cells_on_an_arc) {
    throw InputError("Grid/Cells",
                     concat("must put at least ", fewest_cells_on_an_arc, " cells along ", entry,
                            "/Arc, which is ", arc, " degrees"));
  }
  const double offset = list.offset.value_or(0.5), turning = size.rpm < 0 ? -1 : 1;
  const double before = offset * arc * degree, after = arc * degree - before;
  const double first_pivot = tilting ? angle : angle + turning * (before - after) / 2;
  const double bore = size.clearance / (1 - list.preload.value_or(0));
  std::vector<Arc> arcs;
  arcs.reserve(count);
  for (int k = 0; k < count; ++k) {
    arcs.push_back(
        {first_pivot + k * pitch * degree, before, after, turning, bore, size.clearance});
  }
  return arcs;
}

Supply unrolled_groove(const Groove& groove, const std::string& entry, const Dimensions& size) {
  const double width = groove.width.value_or(size.width);
  if (width > size.width) {
    throw InputError(entry + "/Width",
                     concat("is ", width, " m, but the bearing is ", size.width, " m wide"));
  }
  const double middle = (groove.angle - 360 * std::floor(groove.angle / 360)) * degree;
  const double half = groove.arc / 2 * degree;
  return {groove.name,
          groove.pressure,
          {size.radius * (middle - half), size.radius * (middle + half)},
          {(size.width - width) / 2, (size.width + width) / 2},
          {},
          std::nullopt,
          entry};
}

/// The flooded spaces that the arcs leave between them.
std::vector<Supply> spaces_between(const std::vector<Arc>& arcs, const std::string& entry,
                                   const std::string& kind, const Dimensions& size) {
  const double pitch = 2 * M_PI / static_cast<double>(arcs.size());
  const double space = pitch - arcs.front().before - arcs.front().after;
  std::vector<Supply> spaces;
  if (space < 1e-9) return spaces;
  for (const Arc& arc : arcs) {
    const Groove groove{concat("Before ", kind, " ", spaces.size() + 1),
                        (arc.middle() - arc.turning * pitch / 2) / degree, space / degree,
                        std::nullopt, 0.0};
    spaces.push_back(unrolled_groove(groove, entry + "/Arc", size));
  }
  return spaces;
}

void refuse_others_beside_pads(const Options& options) {
  const auto refuse_if = [](bool given, const char* entry) {
    if (!given) return;
    throw InputError(entry, "does not go with Bearing/Pads, which stand in oil at pressure 0");
  };
  refuse_if(!options.bearing.grooves.empty(), "Bearing/Grooves");
  refuse_if(!options.boundaries.empty(), "Boundaries");
  refuse_if(!options.supplies.empty(), "Supplies");
  if (options.bearing.lobes.given()) {
    throw InputError("Bearing/Lobes", "a bearing has either Lobes or Pads");
  }
  if (!options.time.steady()) {
    throw InputError("Time", "tilting pads are solved only in a steady run");
  }
}

/// Sets the film, and returns the spaces between lobes or pads.
std::vector<Supply> shape_bore(Options& options, const Dimensions& size) {
  const BearingOptions& bearing = options.bearing;
  const bool tilting = bearing.has_pads();
  options.film = size.clearance;
  if (!tilting && !bearing.lobes.given()) return {};
  if (tilting) refuse_others_beside_pads(options);
  const std::string entry = tilting ? "Bearing/Pads" : "Bearing/Lobes";
  const std::vector<Arc> arcs = spaced_arcs(tilting ? bearing.pads : bearing.lobes, entry, tilting,
                                            size, options.grid.cells.front());
  options.film = Field(std::make_shared<FilmOfArcs>(arcs, size.radius));
  if (tilting) options.pads = arcs;
  return spaces_between(arcs, entry, tilting ? "pad" : "lobe", size);
}

void add_groove(const Groove& groove, const Options& options, const Dimensions& size,
                std::vector<Supply>& supplies) {
  const std::string entry = "Bearing/Grooves/" + groove.name;
  const auto is_namesake = [&](const Supply& other) { return other.name == groove.name; };
  if (std::any_of(options.supplies.begin(), options.supplies.end(), is_namesake) ||
      std::any_of(supplies.begin(), supplies.end(), is_namesake)) {
    throw InputError(entry, "another supply has this name");
  }
  if (options.boundaries.empty() && !groove.pressure.is_zero() &&
      groove.width.value_or(size.width) == size.width) {
    throw InputError(entry + "/Width",
                     "must be less than the bearing's, since a groove that reaches the open ends "
                     "can hold no pressure");
  }
  supplies.push_back(unrolled_groove(groove, entry, size));
}

void declare_groove(Schema& list, Groove& groove) {
  list.add("Angle", groove.angle, between(-360, 360), "degree", "Of its middle.").required();
  list.add("Arc", groove.arc, between(0, 360), "degree", "Its extent round the bearing.")
      .required();
  list.add("Width", groove.width, positive, "m",
           "Along the axis, about the bearing's middle; the whole width by default.");
  list.add("Pressure", groove.pressure, "Pa", "Above the cavitation pressure.");
}

void declare_preload(Schema& list, ArcOptions& arcs) {
  list.add("Preload", arcs.preload, between(0, 0.95), "",
           "1 - Radial Clearance / the clearance to which each is bored; 0 by default.");
}

}  // namespace

void declare_bearing(Schema& deck, BearingOptions& bearing) {
  const auto declare_lobes = [&](Schema& list) {
    ArcOptions& lobes = bearing.lobes;
    list.add("Count", lobes.count, between(1, 100), "", "Needed.");
    list.add("Angle", lobes.angle, between(-360, 360), "degree",
             "Of the first lobe's middle. Needed.");
    list.add("Arc", lobes.arc, positive, "degree",
             "Of each lobe; 360 / Count by default. Less leaves open grooves between them.");
    declare_preload(list, lobes);
    list.add("Offset", lobes.offset, between(0, 1), "",
             "The share of the arc over which a centred journal's film converges; 0.5 by default.");
  };
  const auto declare_pads = [&](Schema& list) {
    ArcOptions& pads = bearing.pads;
    list.add("Count", pads.count, between(3, 100), "", "Needed.");
    list.add("Angle", pads.angle, between(-360, 360), "degree", "Of the first pivot. Needed.");
    list.add("Arc", pads.arc, positive, "degree", "Of each pad. Needed.");
    declare_preload(list, pads);
    list.add("Offset", pads.offset, between(0.4, 0.7), "",
             "The share of the arc that lies before the pivot; 0.5 by default.");
    list.add("Thickness", bearing.pad_thickness, non_negative, "m",
             "From a pad's face to its pivot; 0 by default.");
    list.add("Inertia", bearing.pad_inertia, non_negative, "kg m^2",
             "Of a pad about its pivot; 0 by default.");
  };
  deck.list("Bearing",
            "A journal bearing, in place of the grid's ranges, Physics/Film and Physics/Speed. "
            "Angles run from the x axis towards the y axis.",
            [&](Schema& list) {
              list.add("Diameter", bearing.diameter, positive, "m", "Of the journal. Needed.");
              list.add("Width", bearing.width, positive, "m", "Along the axis. Needed.");
              list.add("Radial Clearance", bearing.clearance, positive, "m",
                       "The thinnest film round a centred journal, as assembled. Needed.");
              list.add("RPM", bearing.rpm, any_number, "1/min",
                       "Positive from x towards y. Needed, unless there is Sweep/RPM.");
              list.lists("Grooves", bearing.grooves, "They feed the film.", declare_groove);
              list.list("Lobes", "Equal and evenly spaced.", declare_lobes);
              list.list("Pads", "Equal, evenly spaced pads that tilt on rigid pivots.",
                        declare_pads);
            });
}

void unroll_bearing(Options& options) {
  refuse_unrolled_entries(options);
  const Dimensions size = checked_dimensions(options);
  GridOptions& grid = options.grid;
  grid.x_range = {0, 2 * M_PI * size.radius};
  grid.y_range = {0, size.width};
  grid.periodic_x = true;
  if (grid.cells.empty()) grid.cells = {usual_cells_round, usual_cells_across};
  if (grid.cells.size() != 2 || grid.cells[1] < 2) {
    throw InputError("Grid/Cells", "must be {round, across} for a Bearing, with 2 or more across");
  }
  options.speed = size.rpm * one_rpm * size.radius;

  std::vector<Supply> supplies = shape_bore(options, size);
  options.film.set_entry("Bearing/Radial Clearance");
  for (const Groove& groove : options.bearing.grooves) add_groove(groove, options, size, supplies);
  options.supplies.insert(options.supplies.begin(), supplies.begin(), supplies.end());
  if (!options.boundaries.empty()) return;
  if (options.supplies.empty()) {
    throw InputError("Bearing/Grooves",
                     "is missing, so nothing feeds the film; add a groove, a hole under Supplies, "
                     "or Boundaries with the pressure of the oil at the ends");
  }
  options.boundaries.push_back({{"Ends", Side::all, {}}, 0.0});
}

}  // namespace ampotis::detail::lubrication
