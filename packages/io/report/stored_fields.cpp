#include <netcdf.h>

#include <ampotis/io/report/stored_fields.hpp>

namespace ampotis::detail::html {
namespace {

double spacing(const std::vector<double>& line, double otherwise) {
  return line.size() < 2 ? otherwise : (line.back() - line.front()) / (line.size() - 1.0);
}

}  // namespace

Slice Slice::thinned(int most) const {
  Lattice fewer = points;
  fewer.nx = std::min(points.nx, most);
  fewer.ny = std::min(points.ny, most);
  fewer.dx *= static_cast<double>(points.nx) / fewer.nx;
  fewer.dy *= static_cast<double>(points.ny) / fewer.ny;
  fewer.x0 += (fewer.dx - points.dx) / 2;
  fewer.y0 += (fewer.dy - points.dy) / 2;
  Slice result{fewer, {}};
  result.values.reserve(fewer.size());
  for (int j = 0; j < fewer.ny; ++j) {
    const int row = share_begin(points.ny, 2 * fewer.ny, 2 * j + 1);
    for (int i = 0; i < fewer.nx; ++i) {
      result.values.push_back(at(share_begin(points.nx, 2 * fewer.nx, 2 * i + 1), row));
    }
  }
  return result;
}

double Slice::interpolate(Point place) const {
  const double x = std::clamp((place.x - points.x0) / points.dx, 0.0, points.nx - 1.0);
  const double y = std::clamp((place.y - points.y0) / points.dy, 0.0, points.ny - 1.0);
  double sum = 0, total = 0;
  for (int j = static_cast<int>(y); j <= std::ceil(y); ++j) {
    for (int i = static_cast<int>(x); i <= std::ceil(x); ++i) {
      if (std::isnan(at(i, j))) continue;
      const double weight = (1 - std::abs(x - i)) * (1 - std::abs(y - j));
      sum += weight * at(i, j);
      total += weight;
    }
  }
  return total > 1e-9 ? sum / total : NAN;
}

StoredFields::StoredFields(const std::filesystem::path& file)
    : file_(file, NetcdfFile::Mode::read, file.string()) {
  const std::vector<double> x = coordinate("x"), y = coordinate("y");
  times_ = coordinate("time");
  dimension_ = x.empty() ? 0 : y.empty() ? 1 : 2;
  points_.x0 = x.empty() ? 1 : x[0];
  points_.y0 = y.empty() ? 0 : y[0];
  points_.dx = spacing(x, spacing(y, 1));
  points_.dy = spacing(y, points_.dx);
  points_.ny = std::max<int>(1, y.size());
  for (const std::string& name : file_.names(file_.id())) add_variable(name);
}

std::vector<double> StoredFields::coordinate(const char* name) const {
  // A matrix problem has a variable x, but no such dimension.
  if (nc_inq_dimid(file_.id(), name, nullptr) != NC_NOERR) return {};
  return file_.values(NetcdfFile::find(file_.id(), name).value());
}

void StoredFields::add_variable(const std::string& name) {
  const NetcdfFile::Item item = NetcdfFile::find(file_.id(), name).value();
  StoredVariable variable{{name, file_.text(item, "units"), file_.text(item, "long_name")}};
  variable.id = item.variable;
  if (const std::string text = file_.text(item, "crs_wkt"); !text.empty()) {
    const std::size_t start = text.find('"') + 1;
    coordinate_system_ = text.substr(start, text.find('"', start) - start);
  }
  const std::vector<std::size_t> shape = file_.shape(item);
  std::vector<int> dimensions(shape.size());
  file_.check(nc_inq_vardimid(item.group, item.variable, dimensions.data()));
  int in_space = 0;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    char letters[NC_MAX_NAME + 1];
    file_.check(nc_inq_dimname(item.group, dimensions[k], letters));
    const std::string along = letters;
    const std::size_t length = shape[k];
    if (along == variable.name || length == 0) return;
    if (along == "x" || along == "row") points_.nx = static_cast<int>(length);
    if (along == "x" || along == "row" || along == "y") {
      ++in_space;
    } else if (along == "time" || along == "harmonic") {
      variable.axis = along == "time" ? Axis::time : Axis::harmonic;
      variable.count = static_cast<int>(length);
    } else {
      return;
    }
  }
  const bool is_position = variable.units.rfind("degrees_", 0) == 0;
  if (in_space != std::max(dimension_, 1) || is_position) return;
  // Each slice is read whole, so a cache would only hold on to memory.
  if (variable.axis != Axis::none)
    file_.check(nc_set_var_chunk_cache(item.group, item.variable, 1, 1, 1));
  variables_.push_back(variable);
}

const StoredVariable* StoredFields::find(const std::string& name) const {
  for (const StoredVariable& variable : variables_) {
    if (variable.name == name) return &variable;
  }
  return nullptr;
}

Slice StoredFields::read(const StoredVariable& variable, int index) const {
  std::vector<std::size_t> count;
  if (variable.axis != Axis::none) count.push_back(1);
  if (dimension_ == 2) count.push_back(points_.ny);
  count.push_back(points_.nx);
  std::vector<std::size_t> start(count.size(), 0);
  if (variable.axis != Axis::none) start[0] = index;
  Slice slice{points_, std::vector<double>(points_.size())};
  file_.check(
      nc_get_vara_double(file_.id(), variable.id, start.data(), count.data(), slice.values.data()));
  return slice;
}

}  // namespace ampotis::detail::html
