#include <netcdf.h>

#include <ampotis/io/checkpoint_writer.hpp>
#include <ampotis/io/checksum.hpp>

namespace ampotis::detail {

CheckpointWriter::CheckpointWriter(const std::filesystem::path& file, NetcdfWriter& results,
                                   bool ends, Communicator comm)
    : comm_(std::move(comm)) {
  const std::filesystem::path so_far = results.flush(ends);
  attempt([&] {
    staged_.emplace(file);
    ends ? rename(so_far, staged_->path()) : staged_->copy(so_far);
    file_.emplace(staged_->path(), NetcdfFile::Mode::append, file);
    file_->check(nc_def_grp(file_->id(), "checkpoint", &state_));
    file_->check(nc_put_att_int(state_, NC_GLOBAL, "format", NC_INT, 1, &checkpoint_format));
    file_->check(nc_def_grp(state_, "numbers", &numbers_));
    file_->check(nc_def_grp(state_, "fields", &fields_));
  });
}

void CheckpointWriter::attempt(const std::function<void()>& work) {
  if (!comm_.is_root() || !failure_.empty()) return;
  try {
    work();
  } catch (const std::runtime_error& error) {
    failure_ = error.what();
  }
}

void CheckpointWriter::field(const std::string& name, const Lattice& points, const Patch& patch,
                             int level) {
  const std::vector<double> slice = gather_slice(comm_, points.box(), patch);
  attempt([&] {
    const std::vector<std::size_t> start{static_cast<std::size_t>(level), 0, 0};
    const std::vector<std::size_t> count{1, static_cast<std::size_t>(points.ny),
                                         static_cast<std::size_t>(points.nx)};
    std::optional<NetcdfFile::Item> item = NetcdfFile::find(fields_, name);
    if (!item) {
      item = file_->define_field(fields_, name,
                                 {file_->define_dimension(fields_, name + ".level", NC_UNLIMITED),
                                  file_->define_dimension(fields_, name + ".y", count[1]),
                                  file_->define_dimension(fields_, name + ".x", count[2])},
                                 count, true);
      const std::array<double, 4> lattice{points.x0, points.y0, points.dx, points.dy};
      file_->check(
          nc_put_att_double(fields_, item->variable, "lattice", NC_DOUBLE, 4, lattice.data()));
    }
    file_->check(
        nc_put_vara_double(fields_, item->variable, start.data(), count.data(), slice.data()));
  });
}

void CheckpointWriter::numbers(const std::string& name, const std::vector<double>& values) {
  attempt([&] {
    const int dimension = file_->define_dimension(numbers_, name + ".n", values.size());
    const int variable = file_->define(numbers_, name, {dimension}).variable;
    if (!values.empty()) file_->check(nc_put_var_double(numbers_, variable, values.data()));
  });
}

void CheckpointWriter::note(const std::string& name, const std::string& text) {
  attempt([&] {
    const int dimension = file_->define_dimension(state_, name + ".n", text.size());
    int variable = -1;
    file_->check(nc_def_var(state_, name.c_str(), NC_CHAR, 1, &dimension, &variable));
    file_->check(nc_put_var_text(state_, variable, text.data()));
  });
}

std::string CheckpointWriter::finish(const std::string& title, const std::string& source) {
  attempt([&] {
    SolveReport unfinished;
    unfinished.failure = "this is a checkpoint";
    label_file(*file_, title, source, unfinished);
    const double checksum = checksum_of(*file_);
    file_->check(nc_put_att_double(state_, NC_GLOBAL, "checksum", NC_DOUBLE, 1, &checksum));
    file_->close();
    staged_->commit();
  });
  comm_.broadcast(failure_);
  return failure_;
}

}  // namespace ampotis::detail
