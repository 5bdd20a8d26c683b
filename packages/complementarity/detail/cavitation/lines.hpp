// Unknowns on parallel lines of equal length. Each rank owns whole, consecutive lines.
#pragma once

#include <ampotis/core/detail/halo.hpp>
#include <ampotis/core/detail/lattice.hpp>

namespace ampotis::detail::cavitation {

/// The neighbours along a line. They always wrap round; an open line has zero coefficients there.
KOKKOS_INLINE_FUNCTION int before(int i, int length) { return i == 0 ? length - 1 : i - 1; }
KOKKOS_INLINE_FUNCTION int after(int i, int length) { return i == length - 1 ? 0 : i + 1; }

/// A *padded* array holds this rank's lines between two ghost lines.
class Lines {
 public:
  Lines(Communicator comm, int length, int total, bool periodic);

  [[nodiscard]] const Communicator& comm() const { return comm_; }
  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] bool periodic() const { return periodic_; }
  [[nodiscard]] int total() const { return starts_.back(); }
  [[nodiscard]] int first() const { return starts_[comm_.rank()]; }
  [[nodiscard]] int count() const { return starts_[comm_.rank() + 1] - first(); }
  [[nodiscard]] Box box() const { return {0, length_, first(), first() + count()}; }
  [[nodiscard]] Index size() const { return Index{length_} * count(); }
  [[nodiscard]] Index padded_size() const { return Index{length_} * (count() + 2); }

  /// The even lines, each on the rank that has it now.
  [[nodiscard]] Lines even() const;

  template <class T>
  [[nodiscard]] Array<T> owned(const Array<T>& padded) const {
    return slice(padded, length_, size());
  }

  /// Fills the ghost lines that other ranks own.
  template <class T>
  void exchange(const Array<T>& padded) const {
    if (count() == 0 || count() == total()) return;
    const int next = first() + count();
    fill_strip_halo(comm_, slice(padded, 0, padded_size()), length_,
                    first() > 0 ? owner(first() - 1) : no_rank,
                    next < total() ? owner(next) : no_rank);
  }

  /// The lines begin <= j < end of an unpadded array, whoever owns them. Collective.
  [[nodiscard]] Values fetch(const ConstValues& values, int begin, int end) const;

 private:
  [[nodiscard]] int owner(int line) const;

  Communicator comm_;
  int length_;
  bool periodic_;
  std::vector<int> starts_;  ///< Each rank's first line, then the total.
};

}  // namespace ampotis::detail::cavitation
