#pragma once

#include <ampotis/models/shallow_water/basin/basin.hpp>
#include <ampotis/spacetime/detail/lines/line_transform.hpp>

namespace ampotis::detail::shallow_water {

/// Some places of a sample, by where their values come from.
struct SampleSources {
  Array<SamplePlace> own, others;
  Array<int> zeros;
};

/// The rows of amplitudes behind the places of a level. Most are this rank's unknowns, in the order
/// of their places. The others are the sea's levels, and copies of the neighbours' unknowns.
class LineRows {
 public:
  /// Collective.
  explicit LineRows(const Basin& basin);

  [[nodiscard]] const Values& mass() const { return mass_; }
  /// Of a place in a level; negative if it is no unknown of this rank.
  [[nodiscard]] int own_row(int place) const { return rows_[place]; }
  /// `places` has for each place of a sample that of a level, or -1 if it is not used.
  [[nodiscard]] SampleSources sources(const std::vector<int>& places) const;

  void set_lines(const LineSet& lines);
  [[nodiscard]] LineTransform& transform() { return *transform_; }
  /// Collective. It comes before `sample`.
  void fetch_halo(const TrialState<float>& x);
  void sample(const TrialState<float>& x, const SampleSources& sources, Samples to);

  /// The first `fields` fields of a level, with the sea's. Column 2 k is the real part of line k,
  /// and the next its imaginary part.
  [[nodiscard]] Values level(const float* x, int column, int fields = 3) const;
  void set_level(float* x, int column, const ConstValues& level) const;

 private:
  void plan_halo(const std::vector<double>& numbers, const std::vector<int>& ends);
  int add_other_row() { return -2 - other_count_++; }

  const Basin& basin_;
  std::vector<int> rows_;  ///< By place: an own row, -1 for zero, or -2 less one of the others.
  std::vector<double> host_mass_;
  Values mass_;
  Array<int> rows_on_device_;
  int other_count_ = 0;
  std::vector<HaloRun> received_, sent_;
  Array<int> sent_rows_;  ///< Their copies are the last of the other rows.
  int columns_ = 0, samples_ = 0;
  Values others_;
  std::optional<LineTransform> transform_;
};

}  // namespace ampotis::detail::shallow_water
