#include <netcdf.h>

#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/netcdf_file.hpp>
#include <ampotis/io/text_file.hpp>
#include <cmath>
#include <cstring>
#include <utility>

namespace ampotis::detail {

NetcdfFile::NetcdfFile(const std::filesystem::path& path, Mode mode, std::string name)
    : mode_(mode), name_(std::move(name)) {
  if (mode == Mode::read) require_file(path);
  // The library would take a relative name such as http://host/file for an address.
  const std::filesystem::path local = std::filesystem::weakly_canonical(absolute(path));
  int id = -1;
  errno = 0;
  check(mode == Mode::create
            ? nc_create(local.c_str(), NC_CLOBBER | NC_NETCDF4, &id)
            : nc_open(local.c_str(), mode == Mode::read ? NC_NOWRITE : NC_WRITE, &id));
  id_ = id;
}

NetcdfFile::~NetcdfFile() {
  if (id_ >= 0) nc_close(id_);
}

void NetcdfFile::close() { check(nc_close(std::exchange(id_, -1))); }

void NetcdfFile::check(int status) const {
  if (status == NC_NOERR) return;
  // The library calls every failure of the system an HDF error.
  const bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
  if (mode_ == Mode::read && (status == NC_EHDFERR || status == NC_EATTMETA))
    fail(std::string(nc_strerror(status)) + advice_on_damage);
  fail(is_full && mode_ != Mode::read ? std::strerror(errno) : nc_strerror(status));
}

void NetcdfFile::fail(const std::string& cause) const {
  if (mode_ == Mode::read) throw InputError("", "cannot read " + name_ + ": " + cause);
  throw std::runtime_error("cannot write " + name_ + ": " + cause);
}

std::optional<NetcdfFile::Item> NetcdfFile::find(int group, const std::string& name) {
  Item item{group, -1};
  if (nc_inq_varid(group, name.c_str(), &item.variable) != NC_NOERR) return std::nullopt;
  return item;
}

std::vector<std::string> NetcdfFile::names(int group) const {
  int count = 0;
  check(nc_inq_nvars(group, &count));
  std::vector<std::string> names;
  for (int variable = 0; variable < count; ++variable) {
    std::string name(NC_MAX_NAME + 1, '\0');
    check(nc_inq_varname(group, variable, name.data()));
    names.emplace_back(name.c_str());
  }
  return names;
}

std::vector<std::size_t> NetcdfFile::shape(Item item) const {
  int count = 0;
  check(nc_inq_varndims(item.group, item.variable, &count));
  std::vector<int> dimensions(count);
  check(nc_inq_vardimid(item.group, item.variable, dimensions.data()));
  std::vector<std::size_t> lengths(count);
  for (int k = 0; k < count; ++k) check(nc_inq_dimlen(item.group, dimensions[k], &lengths[k]));
  return lengths;
}

std::vector<double> NetcdfFile::values(Item item) const {
  double count = 1;
  for (const std::size_t length : shape(item)) count *= static_cast<double>(length);
  require_memory(8 * count, name_);
  std::vector<double> values(static_cast<std::size_t>(count));
  if (!values.empty()) check(nc_get_var_double(item.group, item.variable, values.data()));
  return values;
}

std::string NetcdfFile::text(Item item, const char* name) const {
  std::size_t length = 0;
  if (nc_inq_attlen(item.group, item.variable, name, &length) != NC_NOERR) return "";
  std::string text(length, ' ');
  check(nc_get_att_text(item.group, item.variable, name, text.data()));
  return text;
}

std::vector<double> NetcdfFile::numbers(Item item, const char* name) const {
  std::size_t length = 0;
  if (nc_inq_attlen(item.group, item.variable, name, &length) != NC_NOERR) return {};
  std::vector<double> values(length);
  if (length > 0) check(nc_get_att_double(item.group, item.variable, name, values.data()));
  return values;
}

void NetcdfFile::put_text(Item item, const char* name, const std::string& text) const {
  if (text.empty()) return;
  check(nc_put_att_text(item.group, item.variable, name, text.size(), text.c_str()));
}

int NetcdfFile::define_dimension(int group, const std::string& name, std::size_t length) const {
  int dimension = -1;
  check(nc_def_dim(group, name.c_str(), length, &dimension));
  return dimension;
}

NetcdfFile::Item NetcdfFile::define(int group, const std::string& name,
                                    const std::vector<int>& dimensions) const {
  Item item{group, -1};
  check(nc_def_var(group, name.c_str(), NC_DOUBLE, static_cast<int>(dimensions.size()),
                   dimensions.data(), &item.variable));
  return item;
}

NetcdfFile::Item NetcdfFile::define_field(int group, const std::string& name,
                                          const std::vector<int>& dimensions,
                                          const std::vector<std::size_t>& slice, bool grows) const {
  const Item item = define(group, name, dimensions);
  const double missing = NAN;
  check(nc_def_var_fill(group, item.variable, NC_FILL, &missing));
  if (!grows) return item;
  // Each slice is written once and whole, so a cache would only hold on to memory.
  check(nc_def_var_chunking(group, item.variable, NC_CHUNKED, slice.data()));
  check(nc_set_var_chunk_cache(group, item.variable, 1, 1, 1));
  return item;
}

}  // namespace ampotis::detail
