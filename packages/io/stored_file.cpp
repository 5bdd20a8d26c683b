#include <netcdf.h>

#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/checksum.hpp>
#include <ampotis/io/resample.hpp>
#include <ampotis/io/stored_file.hpp>
#include <climits>

namespace ampotis::detail {
namespace {

Patch with_gaps_for_infinities(Patch patch) {
  std::replace_if(
      patch.values.begin(), patch.values.end(), [](double v) { return std::isinf(v); }, NAN);
  return patch;
}

}  // namespace

StoredFile::StoredFile(const std::filesystem::path& path, bool resumes)
    : file_(path, NetcdfFile::Mode::read, path), resumes_(resumes), fields_(file_.id()) {
  require_format(file_.id(), "ampotis_format", solution_format);
  if (int state = -1; nc_inq_grp_ncid(file_.id(), "checkpoint", &state) == NC_NOERR) {
    require_format(state_ = state, "format", checkpoint_format);
    file_.check(nc_inq_grp_ncid(state, "numbers", &numbers_));
    file_.check(nc_inq_grp_ncid(state, "fields", &fields_));
    // Early checkpoints have none.
    const std::vector<double> checksum = file_.numbers({state, NC_GLOBAL}, "checksum");
    if (!checksum.empty() && checksum[0] != checksum_of(file_))
      refuse(concat("its checksum is wrong", advice_on_damage));
  } else if (resumes) {
    refuse("it is a solution, not a checkpoint; use it with --start");
  }
  find_grid();
}

void StoredFile::require_format(int group, const char* attribute, int latest) const {
  const std::vector<double> format = file_.numbers({group, NC_GLOBAL}, attribute);
  if (format.size() != 1) refuse("it is no solution.nc or checkpoint.nc of Ampotis");
  if (format[0] <= latest) return;
  refuse(concat("it has format ", format[0], ", and this version of Ampotis reads up to ", latest));
}

void StoredFile::find_grid() {
  grid_ = {0, 0, 1, 1, 0, 1};
  const auto read_axis = [&](const char* name, double& first, double& spacing, int& count) {
    const std::optional<NetcdfFile::Item> item = NetcdfFile::find(file_.id(), name);
    if (!item) return;
    const std::vector<double> at = file_.values(*item);
    if (at.empty() || at.size() > INT_MAX) refuse(concat("its axis ", name, " is damaged"));
    count = static_cast<int>(at.size());
    first = at.front();
    if (count > 1) spacing = (at.back() - first) / (count - 1);
    for (int k = 0; k < count; ++k) {
      if (std::abs(first + k * spacing - at[k]) < 1e-3 * spacing) continue;
      refuse(concat("its axis ", name, " does not ascend evenly"));
    }
    ++grid_rank_;
  };
  if (int row = -1; nc_inq_dimid(file_.id(), "row", &row) == NC_NOERR) {
    std::size_t rows = 0;
    file_.check(nc_inq_dimlen(file_.id(), row, &rows));
    grid_ = {0, 0, 1, 1, static_cast<int>(std::min<std::size_t>(rows, INT_MAX)), 1};
    grid_rank_ = 1;
    return;
  }
  read_axis("x", grid_.x0, grid_.dx, grid_.nx);
  read_axis("y", grid_.y0, grid_.dy, grid_.ny);
}

// None unless the variable is a field.
std::optional<StoredFile::StoredField> StoredFile::describe(NetcdfFile::Item item) const {
  const std::vector<std::size_t> shape = file_.shape(item);
  const std::size_t rank = shape.size();
  if (item.group != file_.id()) {
    const std::vector<double> at = file_.numbers(item, "lattice");
    const bool is_sound = rank == 3 && at.size() == 4 && std::isfinite(at[0] + at[1]) &&
                          at[2] > 0 && at[3] > 0 && std::min(shape[1], shape[2]) > 0 &&
                          std::max(shape[1], shape[2]) <= INT_MAX;
    if (!is_sound) return std::nullopt;
    const auto nx = static_cast<int>(shape[2]), ny = static_cast<int>(shape[1]);
    return StoredField{item, {at[0], at[1], at[2], at[3], nx, ny}, rank, shape[0]};
  }
  const bool fits = grid_.nx > 0 && (rank == grid_rank_ || rank == grid_rank_ + 1) &&
                    shape.back() == static_cast<std::size_t>(grid_.nx) &&
                    (grid_rank_ == 1 || shape[rank - 2] == static_cast<std::size_t>(grid_.ny));
  if (!fits) return std::nullopt;
  return StoredField{item, grid_, rank, rank > grid_rank_ ? shape[0] : 0};
}

StoredFile::StoredField StoredFile::field(const std::string& name) const {
  const std::optional<NetcdfFile::Item> item = NetcdfFile::find(fields_, name);
  const std::optional<StoredField> found = item ? describe(*item) : std::nullopt;
  if (!found) refuse("it has no field \"" + name + "\"");
  return *found;
}

Patch StoredFile::read(const StoredField& field, int level, const Box& rows) const {
  require_memory(8 * static_cast<double>(rows.size()), "--start");
  std::vector<std::size_t> start(field.rank, 0), count(field.rank, 1);
  count.back() = rows.columns();
  if (field.points.ny > 1) {
    start[field.rank - 2] = rows.j0;
    count[field.rank - 2] = rows.rows();
  }
  if (field.levels > 0) start[0] = level == last ? field.levels - 1 : level;
  Patch patch{rows, std::vector<double>(rows.size())};
  file_.check(nc_get_vara_double(field.item.group, field.item.variable, start.data(), count.data(),
                                 patch.values.data()));
  return patch;
}

std::vector<double> StoredFile::times() const {
  if (state_ < 0) return snapshot_times();
  return has("time") ? numbers("time") : std::vector<double>{};
}

bool StoredFile::has(const std::string& name) const {
  return NetcdfFile::find(fields_, name) || (state_ >= 0 && NetcdfFile::find(numbers_, name));
}

std::vector<double> StoredFile::numbers(const std::string& name) const {
  const auto item = state_ < 0 ? std::nullopt : NetcdfFile::find(numbers_, name);
  if (!item) refuse("it has no numbers \"" + name + "\"");
  return file_.values(*item);
}

Lattice StoredFile::points(const std::string& name) const { return field(name).points; }

std::vector<double> StoredFile::sample_with_gaps(const std::string& name, const Lattice& points,
                                                 int level) const {
  const StoredField stored = field(name);
  if (points.size() == 0) return {};
  const Box rows = rows_needed(stored.points, points);
  return interpolate_patch(stored.points, with_gaps_for_infinities(read(stored, level, rows)),
                           points);
}

std::vector<double> StoredFile::sample(const std::string& name, const Lattice& points,
                                       int level) const {
  std::vector<double> values = sample_with_gaps(name, points, level);
  if (std::none_of(values.begin(), values.end(), [](double v) { return std::isnan(v); }))
    return values;
  // From the whole field, so that the division among the ranks makes no difference.
  const StoredField stored = field(name);
  Patch whole = with_gaps_for_infinities(read(stored, level, stored.points.box()));
  fill_from_nearest(whole);
  const std::vector<double> filled = interpolate_patch(stored.points, whole, points);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (std::isnan(values[k])) values[k] = filled[k];
  }
  return values;
}

std::string StoredFile::problem() const { return file_.text({file_.id(), NC_GLOBAL}, "title"); }

std::string StoredFile::note(const char* name) const {
  const std::optional<NetcdfFile::Item> item = NetcdfFile::find(state_, name);
  if (!item || file_.shape(*item).size() != 1) refuse(concat("it has no ", name));
  std::string text(file_.shape(*item)[0], ' ');
  file_.check(nc_get_var_text(item->group, item->variable, text.data()));
  return text;
}

std::vector<double> StoredFile::snapshot_times() const {
  const std::optional<NetcdfFile::Item> item = NetcdfFile::find(file_.id(), "time");
  return item ? file_.values(*item) : std::vector<double>{};
}

void StoredFile::for_each_slice(const SliceTaker& take) const {
  int time = -1;
  nc_inq_dimid(file_.id(), "time", &time);
  for (const std::string& name : file_.names(file_.id())) {
    const NetcdfFile::Item item = NetcdfFile::find(file_.id(), name).value();
    const std::optional<StoredField> field = describe(item);
    const bool is_coordinate = nc_inq_dimid(file_.id(), name.c_str(), nullptr) == NC_NOERR;
    if (!field || is_coordinate) continue;
    std::array<int, 3> dimensions{};
    file_.check(nc_inq_vardimid(item.group, item.variable, dimensions.data()));
    const Axis axis = field->levels == 0      ? Axis::none
                      : dimensions[0] == time ? Axis::time
                                              : Axis::harmonic;
    const Variable variable{name, file_.text(item, "units"), file_.text(item, "long_name")};
    for (int level = 0; level < std::max(1, static_cast<int>(field->levels)); ++level)
      take(variable, read(*field, level, grid_.box()).values, axis, level);
  }
}

}  // namespace ampotis::detail
