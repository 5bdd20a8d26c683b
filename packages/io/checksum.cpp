#include <netcdf.h>
#include <zlib.h>

#include <algorithm>
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/io/checksum.hpp>
#include <cstdint>
#include <cstring>
#include <utility>

namespace ampotis::detail {
namespace {

// Numbers count by their bytes from the least, on any processor.
uLong add_numbers(uLong sum, std::vector<double>& values) {
  auto* const bytes = reinterpret_cast<Bytef*>(values.data());
  for (std::size_t k = 0; k < values.size(); ++k) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &values[k], sizeof bits);
    for (unsigned byte = 0; byte < 8; ++byte) bytes[8 * k + byte] = bits >> (8 * byte) & 0xFFU;
  }
  return crc32_z(sum, bytes, 8 * values.size());
}

uLong add_text(uLong sum, const std::string& text) {
  return crc32_z(sum, reinterpret_cast<const Bytef*>(text.data()), text.size());
}

// A field is read a slice at a time.
uLong add_variable(uLong sum, const NetcdfFile& file, NetcdfFile::Item item) {
  std::vector<std::size_t> count = file.shape(item), start(count.size(), 0);
  const std::size_t slices = count.size() > 2 ? std::exchange(count[0], 1) : 1;
  double size = 1;
  for (const std::size_t length : count) size *= static_cast<double>(length);
  if (size == 0 || count.empty()) return sum;
  require_memory(8 * size, "");
  nc_type type = NC_NAT;
  file.check(nc_inq_vartype(item.group, item.variable, &type));
  if (type == NC_CHAR) {
    std::string text(static_cast<std::size_t>(size), ' ');
    file.check(
        nc_get_vara_text(item.group, item.variable, start.data(), count.data(), text.data()));
    return add_text(sum, text);
  }
  std::vector<double> values(static_cast<std::size_t>(size));
  for (; start[0] < slices; ++start[0]) {
    file.check(
        nc_get_vara_double(item.group, item.variable, start.data(), count.data(), values.data()));
    sum = add_numbers(sum, values);
  }
  return sum;
}

}  // namespace

double checksum_of(const NetcdfFile& file) {
  uLong sum = 0;
  std::vector<int> groups{file.id()};
  for (std::size_t k = 0; k < groups.size(); ++k) {
    const int group = groups[k];
    std::vector<std::string> names = file.names(group);
    std::sort(names.begin(), names.end());
    for (const std::string& name : names) {
      if (const auto item = NetcdfFile::find(group, name))
        sum = add_variable(add_text(sum, name), file, *item);
    }
    int inner = 0;
    file.check(nc_inq_grps(group, &inner, nullptr));
    groups.resize(groups.size() + inner);
    file.check(nc_inq_grps(group, nullptr, groups.data() + groups.size() - inner));
  }
  return static_cast<double>(sum);
}

}  // namespace ampotis::detail
