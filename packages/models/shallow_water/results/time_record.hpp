#pragma once

#include <ampotis/models/model.hpp>
#include <ampotis/models/shallow_water/results/harmonic_fit.hpp>
#include <ampotis/models/shallow_water/setup/options.hpp>

namespace ampotis::detail::shallow_water {

/// The probes and the sections at every step of a transient run, and what follows from them.
class TimeRecord {
 public:
  explicit TimeRecord(const Options& options);

  [[nodiscard]] bool is_wanted() const { return width_ > 0; }

  /// The elevations, u and v at the probes, and the sections' discharges. With drying, give instead
  /// the volumes that passed in the step; the first row's do not count.
  void add(const std::array<std::vector<double>, 3>& probes, const std::vector<double>& sections);

  void store(StateWriter& writer) const;
  /// A checkpoint without a record leaves it to start at `steps_done`.
  void resume(const StoredRun& stored, int steps_done);
  [[nodiscard]] bool is_empty() const { return rows_.empty(); }

  /// The tables; the sections, without the `ramp`; and the constants, if there is a `fit`. It does
  /// not communicate.
  void write(double ramp, const HarmonicFit* fit, Summary& summary, Log& log) const;

 private:
  [[nodiscard]] std::size_t count() const { return rows_.size() / width_; }
  [[nodiscard]] std::size_t section_column(std::size_t section) const {
    return fields_ * options_.output.probes.size() + section;
  }
  /// From row `first` on.
  [[nodiscard]] Sampling times(std::size_t first) const;
  [[nodiscard]] std::vector<double> column(std::size_t index) const;
  [[nodiscard]] std::vector<double> discharges(std::size_t section) const;
  [[nodiscard]] std::vector<double> volumes(std::size_t section) const;
  Summary& probe_field(std::size_t index, Summary& summary) const;
  void write_tables(Summary& summary, Log& log) const;
  void write_sections(std::size_t first, Summary& summary) const;
  void analyse(const HarmonicFit& method, Summary& summary) const;

  const Options& options_;
  std::size_t fields_;  ///< Of each probe: the velocities only for an analysis.
  std::size_t width_;
  int first_step_ = 0;
  std::vector<double> rows_;
};

}  // namespace ampotis::detail::shallow_water
