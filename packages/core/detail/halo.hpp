// The one halo exchange: each rank gets copies of the values of other ranks that it touches.
#pragma once

#include <ampotis/core/detail/messages.hpp>
#include <map>

namespace ampotis::detail {

/// Consecutive places of an array, and the rank that they go to or come from.
struct HaloRun {
  int rank;
  Index first, count;
};

/// Each place holds `depth` values.
template <class T>
void exchange_runs(const Communicator& comm, const Array<T>& values,
                   const std::vector<HaloRun>& received, const std::vector<HaloRun>& sent,
                   Index depth = 1) {
  Messages messages(comm);
  for (const auto& [rank, first, count] : received)
    messages.receive(rank, slice(values, first * depth, count * depth));
  for (const auto& [rank, first, count] : sent)
    messages.send(rank, slice(values, first * depth, count * depth));
  messages.wait();
}

inline constexpr int no_rank = -1;

/// For a strip of a grid, which needs no packing: the first and last `ghosts` of `padded` are
/// copies of the nearest values of the ranks `before` and `after`.
template <class T>
void fill_strip_halo(const Communicator& comm, const Array<T>& padded, Index ghosts, int before,
                     int after) {
  const Index end = static_cast<Index>(padded.size()) - ghosts;
  const Index low = before == no_rank ? 0 : ghosts, high = after == no_rank ? 0 : ghosts;
  exchange_runs(comm, padded, {{before, 0, low}, {after, end, high}},
                {{before, ghosts, low}, {after, end - ghosts, high}});
}

/// For places anywhere in a row of `width` values. An array may hold several such rows.
class Halo {
 public:
  /// By rank, which may be this one. Both ends must list their places in the same order.
  using Places = std::map<int, std::vector<int>>;

  Halo() = default;
  Halo(Index width, const Places& received, const Places& sent);

  void fill(const Communicator& comm, const Values& rows) const;
  /// `fill` in two parts. `buffer` is made large enough, and takes the neighbours' values.
  void fetch(const Communicator& comm, const ConstValues& rows, Values& buffer) const;
  /// A second call undoes the first.
  void swap_in(const Values& rows, const Values& buffer) const;

 private:
  Index width_ = 0, ghosts_ = 0;
  std::vector<HaloRun> received_, sent_;  ///< Of `places_`, and so of a buffer.
  Array<int> places_;                     ///< The `ghosts_` that are received come first.
  mutable Values buffer_;
};

}  // namespace ampotis::detail
