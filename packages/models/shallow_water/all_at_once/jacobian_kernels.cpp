// As in residual_kernels.cpp. With only 16 registers, it would slow these kernels down.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__CUDACC__) && defined(__AVX512F__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include <ampotis/models/shallow_water/all_at_once/kernels.hpp>

namespace ampotis::detail::shallow_water {
namespace {

template <class Slope>
KOKKOS_FORCEINLINE_FUNCTION const Slope& fetch_slopes(const Slope* all, Index level, Index chunks,
                                                      Stencil at) {
  constexpr Index line = 64, each = sizeof(Slope) / chunk_cells;
  const Slope& own = all[level * chunks + at.chunk];
  const char* const ahead = reinterpret_cast<const char*>(&own) + (fetch_distance + at.lane) * each;
  for (Index k = 0; k < pack::lanes * each; k += line) pack::prefetch(ahead + k);
  return own;
}

struct SlopeCell {
  Coefficients c;
  Index slots, chunks;
  const double* state;
  OfChunk<ManningSlopes>* manning;
  OfChunk<EddySlopes>* eddies;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const Flow flow = Flow::at(state, slots, level);
    const FaceStencil<true> x(c, at);
    const FaceStencil<false> y(c, at);
    const Around<Doubles> u(x, flow), v(y, flow);
    const Index own = level * chunks + at.chunk;
    if (manning != nullptr) {
      const ManningParts west(c, x, flow, u), south(c, y, flow, v);
      const ByFace rate = manning_friction<Friction::manning>(at, west, south);
      manning[own].x.set(at.lane, west, rate.x);
      manning[own].y.set(at.lane, south, rate.y);
    }
    for (int end = low_end; eddies != nullptr && end <= high_end; ++end) {
      eddies[own].x.set(x, u, end);
      eddies[own].y.set(y, v, end);
    }
  }
};

struct JacobianCell {
  Coefficients c;
  Index slots, chunks;
  const double* state;
  const OfChunk<ManningSlopes>* manning;
  const OfChunk<EddySlopes>* eddies;
  const double* direction;
  double* product;

  template <bool along_x>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Doubles momentum(const VariedFlow& flow, Stencil at,
                                                             const ManningSlopes* friction,
                                                             const EddySlopes* damping) const {
    const FaceStencil<along_x> f(c, at);
    const Around<Doubles> du(f, flow.change);
    Doubles sum = polynomial_forces(c, f, flow, Around<Dual>(f, flow)).slope;
    if (friction != nullptr) sum += friction->times(f, flow.change, du);
    if (damping != nullptr) sum += damping->times(f, Around<Doubles>(f, flow.state), du);
    return sum;
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const VariedFlow flow{Flow::at(state, slots, level), Flow::at(direction, slots, level)};
    fetch_ahead(at.north, flow.state.w, flow.state.u, flow.state.v, flow.change.w, flow.change.u,
                flow.change.v);
    const auto* const friction =
        manning == nullptr ? nullptr : &fetch_slopes(manning, level, chunks, at);
    const auto* const damping =
        eddies == nullptr ? nullptr : &fetch_slopes(eddies, level, chunks, at);
    const Doubles x = momentum<true>(flow, at, friction == nullptr ? nullptr : &friction->x,
                                     damping == nullptr ? nullptr : &damping->x);
    const Doubles y = momentum<false>(flow, at, friction == nullptr ? nullptr : &friction->y,
                                      damping == nullptr ? nullptr : &damping->y);
    add_weighted(c, at.here, outflow(c, flow, at).slope, x, y, product + 3 * level * slots, slots);
  }
};

struct FrictionDiagonalCell {
  Coefficients c;
  Index slots;
  const OfChunk<ManningSlopes>* manning;
  double* diagonal;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    ByFace rate{at.of(at.terms->x.drag), at.of(at.terms->y.drag)};
    if (manning != nullptr)
      rate = {rate.x + at.of(manning[at.chunk].x.by_own),
              rate.y + at.of(manning[at.chunk].y.by_own)};
    store(diagonal + slots + at.here, load(c.x_weight + at.here) * rate.x);
    store(diagonal + 2 * slots + at.here, load(c.y_weight + at.here) * rate.y);
  }
};

}  // namespace

void find_slopes(const Water& water, int levels, const double* x, Slopes& slopes) {
  const Index count = Index{water.chunk_count} * levels;
  if (water.has_manning && slopes.manning.size() == 0)
    slopes.manning = uninitialised<OfChunk<ManningSlopes>>("friction slopes", count);
  if (water.coefficients.damps_eddies && slopes.eddies.size() == 0)
    slopes.eddies = uninitialised<OfChunk<EddySlopes>>("eddy slopes", count);
  if (!water.has_manning && !water.coefficients.damps_eddies) return;
  for_each_cell("shallow water: slopes", water, levels,
                SlopeCell{water.coefficients, water.slots, water.chunk_count, x,
                          slopes.manning.data(), slopes.eddies.data()});
}

void add_spatial_jacobian(const Water& water, int levels, const double* x, const Slopes& slopes,
                          const double* direction, double* y) {
  for_each_cell("shallow water: Jacobian", water, levels,
                JacobianCell{water.coefficients, water.slots, water.chunk_count, x,
                             slopes.manning.data(), slopes.eddies.data(), direction, y});
}

void find_friction_diagonal(const Water& water, const Slopes& slopes, double* level) {
  for_each_cell(
      "shallow water: friction's diagonal", water, 1,
      FrictionDiagonalCell{water.coefficients, water.slots, slopes.manning.data(), level});
}

}  // namespace ampotis::detail::shallow_water
