// What all readers of others' NetCDF files need.
#pragma once

#include <algorithm>
#include <ampotis/io/netcdf_input.hpp>
#include <cmath>
#include <filesystem>

namespace ampotis::detail {

/// Turns stored numbers into values, by the CF conventions.
class Unpacking {
 public:
  Unpacking(const NetcdfInput& file, int variable)
      : scale_(file.number(variable, "scale_factor", 1)),
        offset_(file.number(variable, "add_offset", 0)),
        low_(file.number(variable, "valid_min", -HUGE_VAL)),
        high_(file.number(variable, "valid_max", HUGE_VAL)),
        missing_(file.numbers(variable, "missing_value")) {
    nc_type type = NC_NAT;
    file.check(nc_inq_vartype(file.id(), variable, &type));
    if (type == NC_FLOAT) {
      for (double& value : missing_) value = static_cast<float>(value);
    }
    missing_.push_back(file.number(variable, "_FillValue", default_fill(type)));
    if (file.text(variable, "_Unsigned") == "true") {
      wrap_ = type == NC_BYTE ? 256 : (type == NC_SHORT ? 65536 : 0);
    }
    if (const std::vector<double> range = file.numbers(variable, "valid_range");
        range.size() == 2) {
      low_ = unsign(range[0]);
      high_ = unsign(range[1]);
    }
    // Limits of another type than the packed numbers' are meant for the unpacked values.
    for (const char* const limit : {"valid_range", "valid_min", "valid_max"}) {
      nc_type of_limit = type;
      nc_inq_atttype(file.id(), variable, limit, &of_limit);
      if (of_limit != type && (of_limit == NC_FLOAT || of_limit == NC_DOUBLE))
        limits_values_ = true;
    }
  }

  double operator()(double stored) const {
    if (std::count(missing_.begin(), missing_.end(), stored) > 0) return NAN;
    const double value = scale_ * unsign(stored) + offset_;
    const double limited = limits_values_ ? value : unsign(stored);
    return std::isfinite(value) && low_ <= limited && limited <= high_ ? value : NAN;
  }

 private:
  static double default_fill(nc_type type) {
    switch (type) {
      case NC_SHORT:
        return NC_FILL_SHORT;
      case NC_USHORT:
        return NC_FILL_USHORT;
      case NC_INT:
        return NC_FILL_INT;
      case NC_FLOAT:
        return NC_FILL_FLOAT;
      case NC_DOUBLE:
        return NC_FILL_DOUBLE;
      default:
        return NAN;
    }
  }
  [[nodiscard]] double unsign(double stored) const { return stored < 0 ? stored + wrap_ : stored; }

  double scale_, offset_, low_, high_;
  std::vector<double> missing_;
  double wrap_ = 0;
  bool limits_values_ = false;
};

/// The library reads zeros past the end of a classic file, such as a broken download.
inline void require_whole(const NetcdfInput& file, const std::string& path) {
  int format = 0, count = 0;
  file.check(nc_inq_format(file.id(), &format));
  if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC) return;
  file.check(nc_inq_nvars(file.id(), &count));
  double claimed = 0;
  for (int variable = 0; variable < count; ++variable) {
    nc_type type = NC_NAT;
    std::size_t size = 0;
    file.check(nc_inq_vartype(file.id(), variable, &type));
    file.check(nc_inq_type(file.id(), type, nullptr, &size));
    auto bytes = static_cast<double>(size);
    for (const int dimension : file.dimensions(variable))
      bytes *= static_cast<double>(file.length(dimension));
    claimed += bytes;
  }
  const auto held = static_cast<double>(std::filesystem::file_size(path));
  if (held < claimed)
    file.refuse(concat("is cut short: it claims ", claimed, " bytes, but has ", held));
}

}  // namespace ampotis::detail
