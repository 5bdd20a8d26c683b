#include <ampotis/core/detail/halo.hpp>

namespace ampotis::detail {

Halo::Halo(Index width, const Places& received, const Places& sent) : width_(width) {
  std::vector<int> places;
  for (const auto& [lists, runs] : {std::pair{&received, &received_}, std::pair{&sent, &sent_}}) {
    for (const auto& [rank, list] : *lists) {
      runs->push_back({rank, static_cast<Index>(places.size()), static_cast<Index>(list.size())});
      places.insert(places.end(), list.begin(), list.end());
    }
  }
  for (const HaloRun& run : received_) ghosts_ += run.count;
  places_ = to_device("halo places", places);
}

void Halo::fill(const Communicator& comm, const Values& rows) const {
  fetch(comm, rows, buffer_);
  swap_in(rows, buffer_);
}

void Halo::fetch(const Communicator& comm, const ConstValues& rows, Values& buffer) const {
  if (places_.size() == 0) return;
  const Index width = width_, depth = static_cast<Index>(rows.size()) / width;
  const Index needed = depth * static_cast<Index>(places_.size());
  if (static_cast<Index>(buffer.size()) < needed) buffer = uninitialised<double>("halo", needed);
  const Values packed = slice(buffer, depth * ghosts_, needed - depth * ghosts_);
  const Array<int> places = slice(places_, ghosts_, static_cast<Index>(places_.size()) - ghosts_);
  for_each_2d(
      "halo: pack", static_cast<int>(places.size()), static_cast<int>(depth),
      KOKKOS_LAMBDA(int k, int row) { packed(k * depth + row) = rows(row * width + places(k)); });
  exchange_runs(comm, buffer, received_, sent_, depth);
}

void Halo::swap_in(const Values& rows, const Values& buffer) const {
  if (ghosts_ == 0) return;
  const Index width = width_, depth = static_cast<Index>(rows.size()) / width;
  const Array<int> places = places_;
  for_each_2d(
      "halo: swap", static_cast<int>(ghosts_), static_cast<int>(depth),
      KOKKOS_LAMBDA(int k, int row) {
        const double held = rows(row * width + places(k));
        rows(row * width + places(k)) = buffer(k * depth + row);
        buffer(k * depth + row) = held;
      });
}

}  // namespace ampotis::detail
