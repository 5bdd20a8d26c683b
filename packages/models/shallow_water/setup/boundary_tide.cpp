#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/setup/boundary_tide.hpp>
#include <ampotis/models/shallow_water/setup/constituents.hpp>
#include <ampotis/models/shallow_water/setup/open_lines.hpp>
#include <ampotis/models/shallow_water/setup/spectrum_options.hpp>
#include <ampotis/models/shallow_water/setup/tide_clock.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The line that a boundary follows. Unless it is closed, it runs on straight beyond its ends.
class BoundaryPath {
 public:
  struct Foot {
    double along = 0;
    double distance = HUGE_VAL;
    Point place = {};
  };

  BoundaryPath(const Boundary& boundary, const Grid& grid)
      : points_(points_of(boundary.line)), is_closed_(boundary.side == Side::all) {
    const Point sw{grid.west, grid.south}, se{grid.east, grid.south};
    const Point nw{grid.west, grid.north}, ne{grid.east, grid.north};
    const std::array<std::vector<Point>, 5> edges{
        {{sw, nw}, {se, ne}, {sw, se}, {nw, ne}, {sw, se, ne, nw, sw}}};
    if (points_.empty()) points_ = edges[static_cast<int>(boundary.side)];
    for (std::size_t k = 1; k < points_.size(); ++k) {
      starts_.push_back(starts_.back() + std::hypot(points_[k].x - points_[k - 1].x,
                                                    points_[k].y - points_[k - 1].y));
    }
  }

  [[nodiscard]] double length() const { return starts_.back(); }
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  [[nodiscard]] Foot nearest(Point at) const {
    Foot best;
    for (std::size_t k = 1; k < points_.size(); ++k) {
      const double span = starts_[k] - starts_[k - 1];
      if (span == 0) continue;
      const Point way{(points_[k].x - points_[k - 1].x) / span,
                      (points_[k].y - points_[k - 1].y) / span};
      const Point offset{at.x - points_[k - 1].x, at.y - points_[k - 1].y};
      const double ahead = offset.x * way.x + offset.y * way.y;
      const double within = std::clamp(ahead, 0.0, span);
      const double distance = std::hypot(offset.x - within * way.x, offset.y - within * way.y);
      const bool beyond_end = !is_closed_ && (ahead < 0 ? k == 1 : k + 1 == points_.size());
      if (distance < best.distance)
        best = {starts_[k - 1] + (beyond_end ? ahead : within),
                distance,
                {points_[k - 1].x + within * way.x, points_[k - 1].y + within * way.y}};
    }
    return best;
  }

 private:
  std::vector<Point> points_;
  std::vector<double> starts_{0};
  bool is_closed_;
};

struct PathStation {
  double along;
  int line;
  std::vector<TidalConstant> constants;
};

// The phase goes the short way round; where there is no amplitude, it means nothing.
TidalConstant between_stations(TidalConstant a, TidalConstant b, double share) {
  if (a.amplitude == 0) a.phase = b.phase;
  if (b.amplitude == 0) b.phase = a.phase;
  return {a.amplitude + share * (b.amplitude - a.amplitude),
          a.phase + share * phase_difference(b.phase, a.phase)};
}

class TideSource final : public FieldSource {
 public:
  TideSource(BoundaryPath path, std::vector<PathStation> stations, TideClock clock, Field base)
      : path_(std::move(path)),
        stations_(std::move(stations)),
        clock_(std::move(clock)),
        base_(std::move(base)) {}

  void sample(const Lattice& points, double time, double* values) const override {
    for (int j = 0; j < points.ny; ++j) {
      for (int i = 0; i < points.nx; ++i) *values++ = level({points.x(i), points.y(j)}, time);
    }
  }
  [[nodiscard]] bool varies_in_time() const override {
    return base_.varies_in_time() || clock_.moves();
  }
  [[nodiscard]] bool varies_in_space() const override {
    return stations_.size() > 1 || base_.varies_in_space();
  }

  /// A exp(-i g) of constituent `c`.
  [[nodiscard]] std::complex<double> constant(std::size_t c, Point at) const {
    const auto [last, next, share] = stations_around(at);
    const TidalConstant wave = between_stations(last->constants[c], next->constants[c], share);
    return wave.amplitude * std::polar(1.0, -wave.phase * M_PI / 180);
  }

 private:
  [[nodiscard]] std::tuple<const PathStation*, const PathStation*, double> stations_around(
      Point at) const {
    const double along = path_.nearest(at).along;
    const auto next =
        std::partition_point(stations_.begin(), stations_.end() - 1,
                             [&](const PathStation& each) { return each.along < along; });
    const auto last = next == stations_.begin() ? next : next - 1;
    const double share =
        next == last ? 0 : std::min((along - last->along) / (next->along - last->along), 1.0);
    return {&*last, &*next, share};
  }

  [[nodiscard]] double level(Point at, double time) const {
    const auto [last, next, share] = stations_around(at);
    double sum = base_.at(at, time);
    const std::vector<TideClock::Wave>& waves = clock_.at(time);
    for (std::size_t c = 0; c < waves.size(); ++c) {
      const TidalConstant wave = between_stations(last->constants[c], next->constants[c], share);
      sum += waves[c].factor * wave.amplitude *
             std::cos(2 * M_PI * (waves[c].turns - wave.phase / 360));
    }
    return sum;
  }

  BoundaryPath path_;
  std::vector<PathStation> stations_;
  TideClock clock_;
  Field base_;
};

[[noreturn]] void refuse_tide(const std::string& cause) { throw InputError("", cause); }

[[noreturn]] void refuse_unharmonic(const std::string& name, double frequency, double period,
                                    const std::vector<std::string>& available) {
  std::vector<std::string> fitting;
  for (const std::string& other : available) {
    const std::optional<double> its = constituent_frequency(other);
    if (its && harmonic_number(*its, period)) fitting.push_back(other);
  }
  refuse_tide(concat(
      name, " is no harmonic of the period: it repeats every ", 1 / frequency, " s, which is ",
      format("%.4f", frequency * period), " times in ", period, " s, not a whole number. ",
      fitting.empty() ? "Change Time/Period" : "Set Constituents to \"" + join(fitting, ", ") + '"',
      ", give Time/Constituents in place of the Period to solve for all together, or give End and "
      "Steps for a transient run"));
}

// In a periodic run, exactly a multiple of the period's.
double fitted_frequency(const std::string& name, const TimeOptions& time,
                        const std::vector<std::string>& available) {
  const std::optional<double> frequency = constituent_frequency(name);
  if (!frequency)
    refuse_tide('"' + name +
                "\" is no known constituent, such as M2, K1 or M4; correct it, or leave it out of "
                "Constituents");
  if (time.end || time.is_spectrum() || *frequency == 0) return *frequency;
  if (!time.period)
    refuse_tide(name +
                " varies in time, so Time needs a Period, Constituents, or an End and Steps");
  const std::optional<int> harmonic = harmonic_number(*frequency, *time.period);
  if (!harmonic) refuse_unharmonic(name, *frequency, *time.period, available);
  if (time.levels && 2 * *harmonic + 1 > *time.levels) {
    refuse_tide(concat(name, " is harmonic ", *harmonic, " of the period, which needs at least ",
                       2 * *harmonic + 1, " Time/Levels"));
  }
  return *harmonic / *time.period;
}

/// Drops the points of other boundaries: those whose place on this one has a much nearer point.
/// In a table of its own, a point far away stays, to be refused as a mistake.
void keep_nearby(std::vector<Station>& stations, const BoundaryPath& path, const Grid& grid,
                 bool shares_table) {
  if (stations.size() < 2) return;
  std::vector<Point> places(stations.size());
  std::transform(stations.begin(), stations.end(), places.begin(), [&](const Station& station) {
    return in_metres(station.point, grid.system.get(), "");
  });
  std::vector<BoundaryPath::Foot> feet(places.size());
  std::transform(places.begin(), places.end(), feet.begin(),
                 [&](Point at) { return path.nearest(at); });
  const double cell = std::max(grid.dx(), grid.dy());
  std::vector<Station> kept;
  for (std::size_t k = 0; k < stations.size(); ++k) {
    bool is_outdone = false;
    for (std::size_t other = 0; other < stations.size() && !is_outdone; ++other) {
      const double apart =
          std::hypot(places[other].x - feet[k].place.x, places[other].y - feet[k].place.y);
      is_outdone = feet[k].distance > 3 * feet[other].distance + cell &&
                   (apart < feet[k].distance || (shares_table && feet[other].distance < cell));
    }
    if (!is_outdone || (!shares_table && feet[k].distance > path.length() / 2))
      kept.push_back(stations[k]);
  }
  stations = std::move(kept);
}

std::vector<PathStation> order_along(const BoundaryPath& path, const Table& table,
                                     const TideTable& tides, const std::vector<std::string>& names,
                                     const Grid& grid) {
  const bool placed = PlaceColumns(table).has_position();
  // One gauge may stand for a whole boundary, but several must follow it.
  const double reach = tides.stations.size() == 1
                           ? std::hypot(grid.east - grid.west, grid.north - grid.south)
                           : std::max({path.length() / 2, 3 * grid.dx(), 3 * grid.dy()});
  std::vector<PathStation> stations;
  for (const Station& station : tides.stations) {
    const Table::Row row{station.line, {}};
    if (placed && station.point.dimension == 1 && !station.point.degrees && grid.dimension == 2)
      table.refuse(row, "needs a y");
    const Point at =
        placed ? in_metres(station.point, grid.system.get(), "") : Point{grid.west, grid.south};
    const BoundaryPath::Foot foot = path.nearest(at);
    if (placed && !(foot.distance <= reach)) {
      const bool on_grid =
          at.x >= grid.west && at.x <= grid.east && at.y >= grid.south && at.y <= grid.north;
      table.refuse(row, concat("the point is ", format("%.4g", foot.distance),
                               " m from the boundary, too far to give its tide",
                               on_grid ? "" : "; " + grid.outside(at)));
    }
    stations.push_back({foot.along, station.line, {}});
    for (const std::string& name : names) {
      const auto constant = station.constants.find(name);
      if (constant == station.constants.end()) table.refuse(row, "the point has no " + name);
      stations.back().constants.push_back(constant->second);
    }
  }
  std::stable_sort(stations.begin(), stations.end(),
                   [](const PathStation& a, const PathStation& b) { return a.along < b.along; });
  for (std::size_t k = 1; k < stations.size(); ++k) {
    if (stations[k].along > stations[k - 1].along) continue;
    table.refuse({stations[k].line, {}},
                 concat("the point is at the same place along the boundary as that of line ",
                        stations[k - 1].line));
  }
  if (path.is_closed() && stations.size() > 1) {
    stations.insert(stations.begin(), PathStation(stations.back()))->along -= path.length();
    stations.emplace_back(PathStation(stations[1])).along += path.length();
  }
  return stations;
}

Field read_tide(Boundary& boundary, const Grid& grid, const TimeOptions& time, bool shares_table) {
  const Table& table = *boundary.tide_file;
  std::vector<std::string> names = chosen_constituents(boundary.constituents);
  const auto wanted = [&](const std::string& name) {
    return (names.empty() || std::count(names.begin(), names.end(), name) > 0) &&
           takes_constituent(time, name);
  };
  TideTable tides = read_tide_table(table, wanted, refuse_tide);
  if (tides.constituents.empty()) {
    refuse_tide(table.file +
                ": needs rows with columns such as M2_amplitude and M2_phase, or with constituent, "
                "amplitude and phase");
  }
  if (names.empty()) names = tides.constituents;
  names.erase(
      std::remove_if(names.begin(), names.end(),
                     [&](const std::string& name) { return !takes_constituent(time, name); }),
      names.end());
  std::vector<double> frequencies;
  std::vector<Constituent> named;
  for (const std::string& name : names) {
    if (std::count(tides.constituents.begin(), tides.constituents.end(), name) == 0) {
      throw InputError(
          boundary.entry() + "/Constituents",
          concat(table.file, " has no ", name, ", only ", join(tides.constituents, ", ")));
    }
    frequencies.push_back(fitted_frequency(name, time, tides.constituents));
    named.push_back(*find_constituent(name));
  }
  const BoundaryPath path(boundary, grid);
  keep_nearby(tides.stations, path, grid, shares_table);
  Field base = boundary.elevation.given() ? boundary.elevation : Field(0);
  const auto source = std::make_shared<TideSource>(
      path, order_along(path, table, tides, names, grid),
      time.start ? TideClock(named, time.start) : TideClock(frequencies), base);
  if (!time.is_spectrum()) return Field(source);
  for (std::size_t c = 0; c < names.size(); ++c)
    boundary.constants.push_back(
        {find_constituent(names[c]), [source, c](Point at) { return source->constant(c, at); }});
  return base;
}

}  // namespace

Field boundary_tide(Boundary& boundary, const Grid& grid, const TimeOptions& time,
                    bool shares_table) {
  try {
    Field tide = read_tide(boundary, grid, time, shares_table);
    tide.set_entry(boundary.elevation.entry());
    return tide;
  } catch (const InputError& error) {
    const char* const source = boundary.sources.atlas.empty() ? "/Tide File" : "/Tide Atlas";
    throw InputError(error.entry().empty() ? boundary.entry() + source : error.entry(),
                     error.cause());
  }
}

}  // namespace ampotis::detail::shallow_water
