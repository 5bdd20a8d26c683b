#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/atlas.hpp>
#include <ampotis/io/default_cells.hpp>
#include <ampotis/io/projection.hpp>

namespace ampotis::detail {
namespace {

constexpr const char* system_entry = "Grid/Coordinate System";

bool is_range_within(const std::vector<double>& range, double limit) {
  return range.size() == 2 && -limit <= range[0] && range[0] < range[1] && range[1] <= limit;
}

}  // namespace

void Atlas::warn(const std::string& text) const {
  if (log_ != nullptr) log_->warn(text);
}

void Atlas::plan(const GridPlan& plan) {
  const std::vector<double> x_range = over_date_line(plan.x_range);
  if (is_range_within(x_range, 360)) hints_.x_range = x_range;
  has_ranges_ = !plan.x_range.empty() || !plan.y_range.empty();
  if (is_range_within(plan.y_range, 90)) hints_.y_range = plan.y_range;
  has_metres_ = hints_.x_range != x_range || hints_.y_range != plan.y_range;
  const std::string& name = plan.coordinate_system;
  if (name.empty()) return;
  if (same_name(name, "None")) {
    hints_.degrees = RasterHints::Degrees::never;
    return;
  }
  try {
    planned_degrees_ = is_geographic(name);
    if (!planned_degrees_) return adopt(planned_ = name, false);
  } catch (const InputError& error) {
    throw InputError(system_entry, error.cause());
  }
  hints_.degrees = RasterHints::Degrees::if_possible;
  hints_.geographic_system = name;
}

void Atlas::adopt(const std::string& name, bool from_degrees, const std::string& degrees) {
  system_ = make_coordinate_system(name_ = name, from_degrees, degrees);
}

// `extent` is in the system `source`; the deck's ranges come before it.
void Atlas::project_locally(const std::string& source, Extent extent) {
  if (is_geographic(source)) {
    const std::vector<double>&x = hints_.x_range, &y = hints_.y_range;
    if (!x.empty()) extent = {x[0], x[1], extent.south, extent.north};
    if (!y.empty()) extent = {extent.west, extent.east, y[0], y[1]};
    if (extent.east - extent.west > 60 || std::max(-extent.south, extent.north) > 89) {
      throw InputError("",
                       "too much of the Earth for a plane grid; give Grid/X Range and Y Range, "
                       "at most 60 degrees of longitude apart and short of the poles");
    }
  }
  adopt(local_projection(source, extent.centre()), true);
}

void Atlas::check_scale(const Extent& extent) const {
  double worst = 1;
  for (const Point at :
       {extent.centre(), Point{extent.west, extent.south}, Point{extent.east, extent.north}}) {
    const Point from = system_->to_degrees(at), to = system_->to_degrees({at.x + 1, at.y});
    const Point unit = metres_per_degree(from.y);
    const double length = std::hypot((to.x - from.x) * unit.x, (to.y - from.y) * unit.y);
    if (std::abs(length - 1) > std::abs(worst - 1)) worst = length;
  }
  if (std::abs(worst - 1) < 0.01) return;
  warn(
      format("a metre of %s is up to %.3g m on the ground, which the equations ignore; choose a "
             "smaller region, or a truer %s",
             system_->name().c_str(), worst, system_entry));
}

void Atlas::settle_on(const Raster& raster, bool in_degrees, const RasterRequest& request) {
  const bool is_plain = hints_.degrees == RasterHints::Degrees::never;
  if (system_) {
    if (in_degrees && !has_raster_) adopt(planned_, true, raster.system);
  } else if (planned_degrees_ && !raster.system.empty()) {
    project_locally(raster.system, raster.extent());
  } else if (planned_degrees_) {
    throw InputError(system_entry, "says degrees, but " + request.file + " is not in degrees");
  } else if (in_degrees) {
    if (is_plain || (has_metres_ && (has_raster_ || !request.is_elevation))) {
      throw InputError("", concat(request.file,
                                  " is in degrees, but the grid is in metres and its "
                                  "place on Earth is unknown; set ",
                                  system_entry));
    }
    project_locally(raster.system, raster.extent());
  } else if (!raster.system.empty() && !is_plain) {
    const bool in_metres = horizontal_unit(raster.system) == 1;
    adopt(in_metres ? raster.system : system_in_metres(raster.system), false);
    if (!in_metres)
      warn(request.file +
           " has axes in another unit; the grid and the deck's positions are in metres");
  }
  has_metres_ = has_metres_ || !in_degrees;
  if (system_ && system_->from_degrees()) hints_.degrees = RasterHints::Degrees::if_possible;
}

Field Atlas::project(Raster raster, const RasterRequest& request) const {
  constexpr double notable_share = 0.02;
  const std::string& source = raster.system;
  const PointMap forward = system_ && !source.empty() ? map_between(source, name_) : PointMap();
  const PointMap to_grid = chained(raster.warp.to_world, forward);
  if (!to_grid) return raster_field(std::move(raster));
  PointMap back;
  if (forward) {
    if (log_ != nullptr) log_->line("Projected " + request.file + " to " + system_->name());
    back = map_between(name_, source);
  }
  if (forward && is_geographic(source)) {
    back = chained(back, [middle = raster.extent().centre().x](Point at) {
      return Point{turned_towards(at.x, middle), at.y};
    });
  }
  const DefaultCells chosen = default_cells(raster, to_grid, request.is_elevation && !has_ranges_);
  if (chosen.share_cut_off > notable_share) {
    warn(concat(
        request.file, " is not upright on the grid, so ",
        format("%.0f%% of its water is cut off, along the edges where it is open. To keep "
               "all, set Grid/X Range = {%.0f, %.0f} and Y Range = {%.0f, %.0f}; the corners "
               "then have no data, so give the sea a Line",
               100 * chosen.share_cut_off, chosen.water.west, chosen.water.east, chosen.water.south,
               chosen.water.north)));
  }
  const PointMap to_lattice = chained(back, raster.warp.to_lattice);
  return raster_field(std::move(raster), to_lattice, chosen.cells);
}

Field Atlas::read(const RasterRequest& request) {
  Raster raster = read_raster(request, hints_);
  for (const std::string& text : raster.warnings) warn(text);
  settle_on(raster, !raster.system.empty() && is_geographic(raster.system), request);
  Field field = project(std::move(raster), request);
  const std::optional<Lattice> cells = field.native_cells();
  if (system_ && cells && !has_raster_) check_scale(extent_of(*cells));
  has_raster_ = true;
  return field;
}

std::shared_ptr<const CoordinateSystem> Atlas::system() {
  if (system_ || !planned_degrees_) return system_;
  if (hints_.x_range.empty() || hints_.y_range.empty()) {
    throw InputError(system_entry, "is in degrees, so X Range and Y Range must be too");
  }
  project_locally(hints_.geographic_system, {});
  const Extent degrees{hints_.x_range[0], hints_.x_range[1], hints_.y_range[0], hints_.y_range[1]};
  check_scale(inscribed(degrees, [&](Point at) { return system_->to_metres(at); }));
  return system_;
}

}  // namespace ampotis::detail
