// The loops over water. They need nothing but Kokkos.
#pragma once

#include <ampotis/models/shallow_water/physics.hpp>

namespace ampotis::detail::shallow_water {

/// Eight neighbouring cells of a row, by the slots of the first one's stencil. Chunks cover the
/// water, and whatever else they cover is masked by their terms.
struct Chunk {
  int here, north, south;
  int terms;
};

struct Water {
  const Chunk* chunks;
  const ChunkTerms* terms;
  int chunk_count;
  Index slots;
  bool has_manning;
  Coefficients coefficients;
};

/// Calls `cell(stencil, level)`: on a device with a thread for each; on the host a pack at a time
/// over a chunk, and through all levels of a group of chunks while their coefficients are in cache.
template <class Cell>
struct ChunkLoop {
  static constexpr int group = 256;

  Cell cell;
  const Chunk* chunks;
  const ChunkTerms* terms;
  int count, levels;

  void run(const char* label) const {
    for_each(label,
             Index{levels} * (runs_on_host ? (count + group - 1) / group : count * chunk_cells),
             *this);
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Stencil stencil(Chunk chunk, Index lane) const {
    return {chunk.here + lane, chunk.north + lane, chunk.south + lane, terms + chunk.terms, lane};
  }

  KOKKOS_INLINE_FUNCTION void operator()(Index item) const {
    if constexpr (runs_on_host) {
      const Cell local = cell;
      const Index level = item % levels;
      const Index first = item / levels * group;
      const Index end = first + group < count ? first + group : count;
      for (Index k = first; k < end; ++k) {
        const Chunk chunk = chunks[k];
        for (Index lane = 0; lane < chunk_cells; lane += pack::lanes) {
          local(stencil(chunk, lane), level);
        }
      }
    } else {
      const Chunk chunk = chunks[item / chunk_cells % count];
      const Index lane = item % chunk_cells;
      cell(stencil(chunk, lane), item / chunk_cells / count);
    }
  }
};

template <class Cell>
void for_each_cell(const char* label, const Water& water, int levels, const Cell& cell) {
  ChunkLoop<Cell>{cell, water.chunks, water.terms, water.chunk_count, levels}.run(label);
}

/// The processor's own prefetching loses track of so many arrays, each read in three rows.
template <class... Arrays>
KOKKOS_FORCEINLINE_FUNCTION void fetch_ahead(Index slot, const Arrays*... arrays) {
  constexpr Index distance = 96;
  (pack::prefetch(arrays + slot + distance), ...);
}

template <bool along_x, Friction friction, bool with_ground>
KOKKOS_FORCEINLINE_FUNCTION Doubles forced_deceleration(const Coefficients& c, const Flow& flow,
                                                        const double* ground, Stencil at) {
  const Doubles unforced = deceleration<along_x, friction>(c, flow, at);
  if (!with_ground) return unforced;
  return unforced +
         slope_force<along_x>(
             c, at, load(ground + at.here) - load(ground + FaceStencil<along_x>(at).behind));
}

KOKKOS_FORCEINLINE_FUNCTION void add_weighted(const Coefficients& c, Index slot, Doubles mass,
                                              Doubles x_momentum, Doubles y_momentum, double* level,
                                              Index slots) {
  double* const row = level + slot;
  fetch_ahead(0, row, row + slots, row + 2 * slots);
  store(row, load(row) + load(c.weight + slot) * mass);
  store(row + slots, load(row + slots) + load(c.x_weight + slot) * x_momentum);
  store(row + 2 * slots, load(row + 2 * slots) + load(c.y_weight + slot) * y_momentum);
}

template <Friction friction, bool with_ground>
struct ResidualCell {
  Coefficients c;
  Index slots;
  const double* x;
  const double* ground;
  double* f;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const Flow flow = Flow::at(x, slots, level);
    fetch_ahead(at.north, flow.w, flow.u, flow.v);
    const double* const lift = with_ground ? ground + level * slots : nullptr;
    const Doubles mass = outflow(c, flow, at);
    const Doubles x_momentum = forced_deceleration<true, friction, with_ground>(c, flow, lift, at);
    const Doubles y_momentum = forced_deceleration<false, friction, with_ground>(c, flow, lift, at);
    add_weighted(c, at.here, mass, x_momentum, y_momentum, f + 3 * level * slots, slots);
  }
};

template <Friction friction>
struct JacobianCell {
  Coefficients c;
  Index slots;
  const double* x;
  const double* direction;
  double* y;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index level) const {
    const VariedFlow flow{Flow::at(x, slots, level), Flow::at(direction, slots, level)};
    fetch_ahead(at.north, flow.state.w, flow.state.u, flow.state.v, flow.change.w, flow.change.u,
                flow.change.v);
    const Doubles mass = outflow(c, flow, at).slope;
    const Doubles x_momentum = deceleration<true, friction>(c, flow, at).slope;
    const Doubles y_momentum = deceleration<false, friction>(c, flow, at).slope;
    add_weighted(c, at.here, mass, x_momentum, y_momentum, y + 3 * level * slots, slots);
  }
};

struct RiseStep {
  Coefficients c;
  Flow flow;
  double step;
  double* w;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    fetch_ahead(at.north, flow.w, flow.v, c.depth);
    fetch_ahead(at.here, flow.u, w);
    const Doubles rise = flow.rise(at.here) - step * outflow(c, flow, at);
    store(w + at.here, at.of(at.terms->is_water) > 0.0 ? rise : Doubles{});
  }
};

template <Friction friction, bool with_ground>
struct VelocityStep {
  Coefficients c;
  Flow flow;
  const double* ground;
  double step;
  double* u;
  double* v;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Stencil at, Index /*level*/) const {
    fetch_ahead(at.north, flow.w, flow.u, flow.v, c.depth);
    fetch_ahead(at.here, u, v);
    ByFace drag{};
    if (friction == Friction::manning) {
      // Explicit steps are limited by the time this takes, and need it no better than n is known.
      const auto x = manning_parts<true>(c, flow, at), y = manning_parts<false>(c, flow, at);
      const ByFace rate =
          rough_manning_rates({x.speed_squared, y.speed_squared}, {x.depth, y.depth});
      drag = {rate.x * x.scaled, rate.y * y.scaled};
    }
    const Doubles next_u =
        load(flow.u + at.here) -
        step * (forced_deceleration<true, Friction::linear, with_ground>(c, flow, ground, at) +
                drag.x);
    const Doubles next_v =
        load(flow.v + at.here) -
        step * (forced_deceleration<false, Friction::linear, with_ground>(c, flow, ground, at) +
                drag.y);
    store(u + at.here, at.of(at.terms->x.gate) > 0.0 ? next_u : Doubles{});
    store(v + at.here, at.of(at.terms->y.gate) > 0.0 ? next_v : Doubles{});
  }
};

/// f += the weighted spatial terms. `ground` has a row of slots for each level, or is null.
void add_spatial_residual(const Water& water, int levels, const double* x, const double* ground,
                          double* f);
/// y += their derivative at x.
void add_spatial_jacobian(const Water& water, int levels, const double* x, const double* direction,
                          double* y);
/// The two halves of an explicit step, into arrays other than the flow's.
void step_rise(const Water& water, const Flow& flow, double step, double* w);
void step_velocity(const Water& water, const Flow& flow, const double* ground, double step,
                   double* u, double* v);

}  // namespace ampotis::detail::shallow_water
