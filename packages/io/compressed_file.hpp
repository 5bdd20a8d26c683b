#pragma once

#include <string>

namespace ampotis::detail {

/// Undoes gzip, bzip2, xz, zstd or compress, told by content; other bytes are returned as they are.
/// Of a tar or zip archive it takes the one member whose name ends in `extension`. Throws
/// InputError, naming `file`.
std::string unpack(const std::string& bytes, const std::string& file, const std::string& extension);

}  // namespace ampotis::detail
