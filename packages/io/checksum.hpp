#pragma once

#include <ampotis/io/netcdf_file.hpp>

namespace ampotis::detail {

/// The CRC-32 of the names and values of all variables, in all groups. HDF5 checks only its own
/// records, and its Fletcher filter takes a block of zeros for sound.
double checksum_of(const NetcdfFile& file);

}  // namespace ampotis::detail
