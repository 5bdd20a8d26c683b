#pragma once

#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water::semi_implicit {

/// The hollows that hold water back from the sea. One that takes in a trickle at each high water is
/// full in the periodic state, but may need thousands of periods to become so.
class Hollows {
 public:
  /// Finds none if the ground moves, or if the first water is not at rest: a hollow may then gain
  /// water once and never again.
  explicit Hollows(const Basin& basin);

  [[nodiscard]] bool any() const { return count_ > 0; }
  /// Fills to its sill each hollow that has gained water since `before`. That is a row of rises.
  /// Collective.
  void fill_gaining(const ConstValues& before, const Values& depth) const;

 private:
  const Basin& basin_;
  int count_ = 0;
  std::vector<int> hollow_;  ///< By slot; -1 outside this rank's hollows.
  std::vector<double> full_depth_;
};

}  // namespace ampotis::detail::shallow_water::semi_implicit
