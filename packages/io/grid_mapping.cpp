#include <netcdf.h>

#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/io/grid_mapping.hpp>

namespace ampotis::detail {
namespace {

/// Keeps the first failure, after which the calls that follow fail harmlessly.
class MappedFile {
 public:
  explicit MappedFile(int file) : file_(file) {}

  [[nodiscard]] int status() const { return status_; }

  bool find_axes() {
    return read_axis("y", dimensions_[0], y_) && read_axis("x", dimensions_[1], x_);
  }

  void tag_fields() {
    int count = 0;
    note(nc_inq_nvars(file_, &count));
    for (int variable = 0; variable < count; ++variable) {
      int rank = 0;
      std::array<int, NC_MAX_VAR_DIMS> dimensions{};
      note(nc_inq_var(file_, variable, nullptr, nullptr, &rank, dimensions.data(), nullptr));
      if (rank < 2 || dimensions[rank - 1] != dimensions_[1]) continue;
      put(variable, "grid_mapping", "crs");
      put(variable, "coordinates", "lon lat");
    }
  }

  void add_system(const CoordinateSystem& system) {
    int crs = -1;
    note(nc_def_var(file_, "crs", NC_INT, 0, nullptr, &crs));
    put(crs, "long_name", system.name());
    put(crs, "crs_wkt", system.well_known_text());
    const CoordinateSystem::Description description = system.description();
    if (!description.method.empty()) put(crs, "grid_mapping_name", description.method);
    for (const auto& [name, values] : description.parameters) {
      note(nc_put_att_double(file_, crs, name.c_str(), NC_DOUBLE, values.size(), values.data()));
    }
  }

  void add_degrees(const CoordinateSystem& system) {
    const int lon = define("lon", "longitude", "degrees_east");
    const int lat = define("lat", "latitude", "degrees_north");
    std::vector<double> longitudes(x_.size()), latitudes(x_.size());
    for (std::size_t j = 0; j < y_.size() && status_ == NC_NOERR; ++j) {
      for (std::size_t i = 0; i < x_.size(); ++i) {
        const Point degrees = system.to_degrees({x_[i], y_[j]});
        longitudes[i] = degrees.x;
        latitudes[i] = degrees.y;
      }
      const std::array<std::size_t, 2> start{j, 0}, count{1, x_.size()};
      note(nc_put_vara_double(file_, lon, start.data(), count.data(), longitudes.data()));
      note(nc_put_vara_double(file_, lat, start.data(), count.data(), latitudes.data()));
    }
  }

 private:
  void note(int status) {
    if (status_ == NC_NOERR) status_ = status;
  }

  void put(int variable, const char* name, const std::string& text) {
    note(nc_put_att_text(file_, variable, name, text.size(), text.c_str()));
  }

  bool read_axis(const char* name, int& dimension, std::vector<double>& values) {
    int variable = -1;
    if (nc_inq_varid(file_, name, &variable) != NC_NOERR) return false;
    std::size_t length = 0;
    note(nc_inq_vardimid(file_, variable, &dimension));
    note(nc_inq_dimlen(file_, dimension, &length));
    values.resize(length);
    if (status_ == NC_NOERR) note(nc_get_var_double(file_, variable, values.data()));
    return status_ == NC_NOERR;
  }

  int define(const char* name, const char* standard_name, const char* units) {
    int variable = -1;
    note(nc_def_var(file_, name, NC_DOUBLE, 2, dimensions_.data(), &variable));
    put(variable, "standard_name", standard_name);
    put(variable, "units", units);
    return variable;
  }

  int file_;
  int status_ = NC_NOERR;
  std::array<int, 2> dimensions_{};
  std::vector<double> x_, y_;
};

}  // namespace

int add_grid_mapping(int file, const CoordinateSystem& system) {
  MappedFile mapped(file);
  if (mapped.find_axes()) {
    mapped.tag_fields();
    mapped.add_system(system);
    mapped.add_degrees(system);
  }
  return mapped.status();
}

}  // namespace ampotis::detail
