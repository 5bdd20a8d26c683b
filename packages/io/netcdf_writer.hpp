#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/field_writer.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/core/report.hpp>
#include <ampotis/io/netcdf_file.hpp>
#include <ampotis/io/staged_file.hpp>

namespace ampotis::detail {

class CoordinateSystem;
class StoredFile;

/// The field over `whole` from all ranks' patches, on the root. Collective.
std::vector<double> gather_slice(const Communicator& comm, const Box& whole, const Patch& patch);

/// Writes CF NetCDF on the root, which holds one spatial slice at a time. The file takes its name
/// only in `finish`, so an earlier one survives any failure. Every call is collective.
class NetcdfWriter final : public FieldWriter {
 public:
  static constexpr const char* timer = "write results";

  NetcdfWriter(const std::filesystem::path& file, Communicator comm, Timers& timers);

  /// Takes over the snapshots of a checkpoint, as soon as the grid is set.
  void continue_from(const StoredFile& checkpoint) { earlier_ = &checkpoint; }
  void set_coordinate_system(std::shared_ptr<const CoordinateSystem> system) {
    system_ = std::move(system);
  }

  using FieldWriter::write;
  void set_grid(const Lattice& points, int dimension) override;
  void set_length(int entries) override;
  int add_time(double time) override;
  void write(const Variable& variable, const Patch& patch, Axis axis, int index) override;

  [[nodiscard]] const Lattice& points() const { return points_; }

  /// Makes what has been written so far a valid file, and returns its path on the root. With
  /// `close`, nothing more can be written.
  std::filesystem::path flush(bool close);
  /// The root calls `make_way` once the file is whole, just before it takes its name.
  void finish(const std::string& title, const std::string& source, const SolveReport& report,
              const std::function<void()>& make_way = {});

 private:
  void on_root(const std::function<void()>& work);
  NetcdfFile::Item coordinate(const Variable& variable, const char* axis, std::size_t length) const;
  int extend(Axis axis, int index, double value) const;
  void put(const Variable& variable, const std::vector<double>& slice, Axis axis, int index) const;
  void copy_snapshots();

  Communicator comm_;
  Timers& timers_;
  std::optional<StagedFile> staged_;
  std::optional<NetcdfFile> file_;
  const StoredFile* earlier_ = nullptr;
  std::shared_ptr<const CoordinateSystem> system_;
  Lattice points_;
  std::vector<int> space_dimensions_;
  int times_ = 0;
};

/// Sets the global attributes of a solution or a checkpoint.
void label_file(const NetcdfFile& file, const std::string& title, const std::string& source,
                const SolveReport& report);

}  // namespace ampotis::detail
