#pragma once

#include <ampotis/models/shallow_water/basin/block.hpp>
#include <ampotis/spacetime/detail/layout.hpp>
#include <functional>

namespace ampotis::detail::shallow_water {

/// The `Ground Motion` in a block's slots. A formula costs ten explicit steps for each cell, so
/// where it can be, it is held as a few fixed shapes that rise and fall. Nothing but
/// `fit_harmonics` communicates, and sampling may throw on some ranks only.
class Ground {
 public:
  Ground(const Field& motion, const Block& block);

  /// Unless it has shapes already, takes those of the harmonics of its samples over a period.
  void fit_harmonics(const SpaceTimeLayout& layout, const Values& samples);

  /// False if the motion is zero.
  [[nodiscard]] bool is_given() const { return !motion_.is_zero(); }
  void fill(double time, const Values& row) const;
  [[nodiscard]] Values at(double time) const;
  /// Valid until the next call.
  [[nodiscard]] Lift lift(double time);
  /// Whether `lift` takes a pass over all slots.
  [[nodiscard]] bool needs_sums() const { return !terms_ || terms_->size() > 1; }

 private:
  struct Term {
    std::function<double(double time)> factor;
    Values shape;
  };

  const Field& motion_;
  const Block& block_;
  std::optional<std::vector<Term>> terms_;
  Values sum_;
};

}  // namespace ampotis::detail::shallow_water
