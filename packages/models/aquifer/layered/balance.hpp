// The physics of a layered aquifer: the water balance of one cell over a step, in m3/s.
#pragma once

#include <ampotis/complementarity/detail/stencil/stencil.hpp>
#include <ampotis/core/detail/layered_aquifer.hpp>

namespace ampotis::detail::aquifer {

/// A function of a head, and its derivative. At a kink that is the one from above.
struct Sloped {
  double value, slope;
};

KOKKOS_INLINE_FUNCTION double held_between(double value, double low, double high) {
  return value < low ? low : (value > high ? high : value);
}

/// The flow out through a face, and its derivatives by the head here and, negated, by that there.
struct Outflow {
  double out, push, pull;
};

/// Volumes of water [m3].
struct Stored {
  Sloped elastic, drainable;
};

/// One rank's cells, in padded arrays.
struct LayeredCells {
  stencil::Strip strip;
  bool harmonic = false, elastic_only_when_full = false;
  Array<int> kind;
  Values bottom, thickness, area;
  Values storativity, yield;
  /// Of the face to the next cell along x, y and down [m2/s]. Within a layer, harmonic faces have
  /// in its place a factor, which is 0 for a closed face.
  Kokkos::Array<Values, 3> conductance;
  /// Of harmonic faces: the resistance of half a full cell, and that of a barrier a metre high.
  Kokkos::Array<Values, 2> half_cell, barrier;

  KOKKOS_INLINE_FUNCTION bool is(Index p, int bits) const { return (kind(p) & bits) != 0; }
  KOKKOS_INLINE_FUNCTION bool is_free(Index p) const {
    return kind(p) != 0 && !is(p, CellKind::fixed);
  }

  /// The share of the cell that lies below the head; 1 unless the cell has the `bit`.
  KOKKOS_INLINE_FUNCTION Sloped saturation(Index p, double head, int bit = CellKind::thins) const {
    const double depth = head - bottom(p);
    if (!is(p, bit) || depth >= thickness(p)) return {1, 0};
    const double slope = depth >= 0 ? 1 / thickness(p) : 0;
    return {depth * slope, slope};
  }

  KOKKOS_INLINE_FUNCTION Stored stored(Index p, double head) const {
    const double depth = head - bottom(p), full = thickness(p);
    const double elastic = storativity(p) * area(p), pores = yield(p) * area(p) * full;
    if (!is(p, CellKind::drains)) return {{elastic * (depth - full / 2), elastic}, {0, 0}};
    const Sloped wet = saturation(p, head, CellKind::drains);
    const Sloped drainable{pores * wet.value, pores * wet.slope};
    if (elastic_only_when_full)
      return {depth >= full ? Sloped{elastic * (depth - full), elastic} : Sloped{0, 0}, drainable};
    return {{elastic * wet.value * (depth - wet.value * full / 2), elastic * wet.value}, drainable};
  }

  KOKKOS_INLINE_FUNCTION Outflow harmonic_flow(int axis, Index face, Index p, double here, Index q,
                                               double there) const {
    const Sloped a = saturation(p, here), b = saturation(q, there);
    if (a.value <= 0 || b.value <= 0) return {0, 0, 0};
    const double near = half_cell[axis](p) / a.value, far = half_cell[axis](q) / b.value;
    const double height = (a.value * thickness(p) + b.value * thickness(q)) / 2;
    const double series = 1 / (near + far + barrier[axis](face) / height);
    const double whole = conductance[axis](face) * series, drop = here - there;
    // Downstream the true derivative may have the wrong sign for an M-matrix.
    return {whole * drop, whole * fmax(1 + drop * series * near * a.slope / a.value, 0.1),
            whole * fmax(1 - drop * series * far * b.slope / b.value, 0.1)};
  }

  KOKKOS_INLINE_FUNCTION Outflow outflow(Index p, int side, double here, double there) const {
    const Index q = p + strip.offset(side), face = side % 2 == 0 ? q : p;
    const double full = conductance[side / 2](face), drop = here - there;
    if (side >= stencil::Stencil::above || full == 0) return {full * drop, full, full};
    if (harmonic) return harmonic_flow(side / 2, face, p, here, q, there);
    const Sloped wet = drop >= 0 ? saturation(p, here) : saturation(q, there);
    const double open = full * wet.value, steeper = open + full * wet.slope * fabs(drop);
    return {open * drop, drop >= 0 ? steeper : open, drop >= 0 ? open : steeper};
  }

  KOKKOS_INLINE_FUNCTION Sloped inflow(Index p, const Exchange& with, double head) const {
    if (with.law == Exchange::Law::edge) {
      const Sloped wet = saturation(p, fmax(head, with.level));
      const double rise = with.level - head;
      return {with.conductance * wet.value * rise,
              with.conductance * (wet.slope * fmin(rise, 0.0) - wet.value)};
    }
    const double held = held_between(head, with.low, with.high);
    if (with.law == Exchange::Law::tapered) {
      const double range = with.high - with.low, share = (held - with.low) / range;
      return {with.rate * share * share * (3 - 2 * share),
              with.rate * 6 * share * (1 - share) / range};
    }
    return {with.rate + with.conductance * (with.level - held),
            head >= with.low && head < with.high ? -with.conductance : 0};
  }
};

/// The exchanges of one rank's cells. Cell i has all(order(k)), for offsets(i) <= k < offsets(i +
/// 1).
struct CellExchanges {
  Array<Exchange> all;  ///< Their cells are places in padded arrays.
  Array<int> offsets, order;
};

struct LayeredBalance {
  double excess =
      0;  ///< What is stored and leaves, less what enters; it never falls with the head.
  double slope = 0;
  double amount = 0;  ///< What is held, and exchanged with the outside.
  Kokkos::Array<double, 6> pull{};
};

struct LayeredStep {
  LayeredCells cells;
  CellExchanges exchanges;
  Values old;             ///< The heads at the start.
  double per_second = 0;  ///< One over the step's length; 0 if it is steady.
  Values anchor;          ///< In a continuation, the heads that `inertia` [1/s] holds on to.
  double inertia = 0;

  KOKKOS_INLINE_FUNCTION LayeredBalance balance(Index p, double head, const Values& heads) const {
    LayeredBalance sum;
    const int sides = cells.strip.layers > 1 ? 6 : 4;
    for (int side = 0; side < sides; ++side) {
      const Index q = p + cells.strip.offset(side);
      const Outflow flow = cells.outflow(p, side, head, heads(q));
      sum.excess += flow.out;
      sum.slope += flow.push;
      sum.pull[side] = flow.pull;
      if (cells.is(q, CellKind::fixed)) sum.amount += fabs(flow.out);
    }
    const Index cell = p - cells.strip.slab();
    for (int k = exchanges.offsets(cell); k < exchanges.offsets(cell + 1); ++k) {
      const Sloped flow = cells.inflow(p, exchanges.all(exchanges.order(k)), head);
      sum.excess -= flow.value;
      sum.slope -= flow.slope;
      sum.amount += fabs(flow.value);
    }
    if (per_second > 0) {
      const Stored now = cells.stored(p, head), before = cells.stored(p, old(p));
      sum.excess += per_second * ((now.elastic.value - before.elastic.value) +
                                  (now.drainable.value - before.drainable.value));
      sum.slope += per_second * (now.elastic.slope + now.drainable.slope);
      sum.amount += per_second * (fabs(now.elastic.value) + now.drainable.value);
    }
    if (inertia > 0) {
      sum.excess += inertia * cells.area(p) * (head - anchor(p));
      sum.slope += inertia * cells.area(p);
    }
    return sum;
  }
};

}  // namespace ampotis::detail::aquifer
