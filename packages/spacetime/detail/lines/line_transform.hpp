#pragma once

#include <ampotis/spacetime/detail/fft.hpp>
#include <ampotis/spacetime/detail/lines/amplitudes.hpp>
#include <ampotis/spacetime/detail/lines/line_set.hpp>

namespace ampotis::detail {

/// Joins a row of amplitudes to a place in each sample.
struct SamplePlace {
  int row, place;
  double per_mass = 1;
};

/// Place p of sample j is data[j * stride + p].
struct Samples {
  double* data;
  Index stride;
};

/// Between the amplitudes of lines and the samples of their lattice, for any choice of rows. Real
/// is float or double.
class LineTransform {
 public:
  explicit LineTransform(const LineSet& lines);

  template <class Real>
  void to_samples(const TrialState<Real>& from, const Array<SamplePlace>& places, Samples to);
  /// Sets the rows to the lines of the samples, whatever their mass, and the samples to zero.
  template <class Real>
  void take_lines(Samples from, const Array<SamplePlace>& places, Real* to);

 private:
  template <class Work>
  void for_batches(const Array<SamplePlace>& places, const Work& work) const;

  int samples_, pairs_;
  Array<int> bins_;
  BatchedFft fft_;
};

}  // namespace ampotis::detail
