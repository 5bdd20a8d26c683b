#pragma once

#include <ampotis/spacetime/detail/fft.hpp>
#include <ampotis/spacetime/detail/layout.hpp>

namespace ampotis::detail {

/// Those that hold an unknown, in the order in which mode solvers number them.
std::vector<int> slots_with_mass(const std::vector<double>& mass);

/// The FFT in time of the unknowns in this rank's stripe: the slots with a mass other than zero.
/// In rank order, these make up the spatial unknowns as the mode solvers number them.
class TimeTransform {
 public:
  /// `tile` is how many pairs of unknowns go through the FFT at once; 0 suits the hardware.
  TimeTransform(const SpaceTimeLayout& layout, const ConstValues& mass, int tile = 0);

  [[nodiscard]] int unknowns() const { return unknowns_; }
  /// The mode's coefficients after `forward`, to be changed before `backward`.
  [[nodiscard]] Array<Complex> mode(int k) const {
    return slice(modes_, k * static_cast<Index>(slots_.size()), unknowns_);
  }
  [[nodiscard]] const ConstValues& mass() const { return mass_; }

  void forward(const ConstValues& x);
  /// Takes the modes from `modes` on for zero, and gives zero in slots that hold no unknown.
  void backward(const Values& y, int modes);

 private:
  template <class Work>
  void for_tiles(const Work& work) const;

  const SpaceTimeLayout& layout_;
  int unknowns_;
  Array<int> slots_;  ///< Padded to an even count.
  ConstValues mass_;
  Array<Complex> modes_;
  int tile_;
  std::unique_ptr<BatchedFft> fft_;
};

}  // namespace ampotis::detail
