#pragma once

#include <ampotis/models/shallow_water/setup/astronomy.hpp>
#include <functional>

namespace ampotis::detail::shallow_water {

/// One frequency of a tide. In a mean year, the value at a place is the sum over the lines of
/// Re(amplitude exp(i doodson . angles)). So a constituent with the amplitude A and the Greenwich
/// lag g has A exp(i (offset - g)), and the mean has Doodson numbers of 0.
struct TidalLine {
  Doodson doodson{};
  std::vector<std::complex<double>> amplitudes;  ///< At each place.
};

/// Equally spaced times, in seconds.
struct Sampling {
  double start = 0, step = 0;
  std::size_t count = 0;

  [[nodiscard]] double time(double index) const { return start + index * step; }
};

/// Sums lines at dates, with astronomical arguments and nodal factors.
class TidePredictor {
 public:
  /// `forced` names the constituents from which the other lines arise.
  TidePredictor(std::vector<TidalLine> lines, const std::vector<std::string>& forced);

  /// Calls `take(place, values)` for each place in turn. The nodal factors are renewed every
  /// `nodal_days`, in each of which they move the tide by less than 0.05%.
  void predict(const Sampling& dates, double nodal_days,
               const std::function<void(std::size_t, const std::vector<double>&)>& take) const;

 private:
  /// For the real and the imaginary part of each line, a column of `count` times from 0.
  [[nodiscard]] std::vector<double> tabulate_waves(double step, std::size_t count) const;
  /// The columns' weights at some places, for times from `start`.
  void weigh(double start, const NodalFactors& nodal, std::size_t first_place,
             std::vector<double>& weights) const;

  std::vector<TidalLine> lines_;
  std::vector<std::vector<Constituent::Factor>> modulations_;
};

}  // namespace ampotis::detail::shallow_water
