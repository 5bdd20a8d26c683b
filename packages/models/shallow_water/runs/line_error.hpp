#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// Estimates what the lines that are left out do to the level's harmonic constants, from how these
/// change as lines are added. All calls are collective.
class LineError {
 public:
  /// The real and then the imaginary part of each reported line, on the block's box.
  using Constants = std::vector<Patch>;

  /// `water` is NaN on land.
  LineError(const Basin& basin, const Patch& water);

  void add(int lines, const Constants& constants);
  /// In m, of the constants last added: the largest error of any at the probes and over nearly all
  /// of the water. Infinite until there have been enough lines more than at first.
  [[nodiscard]] double estimate() const { return estimate_; }

  void store(StateWriter& writer) const;
  void resume(const StoredRun& stored, std::size_t patches);

 private:
  struct Stage {
    int lines;
    std::vector<std::vector<float>> in_water;
    std::vector<std::vector<double>> at_probes;
  };

  [[nodiscard]] double change(const Stage& from, const Stage& to) const;

  const Basin& basin_;
  Probes probes_;
  std::vector<Index> water_;  ///< Places in a patch.
  std::vector<Stage> stages_;
  double estimate_ = HUGE_VAL;
};

}  // namespace ampotis::detail::shallow_water
