// From the numbers in a raster's file to those of its field.
#pragma once

#include <ampotis/io/raster_formats.hpp>

namespace ampotis::detail {

/// By the deck's Scale, or else by the file's unit and direction.
double value_factor(const ValueLabels& labels, const RasterRequest& request);

/// Removes marks of no data that the file does not declare, and scales the rest. Returns warnings,
/// to follow the file's name.
std::vector<std::string> convert_values(std::vector<double>& values, const ValueLabels& labels,
                                        const RasterRequest& request);

std::pair<double, double> range_of(const std::vector<double>& values);

}  // namespace ampotis::detail
