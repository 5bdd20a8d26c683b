#pragma once

#include <ampotis/core/detail/coordinate_system.hpp>
#include <ampotis/core/detail/field.hpp>

namespace ampotis::detail {

/// Asked only when a formula is sampled, by when all rasters have been read. It may give null.
using FindSystem = std::function<std::shared_ptr<const CoordinateSystem>()>;

/// A formula in x, y and t, and in lon and lat. Throws InputError if it is malformed.
Field parse_formula(const std::string& text, const FindSystem& find_system = {});

}  // namespace ampotis::detail
