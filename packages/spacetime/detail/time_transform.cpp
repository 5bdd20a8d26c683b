#include <ampotis/spacetime/detail/time_transform.hpp>

// Two real series a and b pass through one complex transform as a + ib. That halves the work, and
// lets FFTW vectorise across the batch.

namespace ampotis::detail {
namespace {

/// The unknowns first to first + count. Unknown 2p is the real part of column p.
struct Tile {
  int first, count, pairs, levels;
  Index unknowns, width;
  const int* slots;
  double* buffer;
  double* modes;

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double* row(int k) const {
    return buffer + Index{2} * k * pairs;
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION double* mode(int k) const {
    return modes + 2 * (k * unknowns + first);
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION int mirror(int k) const { return k == 0 ? 0 : levels - k; }
};

// Small enough to stay in cache, and no power of two, whose strides would collide there.
int host_tile(int levels) { return 8 * std::max(1024 / levels, 6) + 4; }

void gather_levels(const Tile& tile, const double* x) {
  for_each_2d(
      "time FFT: gather", tile.count, tile.levels, KOKKOS_LAMBDA(int i, int k) {
        tile.row(k)[i] = x[k * tile.width + tile.slots[tile.first + i]];
      });
}

void scatter_levels(const Tile& tile, double* y) {
  for_each_2d(
      "time FFT: scatter", tile.count, tile.levels, KOKKOS_LAMBDA(int i, int k) {
        y[k * tile.width + tile.slots[tile.first + i]] = tile.row(k)[i];
      });
}

void separate_pairs(const Tile& tile) {
  const double scale = 0.5 / tile.levels;
  for_each_2d(
      "time FFT: separate", tile.count / 2, tile.levels / 2 + 1, KOKKOS_LAMBDA(int p, int k) {
        const double* const z = tile.row(k) + Index{2} * p;
        const double* const mirrored = tile.row(tile.mirror(k)) + Index{2} * p;
        double* const pair = tile.mode(k) + Index{4} * p;
        pair[0] = scale * (z[0] + mirrored[0]);
        pair[1] = scale * (z[1] - mirrored[1]);
        pair[2] = scale * (z[1] + mirrored[1]);
        pair[3] = scale * (mirrored[0] - z[0]);
      });
}

void join_pairs(const Tile& tile, int modes) {
  for_each_2d(
      "time FFT: clear", 2 * tile.pairs, std::max(tile.levels - 2 * modes + 1, 0),
      KOKKOS_LAMBDA(int i, int k) { tile.row(modes + k)[i] = 0; });
  for_each_2d(
      "time FFT: join", tile.count / 2, modes, KOKKOS_LAMBDA(int p, int k) {
        const double* const pair = tile.mode(k) + Index{4} * p;
        const double imaginary = tile.mirror(k) == k ? 0 : 1;
        double* const z = tile.row(k) + Index{2} * p;
        double* const mirrored = tile.row(tile.mirror(k)) + Index{2} * p;
        const double a_re = pair[0], a_im = imaginary * pair[1], b_re = pair[2],
                     b_im = imaginary * pair[3];
        z[0] = a_re - b_im;
        z[1] = b_re + a_im;
        mirrored[0] = a_re + b_im;
        mirrored[1] = b_re - a_im;
      });
}

}  // namespace

std::vector<int> slots_with_mass(const std::vector<double>& mass) {
  std::vector<int> slots;
  for (int slot = 0; slot < static_cast<int>(mass.size()); ++slot) {
    if (mass[slot] != 0) slots.push_back(slot);
  }
  return slots;
}

TimeTransform::TimeTransform(const SpaceTimeLayout& layout, const ConstValues& mass, int tile)
    : layout_(layout) {
  const std::vector<double> stripe_mass =
      to_host(slice(mass, layout.first_stripe_slot(), layout.stripe_width()));
  std::vector<int> slots = slots_with_mass(stripe_mass);
  std::vector<double> masses;
  masses.reserve(slots.size());
  for (const int slot : slots) masses.push_back(stripe_mass[slot]);
  unknowns_ = static_cast<int>(slots.size());
  if (unknowns_ % 2 == 1) slots.push_back(slots.back());
  slots_ = to_device("unknown slots", slots);
  mass_ = to_device("unknown mass", masses);
  modes_ = zeros<Complex>("modes", static_cast<Index>(slots.size()) * layout.levels().modes());
  const int all_pairs = std::max(static_cast<int>(slots.size()) / 2, 1);
  tile_ = std::min(all_pairs, tile > 0       ? tile
                              : runs_on_host ? host_tile(layout.levels().count)
                                             : all_pairs);
  fft_ = std::make_unique<BatchedFft>(layout.levels().count, tile_, BatchedFft::Order::interleaved);
}

template <class Work>
void TimeTransform::for_tiles(const Work& work) const {
  const int padded = static_cast<int>(slots_.size());
  for (int first = 0; first < padded; first += 2 * tile_) {
    work(Tile{first, std::min(2 * tile_, padded - first), tile_, layout_.levels().count, padded,
              layout_.stripe_width(), slots_.data(), reinterpret_cast<double*>(fft_->data().data()),
              reinterpret_cast<double*>(modes_.data())});
  }
}

void TimeTransform::forward(const ConstValues& x) {
  const ConstValues stripes = layout_.to_stripes(x);
  for_tiles([&](const Tile& tile) {
    // A short last tile would leave old columns to grow with every transform.
    if (tile.count < 2 * tile.pairs) Kokkos::deep_copy(fft_->data(), Complex());
    gather_levels(tile, stripes.data());
    fft_->forward();
    separate_pairs(tile);
  });
}

void TimeTransform::backward(const Values& y, int modes) {
  const Values stripes = layout_.stripes_for(y);
  if (unknowns_ < layout_.stripe_width()) Kokkos::deep_copy(stripes, 0.0);
  for_tiles([&](Tile tile) {
    if (tile.count < 2 * tile.pairs) Kokkos::deep_copy(fft_->data(), Complex());
    join_pairs(tile, modes);
    fft_->backward();
    tile.count = std::min(tile.count, unknowns_ - tile.first);
    scatter_levels(tile, stripes.data());
  });
  layout_.from_stripes(y);
}

}  // namespace ampotis::detail
