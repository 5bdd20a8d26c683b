#include <algorithm>
#include <ampotis/core/detail/pack.hpp>
#include <ampotis/spacetime/detail/lines/line_transform.hpp>

// Two real series a and b pass through one complex transform as a + ib.

namespace ampotis::detail {
namespace {

/// The places of one call of the FFT. Place 2p is the real part of series p.
struct PlaceBatch {
  const SamplePlace* places;
  int count, pairs, lines, samples;
  const int* bins;
  double* buffer;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double* series(Index pair) const {
    return buffer + 2 * pair * samples;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double& point(int k, Index sample) const {
    return series(k >> 1)[2 * sample + (k & 1)];
  }
  /// A place without a partner takes itself.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION SamplePlace partner(Index pair) const {
    return places[2 * pair + 1 < count ? 2 * pair + 1 : 2 * pair];
  }
  // The samples lie too far apart for the processor to foresee what the next batches touch.
  KOKKOS_FORCEINLINE_FUNCTION void fetch_next(const double* sample, int first, int end) const {
    for (int k = first; k < end; k += 8) pack::prefetch(sample + places[k].place + count + 8);
  }
};

// On the host the buffer stays in the first cache.
int pairs_in_batch(int samples) {
  return runs_on_host ? std::clamp(1024 / samples, 4, 32) : std::max((1 << 22) / samples, 1);
}

void clear_series(const PlaceBatch& batch) {
  for_each_span(
      "lines: clear", 2 * batch.samples, batch.pairs, KOKKOS_LAMBDA(Index p, int first, int end) {
        double* const z = batch.series(p);
        for (int i = first; i < end; ++i) z[i] = 0;
      });
}

template <class Real>
void fill_bins(const PlaceBatch& batch, const TrialState<Real>& from) {
  for_each_span(
      "lines: to bins", batch.lines, (batch.count + 1) / 2,
      KOKKOS_LAMBDA(Index p, int first, int end) {
        const SamplePlace a = batch.places[2 * p], b = batch.partner(p);
        const Index a_row = Index{2} * a.row * batch.lines, b_row = Index{2} * b.row * batch.lines;
        const double a_half = a.per_mass / 2, b_half = b.per_mass / 2;
        double* const z = batch.series(p);
        if (first == 0) {
          z[0] = a.per_mass * from[a_row];
          z[1] = b.per_mass * from[b_row];
        }
        for (Index k = first > 0 ? first : 1; k < end; ++k) {
          const double a_re = a_half * from[a_row + 2 * k], a_im = a_half * from[a_row + 2 * k + 1];
          const double b_re = b_half * from[b_row + 2 * k], b_im = b_half * from[b_row + 2 * k + 1];
          const Index bin = batch.bins[k], mirror = batch.samples - bin;
          z[2 * bin] = a_re - b_im;
          z[2 * bin + 1] = b_re + a_im;
          z[2 * mirror] = a_re + b_im;
          z[2 * mirror + 1] = b_re - a_im;
        }
      });
}

template <class Real>
void read_bins(const PlaceBatch& batch, Real* to) {
  const double scale = 1.0 / batch.samples;
  for_each_span(
      "lines: of bins", batch.lines, (batch.count + 1) / 2,
      KOKKOS_LAMBDA(Index p, int first, int end) {
        Real* const a = to + Index{2} * batch.places[2 * p].row * batch.lines;
        Real* const b = to + Index{2} * batch.partner(p).row * batch.lines;
        const double* const z = batch.series(p);
        // `a` is written last, since it may be its own partner.
        if (first == 0) {
          b[0] = static_cast<Real>(scale * z[1]);
          a[0] = static_cast<Real>(scale * z[0]);
          a[1] = b[1] = 0;
        }
        for (Index k = first > 0 ? first : 1; k < end; ++k) {
          const Index bin = batch.bins[k], mirror = batch.samples - bin;
          const double re = z[2 * bin], im = z[2 * bin + 1];
          const double mirrored_re = z[2 * mirror], mirrored_im = z[2 * mirror + 1];
          b[2 * k] = static_cast<Real>(scale * (im + mirrored_im));
          b[2 * k + 1] = static_cast<Real>(scale * (mirrored_re - re));
          a[2 * k] = static_cast<Real>(scale * (re + mirrored_re));
          a[2 * k + 1] = static_cast<Real>(scale * (im - mirrored_im));
        }
      });
}

void scatter_samples(const PlaceBatch& batch, Samples to) {
  for_each_span(
      "lines: scatter", batch.count, batch.samples, KOKKOS_LAMBDA(Index j, int first, int end) {
        double* const sample = to.data + j * to.stride;
        batch.fetch_next(sample, first, end);
        for (int k = first; k < end; ++k) sample[batch.places[k].place] = batch.point(k, j);
      });
}

void gather_samples(const PlaceBatch& batch, Samples from) {
  for_each_span(
      "lines: gather", batch.count, batch.samples, KOKKOS_LAMBDA(Index j, int first, int end) {
        double* const sample = from.data + j * from.stride;
        batch.fetch_next(sample, first, end);
        for (int k = first; k < end; ++k) {
          double& value = sample[batch.places[k].place];
          batch.point(k, j) = value;
          value = 0;
        }
      });
}

}  // namespace

LineTransform::LineTransform(const LineSet& lines)
    : samples_(lines.samples),
      pairs_(pairs_in_batch(samples_)),
      bins_(to_device("bins", lines.bins)),
      fft_(samples_, pairs_, BatchedFft::Order::consecutive) {}

template <class Work>
void LineTransform::for_batches(const Array<SamplePlace>& places, const Work& work) const {
  const int count = static_cast<int>(places.size());
  for (int first = 0; first < count; first += 2 * pairs_) {
    work(PlaceBatch{places.data() + first, std::min(2 * pairs_, count - first), pairs_,
                    static_cast<int>(bins_.size()), samples_, bins_.data(),
                    reinterpret_cast<double*>(fft_.data().data())});
  }
}

template <class Real>
void LineTransform::to_samples(const TrialState<Real>& from, const Array<SamplePlace>& places,
                               Samples to) {
  for_batches(places, [&](const PlaceBatch& batch) {
    clear_series(batch);
    fill_bins(batch, from);
    fft_.backward();
    scatter_samples(batch, to);
  });
}

template <class Real>
void LineTransform::take_lines(Samples from, const Array<SamplePlace>& places, Real* to) {
  for_batches(places, [&](const PlaceBatch& batch) {
    if (batch.count < 2 * pairs_) clear_series(batch);
    gather_samples(batch, from);
    fft_.forward();
    read_bins(batch, to);
  });
}

template void LineTransform::to_samples(const TrialState<float>&, const Array<SamplePlace>&,
                                        Samples);
template void LineTransform::to_samples(const TrialState<double>&, const Array<SamplePlace>&,
                                        Samples);
template void LineTransform::take_lines(Samples, const Array<SamplePlace>&, float*);
template void LineTransform::take_lines(Samples, const Array<SamplePlace>&, double*);

}  // namespace ampotis::detail
