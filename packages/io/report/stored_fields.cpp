#include <netcdf.h>

#include <ampotis/io/report/stored_fields.hpp>

namespace ampotis::detail::html {
namespace {

double spacing(const std::vector<double>& line, double otherwise) {
  return line.size() < 2 ? otherwise : (line.back() - line.front()) / (line.size() - 1.0);
}

// `row_at(j)` points to the values of row j.
template <class Row>
Slice thin_out(const Lattice& points, int most, const Row& row_at) {
  Lattice fewer = points;
  fewer.nx = std::min(points.nx, most);
  fewer.ny = std::min(points.ny, most);
  fewer.dx *= static_cast<double>(points.nx) / fewer.nx;
  fewer.dy *= static_cast<double>(points.ny) / fewer.ny;
  fewer.x0 += (fewer.dx - points.dx) / 2;
  fewer.y0 += (fewer.dy - points.dy) / 2;
  std::vector<int> columns(fewer.nx);
  for (int i = 0; i < fewer.nx; ++i) columns[i] = share_begin(points.nx, 2 * fewer.nx, 2 * i + 1);
  Slice result{fewer, {}};
  result.values.reserve(fewer.size());
  for (int j = 0; j < fewer.ny; ++j) {
    const double* const row = row_at(share_begin(points.ny, 2 * fewer.ny, 2 * j + 1));
    for (const int i : columns) result.values.push_back(row[i]);
  }
  return result;
}

}  // namespace

Slice Slice::thinned(int most) const {
  return thin_out(points, most, [&](int j) { return &values[points.box().offset(0, j)]; });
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
  // With a cache, reading one row would fetch its whole slice.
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

Slice StoredFields::read(const StoredVariable& variable, int index, int most) const {
  std::vector<double> values;
  const auto read_rows = [&](std::size_t first, std::size_t rows) {
    std::vector<std::size_t> start{0}, count{static_cast<std::size_t>(points_.nx)};
    const auto prepend = [&](std::size_t from, std::size_t length) {
      start.insert(start.begin(), from);
      count.insert(count.begin(), length);
    };
    if (dimension_ == 2) prepend(first, rows);
    if (variable.axis != Axis::none) prepend(index, 1);
    values.resize(rows * points_.nx);
    file_.check(
        nc_get_vara_double(file_.id(), variable.id, start.data(), count.data(), values.data()));
    return values.data();
  };
  if (std::max(points_.nx, points_.ny) > most) {
    return thin_out(points_, most, [&](int j) { return read_rows(j, 1); });
  }
  read_rows(0, points_.ny);
  return {points_, std::move(values)};
}

}  // namespace ampotis::detail::html
