#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/io/netcdf_writer.hpp>

namespace ampotis::detail {

/// Writes a checkpoint: the results so far, with the state in a group of its own. Every call is
/// collective. A failure is kept for `finish`, so that the run can go on without the checkpoint.
class CheckpointWriter final : public StateWriter {
 public:
  /// If the run `ends`, its results are moved and not copied, and take no more fields.
  CheckpointWriter(const std::filesystem::path& file, NetcdfWriter& results, bool ends,
                   Communicator comm);

  using StateWriter::field;
  void field(const std::string& name, const Lattice& points, const Patch& patch,
             int level) override;
  void times(const std::vector<double>& values) override { numbers("time", values); }
  void numbers(const std::string& name, const std::vector<double>& values) override;
  void note(const std::string& name, const std::string& text);

  /// Returns why the file could not be written, or nothing if it now has its name.
  std::string finish(const std::string& title, const std::string& source);

 private:
  void attempt(const std::function<void()>& work);

  Communicator comm_;
  std::optional<StagedFile> staged_;
  std::optional<NetcdfFile> file_;
  int state_ = -1, numbers_ = -1, fields_ = -1;
  std::string failure_;
};

}  // namespace ampotis::detail
