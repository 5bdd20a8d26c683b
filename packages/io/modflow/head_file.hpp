#pragma once

#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/field_writer.hpp>
#include <ampotis/core/detail/layered_aquifer.hpp>
#include <ampotis/io/staged_file.hpp>
#include <fstream>
#include <optional>

namespace ampotis::detail::modflow {

/// Passes fields on, and writes any heads in MODFLOW's binary form, in the model's own units.
class WithHeadFile final : public FieldWriter, public HeadWriter {
 public:
  WithHeadFile(FieldWriter& fields, std::filesystem::path file, Communicator comm)
      : fields_(fields), file_(std::move(file)), comm_(std::move(comm)) {}

  using FieldWriter::write;
  void set_grid(const Lattice& points, int dimension) override {
    fields_.set_grid(points, dimension);
  }
  void set_length(int entries) override { fields_.set_length(entries); }
  int add_time(double time) override { return fields_.add_time(time); }
  void write(const Variable& variable, const Patch& patch, Axis axis, int index) override {
    fields_.write(variable, patch, axis, index);
  }
  void write_heads(const LayeredAquifer& aquifer, const FlowStep& step,
                   const std::vector<double>& heads) override;

  /// Gives the file its name, if this rank has written one.
  void commit() const {
    if (staged_) staged_->commit();
  }

 private:
  FieldWriter& fields_;
  std::filesystem::path file_;
  Communicator comm_;
  std::optional<StagedFile> staged_;
  std::ofstream stream_;
};

}  // namespace ampotis::detail::modflow
