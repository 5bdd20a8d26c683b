#include <algorithm>
#include <ampotis/complementarity/detail/projected/planes.hpp>
#include <ampotis/core/detail/halo.hpp>
#include <ampotis/core/detail/lattice.hpp>

namespace ampotis::detail::projected {
namespace {

std::vector<Rows> even_shares(int rows, int ranks) {
  std::vector<Rows> shares(ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    shares[rank] = {share_begin(rows, ranks, rank), share_begin(rows, ranks, rank + 1)};
  }
  return shares;
}

Rows common_rows(Rows a, Rows b) { return {std::max(a.first, b.first), std::min(a.end, b.end)}; }

template <class T>
Array<T> whole_rows(const Plane<T>& plane, Rows rows) {
  if (rows.count() <= 0) return {};
  return Array<T>(plane.data + (plane.origin + rows.first * plane.stride - ghosts),
                  rows.count() * plane.stride);
}

template <class T>
void wrap_columns(const Plane<T>& plane, int nx, Rows rows) {
  for_each_point(
      "periodic ghosts", ghosts, rows, KOKKOS_LAMBDA(Index k, Index j) {
        plane(-1 - k, j) = plane(nx - 1 - k % nx, j);
        plane(nx + k, j) = plane(k % nx, j);
      });
}

void spread_rows(const Slab& slab, const Plane<double>& plane, const ConstValues& values) {
  const Index nx = slab.nx();
  const Index first = slab.rows().first;
  const double* const data = values.data();
  for_each_point(
      "lay out rows", slab,
      KOKKOS_LAMBDA(Index i, Index j) { plane(i, j) = data[(j - first) * nx + i]; });
}

}  // namespace

Slab::Slab(const Communicator& comm, int nx, int ny, bool periodic)
    : Slab(comm, nx, periodic, even_shares(ny, comm.size())) {}

Slab::Slab(const Communicator& comm, int nx, bool periodic, std::vector<Rows> shares)
    : comm_(comm), nx_(nx), periodic_(periodic), shares_(std::move(shares)) {
  const auto can_fill_ghosts = [](Rows rows) { return rows.count() >= ghosts; };
  divided_ = comm.size() > 1 && std::all_of(shares_.begin(), shares_.end(), can_fill_ghosts);
}

template <class T>
void Slab::refresh(const Plane<T>& plane) const {
  const auto [first, end] = rows();
  if (periodic_) wrap_columns(plane, nx_, plane.stride == 0 ? Rows{0, 1} : rows());
  if (!divided_ || plane.stride == 0) return;
  fill_strip_halo(comm_, whole_rows(plane, {first - ghosts, end + ghosts}), ghosts * plane.stride,
                  first > 0 ? comm_.rank() - 1 : no_rank, end < ny() ? comm_.rank() + 1 : no_rank);
}

template <class T>
void Slab::complete(const Plane<T>& plane) const {
  if (!divided_) fetch_rows(comm_, plane, shares_, std::vector<Rows>(shares_.size(), rows()));
  refresh(plane);
}

template <class T>
void fetch_rows(const Communicator& comm, const Plane<T>& plane, const std::vector<Rows>& filled,
                const std::vector<Rows>& wanted) {
  const int self = comm.rank();
  Messages messages(comm);
  for (int rank = 0; rank < comm.size(); ++rank) {
    if (rank == self) continue;
    messages.receive(rank, whole_rows(plane, common_rows(filled[rank], wanted[self])));
    messages.send(rank, whole_rows(plane, common_rows(filled[self], wanted[rank])));
  }
  messages.wait();
}

template void Slab::refresh(const Plane<float>&) const;
template void Slab::refresh(const Plane<double>&) const;
template void Slab::complete(const Plane<float>&) const;
template void fetch_rows(const Communicator&, const Plane<double>&, const std::vector<Rows>&,
                         const std::vector<Rows>&);

Plane<double> Storage::plane(const char* label, const Slab& slab) {
  return slab.plane(arrays_.emplace_back(zeros<double>(label, slab.size())).data());
}

Plane<double> Storage::constant(const char* label, const Slab& slab, double value) {
  const Values& row = arrays_.emplace_back(uninitialised<double>(label, slab.stride()));
  Kokkos::deep_copy(row, value);
  return {row.data(), ghosts, 0};
}

Plane<double> Storage::upload(const char* label, const Slab& slab,
                              const std::vector<double>& values) {
  const Plane<double> result = plane(label, slab);
  spread_rows(slab, result, to_device(label, values));
  return result;
}

void copy_plane(const Slab& slab, const Plane<double>& to, const Plane<double>& from) {
  Kokkos::deep_copy(Values(to.data, slab.size()), Values(from.data, slab.size()));
}

}  // namespace ampotis::detail::projected
