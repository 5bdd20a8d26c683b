#include <ampotis/core/detail/messages.hpp>
#include <ampotis/spacetime/detail/basis_kernels.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>

namespace ampotis::detail {

Harmonic harmonic_of(const SpaceTimeLayout& layout, const LevelRows& rows, int k) {
  Harmonic sum{zeros<double>("cosine part", rows.width), zeros<double>("sine part", rows.width)};
  std::vector<const double*> levels;
  std::vector<double> cosines, sines;
  for (int level = 0; level < layout.local_levels(); ++level) {
    const std::complex<double> weight =
        FourierSeries::weight(k, layout.first_level() + level, layout.levels().count);
    levels.push_back(rows.data + level * rows.stride);
    cosines.push_back(weight.real());
    sines.push_back(-weight.imag());
  }
  if (!levels.empty()) {
    sum_columns(levels, cosines, sum.cosine.data(), rows.width);
    if (!layout.levels().is_real(k)) sum_columns(levels, sines, sum.sine.data(), rows.width);
  }
  sum_over_ranks(layout.ranks().time, sum.cosine);
  sum_over_ranks(layout.ranks().time, sum.sine);
  return sum;
}

Values resample_levels(const SpaceTimeLayout& from, const ConstValues& x,
                       const SpaceTimeLayout& to) {
  std::vector<Harmonic> terms;
  std::vector<const double*> parts;
  for (int k = 0; k < std::min(from.levels().modes(), to.levels().modes()); ++k) {
    terms.push_back(harmonic_of(from, {x.data(), from.width(), from.width()}, k));
    parts.insert(parts.end(), {terms.back().cosine.data(), terms.back().sine.data()});
  }
  Values result = uninitialised<double>("resampled", to.size());
  for (int level = 0; level < to.local_levels(); ++level) {
    const double phase = 2 * pi * (to.first_level() + level) / to.levels().count;
    std::vector<double> factors;
    for (int k = 0; k < static_cast<int>(terms.size()); ++k)
      factors.insert(factors.end(), {std::cos(k * phase), std::sin(k * phase)});
    sum_columns(parts, factors, result.data() + Index{level} * to.width(), to.width());
  }
  return result;
}

}  // namespace ampotis::detail
