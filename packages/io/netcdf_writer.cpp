#include <netcdf.h>

#include <ampotis/io/grid_mapping.hpp>
#include <ampotis/io/netcdf_writer.hpp>
#include <ampotis/io/stored_file.hpp>
#include <cmath>

namespace ampotis::detail {

std::vector<double> gather_slice(const Communicator& comm, const Box& whole, const Patch& patch) {
  const std::vector<Box> boxes = comm.gather(std::vector<Box>{patch.box});
  const std::vector<double> parts = comm.gather(patch.values);
  return comm.is_root() ? assemble(whole, boxes, parts) : std::vector<double>{};
}

void label_file(const NetcdfFile& file, const std::string& title, const std::string& source,
                const SolveReport& report) {
  const NetcdfFile::Item global{file.id(), NC_GLOBAL};
  file.put_text(global, "Conventions", "CF-1.8");
  file.put_text(global, "title", title);
  file.put_text(global, "source", source);
  file.check(nc_put_att_int(file.id(), NC_GLOBAL, "ampotis_format", NC_INT, 1, &solution_format));
  file.put_text(global, "converged", report.converged ? "true" : "false");
  if (!report.converged) file.put_text(global, "comment", "NOT CONVERGED: " + report.failure);
}

NetcdfWriter::NetcdfWriter(const std::filesystem::path& file, Communicator comm, Timers& timers)
    : comm_(std::move(comm)), timers_(timers) {
  on_root([&] { file_.emplace(staged_.emplace(file).path(), NetcdfFile::Mode::create, file); });
}

void NetcdfWriter::on_root(const std::function<void()>& work) {
  const Timers::Scope scope(timers_, timer);
  comm_.together([&] {
    if (comm_.is_root()) work();
  });
}

// Defines a dimension with its coordinate variable, and returns the variable.
NetcdfFile::Item NetcdfWriter::coordinate(const Variable& variable, const char* axis,
                                          std::size_t length) const {
  const int dimension = file_->define_dimension(file_->id(), variable.name, length);
  const NetcdfFile::Item item = file_->define(file_->id(), variable.name, {dimension});
  file_->put_text(item, "units", variable.units);
  file_->put_text(item, "long_name", variable.long_name);
  file_->put_text(item, "axis", axis);
  return item;
}

// Sets a value on the time or harmonic axis, and returns the axis' dimension.
int NetcdfWriter::extend(Axis axis, int index, double value) const {
  const Variable variable = axis == Axis::time
                                ? Variable{"time", "s", "time"}
                                : Variable{"harmonic", "1", "multiple of the basic frequency"};
  std::optional<NetcdfFile::Item> item = NetcdfFile::find(file_->id(), variable.name);
  if (!item) item = coordinate(variable, axis == Axis::time ? "T" : "", NC_UNLIMITED);
  const auto position = static_cast<std::size_t>(index);
  if (!std::isnan(value))
    file_->check(nc_put_var1_double(item->group, item->variable, &position, &value));
  int dimension = -1;
  file_->check(nc_inq_vardimid(item->group, item->variable, &dimension));
  return dimension;
}

void NetcdfWriter::set_grid(const Lattice& points, int dimension) {
  points_ = points;
  on_root([&] {
    const auto add = [&](const std::string& name, const char* axis, int count, double first,
                         double step) {
      const NetcdfFile::Item item = coordinate({name, "m", name + " coordinate"}, axis, count);
      file_->put_text(item, "standard_name", "projection_" + name + "_coordinate");
      std::vector<double> values(count);
      for (int k = 0; k < count; ++k) values[k] = first + k * step;
      file_->check(nc_put_var_double(item.group, item.variable, values.data()));
      file_->check(nc_inq_vardimid(item.group, item.variable, &space_dimensions_.emplace_back()));
    };
    if (dimension == 2) add("y", "Y", points.ny, points.y0, points.dy);
    add("x", "X", points.nx, points.x0, points.dx);
  });
  if (earlier_ != nullptr) copy_snapshots();
}

void NetcdfWriter::set_length(int entries) {
  points_ = {0, 0, 1, 1, entries, 1};
  on_root(
      [&] { space_dimensions_.push_back(file_->define_dimension(file_->id(), "row", entries)); });
}

void NetcdfWriter::copy_snapshots() {
  for (const double time : earlier_->snapshot_times()) add_time(time);
  on_root([&] {
    earlier_->for_each_slice(
        [&](const Variable& variable, const std::vector<double>& slice, Axis axis, int index) {
          if (static_cast<std::int64_t>(slice.size()) != points_.size())
            earlier_->refuse("its grid is not the deck's");
          put(variable, slice, axis, index);
        });
  });
}

int NetcdfWriter::add_time(double time) {
  on_root([&] { extend(Axis::time, times_, time); });
  return times_++;
}

void NetcdfWriter::write(const Variable& variable, const Patch& patch, Axis axis, int index) {
  const Timers::Scope scope(timers_, timer);
  const std::vector<double> slice = gather_slice(comm_, points_.box(), patch);
  on_root([&] { put(variable, slice, axis, index); });
}

void NetcdfWriter::put(const Variable& variable, const std::vector<double>& slice, Axis axis,
                       int index) const {
  std::vector<int> dimensions = space_dimensions_;
  std::vector<std::size_t> count(dimensions.size(), points_.ny);
  count.back() = points_.nx;
  std::vector<std::size_t> start(dimensions.size(), 0);
  if (axis != Axis::none) {
    dimensions.insert(dimensions.begin(),
                      extend(axis, index, axis == Axis::time ? NAN : index + 1.0));
    count.insert(count.begin(), 1);
    start.insert(start.begin(), index);
  }
  std::optional<NetcdfFile::Item> item = NetcdfFile::find(file_->id(), variable.name);
  if (!item) {
    item = file_->define_field(file_->id(), variable.name, dimensions, count, axis != Axis::none);
    file_->put_text(*item, "units", variable.units);
    file_->put_text(*item, "long_name", variable.long_name);
  }
  file_->check(
      nc_put_vara_double(item->group, item->variable, start.data(), count.data(), slice.data()));
}

std::filesystem::path NetcdfWriter::flush(bool close) {
  on_root([&] { close ? file_->close() : file_->check(nc_sync(file_->id())); });
  return staged_ ? staged_->path() : "";
}

void NetcdfWriter::finish(const std::string& title, const std::string& source,
                          const SolveReport& report, const std::function<void()>& make_way) {
  on_root([&] {
    label_file(*file_, title, source, report);
    if (system_) file_->check(add_grid_mapping(file_->id(), *system_));
    file_->close();
    staged_->synchronise();
    if (make_way) make_way();
    staged_->commit();
  });
}

}  // namespace ampotis::detail
