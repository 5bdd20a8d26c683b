#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/core/detail/field_writer.hpp>
#include <ampotis/io/netcdf_file.hpp>

namespace ampotis::detail {

/// A solution.nc or a checkpoint.nc. Each rank opens it, and reads the rows that it needs.
class StoredFile final : public StoredRun {
 public:
  using SliceTaker = std::function<void(const Variable&, const std::vector<double>&, Axis, int)>;

  /// Throws InputError, like all the calls, if the file is damaged, foreign or of a later format.
  StoredFile(const std::filesystem::path& path, bool resumes);

  using StoredRun::sample;
  [[nodiscard]] bool resumes() const override { return resumes_; }
  [[nodiscard]] std::vector<double> times() const override;
  [[nodiscard]] bool has(const std::string& name) const override;
  [[nodiscard]] std::vector<double> numbers(const std::string& name) const override;
  [[nodiscard]] Lattice points(const std::string& name) const override;
  [[nodiscard]] std::vector<double> sample_with_gaps(const std::string& name, const Lattice& points,
                                                     int level) const override;
  [[nodiscard]] std::vector<double> sample(const std::string& name, const Lattice& points,
                                           int level) const override;

  [[nodiscard]] std::string problem() const;
  /// A checkpoint's `deck` or `summary`.
  [[nodiscard]] std::string note(const char* name) const;

  /// The results in the file: all of a solution, or what the run had written before a checkpoint.
  [[nodiscard]] const Lattice& grid() const { return grid_; }
  [[nodiscard]] std::vector<double> snapshot_times() const;
  void for_each_slice(const SliceTaker& take) const;

  [[noreturn]] void refuse(const std::string& cause) const { file_.fail(cause); }

 private:
  struct StoredField {
    NetcdfFile::Item item;
    Lattice points;
    std::size_t rank;    ///< The number of its dimensions.
    std::size_t levels;  ///< 0 if it has no axis besides space.
  };

  void require_format(int group, const char* attribute, int latest) const;
  void find_grid();
  [[nodiscard]] std::optional<StoredField> describe(NetcdfFile::Item item) const;
  [[nodiscard]] StoredField field(const std::string& name) const;
  [[nodiscard]] Patch read(const StoredField& field, int level, const Box& rows) const;

  NetcdfFile file_;
  bool resumes_;
  int state_ = -1;  ///< The groups of a checkpoint.
  int numbers_ = -1;
  int fields_;
  Lattice grid_;
  std::size_t grid_rank_ = 0;
};

}  // namespace ampotis::detail
