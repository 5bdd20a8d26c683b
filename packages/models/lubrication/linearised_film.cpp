#include <ampotis/models/lubrication/linearised_film.hpp>

namespace ampotis::detail::lubrication {
namespace {

/// Those that make each node's unknown p where the film is full, and r elsewhere.
Pair weights_of_active_set(const cavitation::StencilSystem& system, const Pair& state) {
  const Array<bool> full = uninitialised<bool>("full", system.size());
  const Values a = system.size_a, b = system.size_b;
  for_each(
      "solved active set", system.size(),
      KOKKOS_LAMBDA(Index k) { full(k) = b(k) == 0 || state.r(k) <= 0; });
  system.keep_regular(full);
  Pair weights = cavitation::zero_pair("weights", system.size());
  for_each(
      "weights of the solved set", system.size(), KOKKOS_LAMBDA(Index k) {
        weights.p(k) = full(k) ? 1 : 0;
        weights.r(k) = full(k) ? 0 : a(k) / b(k);
      });
  return weights;
}

/// How each node's net outflow falls as the gap closes, were the state to stay as it is.
Values outflow_lost_by_closing(const Mesh& mesh, const Film& film, const Storage& storage,
                               const Pair& padded, const Closing& closing) {
  const Geometry g = mesh.geometry;
  const Array<int> source = mesh.source;
  Values lost = uninitialised<double>("outflow lost by closing", mesh.lines.size());
  for_each_2d(
      "outflow lost by closing", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const auto eastwards = [&](int from) {
          const Index at = g.padded(from, j), next = g.padded(cavitation::after(from, g.nx), j);
          return east_face(g, film, from, j).widening(padded, at, next) * closing.east(from) /
                 film.thickness.east(at);
        };
        const auto northwards = [&](int from) {
          if (!g.has_north(from)) return 0.0;
          const Index at = g.padded(i, from);
          return north_face(g, film, i, from).widening(padded, at, at + g.nx) * closing.node(i) /
                 film.thickness.north(at);
        };
        const Index at = g.padded(i, j);
        const double volume = (1 - padded.r(at)) * closing.node(i) * g.length(i) * g.width(j);
        const double sum = eastwards(i) - eastwards(cavitation::before(i, g.nx)) + northwards(j) -
                           northwards(j - 1) + (storage.dt > 0 ? volume / storage.dt : 0);
        lost(at - g.nx) = source(at) < 0 ? sum : 0;
      });
  return lost;
}

Values volume_squeezed(const Mesh& mesh, const Closing& closing) {
  const Geometry g = mesh.geometry;
  const Array<int> source = mesh.source;
  Values volume = uninitialised<double>("volume squeezed", mesh.lines.size());
  for_each_2d(
      "volume squeezed", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j);
        volume(at - g.nx) = source(at) < 0 ? closing.node(i) * g.length(i) * g.width(j) : 0;
      });
  return volume;
}

/// The share of the gap's liquid that a cavity's nodes lose in a displacement.
Values liquid_lost(const Mesh& mesh, const Film& film, const Pair& padded, const Closing& closing,
                   const ConstValues& more_void) {
  const Geometry g = mesh.geometry;
  Values share = uninitialised<double>("liquid lost", mesh.lines.size());
  for_each_2d(
      "liquid lost", g.nx, mesh.lines.count(), KOKKOS_LAMBDA(int i, int j) {
        const Index at = g.padded(i, j);
        const double to_gap = (1 - padded.r(at)) * closing.node(i) / film.thickness.node(at);
        share(at - g.nx) = padded.r(at) > 0 ? to_gap + more_void(at - g.nx) : 0;
      });
  return share;
}

void keep_where_full(const Pair& weights, const Values& values) {
  for_each(
      "keep where the film is full", static_cast<Index>(values.size()),
      KOKKOS_LAMBDA(Index k) { values(k) *= weights.p(k); });
}

/// Returns the rows as they were.
Array<cavitation::StencilRow> cut_transport(const Array<cavitation::StencilRow>& rows) {
  const auto size = static_cast<Index>(rows.size());
  Array<cavitation::StencilRow> whole = uninitialised<cavitation::StencilRow>("stencil", size);
  for_each(
      "cut the transport of voids", size, KOKKOS_LAMBDA(Index k) {
        whole(k) = rows(k);
        rows(k).b.west = rows(k).b.east = 0;
      });
  return whole;
}

Pair split_unknowns(const Pair& weights, const ConstValues& z) {
  Pair change = cavitation::zero_pair("change of the state", static_cast<Index>(z.size()));
  for_each(
      "split the change into p and r", static_cast<Index>(z.size()), KOKKOS_LAMBDA(Index k) {
        change.p(k) = weights.p(k) * z(k);
        change.r(k) = -weights.r(k) * z(k);
      });
  return change;
}

}  // namespace

LinearisedFilm::LinearisedFilm(const Mesh& mesh, Film film, Storage storage, const Pair& state,
                               cavitation::StencilSystem& system, double reduction,
                               SolveReport& work)
    : mesh_(mesh),
      film_(std::move(film)),
      storage_(std::move(storage)),
      padded_(with_ghosts(mesh, state)),
      weights_(weights_of_active_set(system, state)),
      system_(system),
      reduction_(reduction),
      work_(work) {}

std::optional<Pair> LinearisedFilm::displaced(const Pose& motion) {
  return cause_of(
      outflow_lost_by_closing(mesh_, film_, storage_, padded_, mesh_.surfaces.closing(motion)),
      reduction_);
}

std::optional<Pair> LinearisedFilm::squeezed(const Pose& motion) {
  return local_cause_of(volume_squeezed(mesh_, mesh_.surfaces.closing(motion)), reduction_);
}

std::optional<Pair> LinearisedFilm::delayed(const Pose& motion, const Pair& displacement) {
  constexpr double estimate_reduction = 1e-2;
  const Values outflow = zeros<double>("outflow", system_.size());
  system_.multiply(
      {zeros<double>("pressure", system_.size()),
       liquid_lost(mesh_, film_, padded_, mesh_.surfaces.closing(motion), displacement.r)},
      outflow);
  combine(outflow, -1, outflow, 0, outflow);
  return local_cause_of(outflow, estimate_reduction);
}

std::optional<Pair> LinearisedFilm::local_cause_of(const Values& outflow, double reduction) {
  keep_where_full(weights_, outflow);
  const Array<cavitation::StencilRow> whole = cut_transport(system_.rows);
  system_.rows_changed();
  std::optional<Pair> change = cause_of(outflow, reduction);
  Kokkos::deep_copy(system_.rows, whole);
  system_.rows_changed();
  return change;
}

std::optional<Pair> LinearisedFilm::cause_of(const Values& outflow, double reduction) {
  // The recurrence of a Krylov method drifts a little from the true residual.
  constexpr double drift = 10;
  const Values z = zeros<double>("change of the unknowns", system_.size());
  const double size = norm(system_.comm, outflow);
  if (size == 0) return split_unknowns(weights_, z);
  work_.linear_iterations += system_.solve(weights_, outflow, reduction, z).iterations;
  const Pair change = split_unknowns(weights_, z);
  system_.multiply(change, z);
  combine(z, 1, z, -1, outflow);
  if (norm(system_.comm, z) <= drift * reduction * size) return change;
  return std::nullopt;
}

}  // namespace ampotis::detail::lubrication
