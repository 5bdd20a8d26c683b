#pragma once

#include <ampotis/models/aquifer/layered/balance.hpp>
#include <optional>

namespace ampotis::detail::aquifer {

/// Puts this rank's share of an aquifer on the device, with the stresses of one step at a time.
class Strata {
 public:
  /// `aquifer` must outlive it.
  Strata(const LayeredAquifer& aquifer, Communicator comm);

  /// Also gives the fixed cells of the padded `heads` their levels. Collective; throws InputError.
  void set_step(const FlowStep& step, const Values& heads);
  /// Under harmonic faces, takes the cells that are dry at `heads` out of the model, and says
  /// whether there were any. `set_step` must follow. Collective.
  bool remove_dry_cells(const Values& heads);

  /// This rank's part of a value for every cell.
  template <class T>
  [[nodiscard]] Array<T> padded(const std::vector<T>& values) const {
    std::vector<T> own(cells_.strip.padded_size(), T{});
    for (int cell = first_; !values.empty() && cell < last_; ++cell)
      own[cell - shift_] = values[cell];
    return to_device("layered cells", own);
  }

  [[nodiscard]] const LayeredAquifer& aquifer() const { return aquifer_; }
  [[nodiscard]] const Communicator& comm() const { return comm_; }
  [[nodiscard]] const LayeredCells& cells() const { return cells_; }
  [[nodiscard]] const stencil::Strip& strip() const { return cells_.strip; }
  [[nodiscard]] const CellExchanges& exchanges() const { return exchanges_; }
  /// Where each stress begins among the exchanges, and where the last one ends.
  [[nodiscard]] const std::vector<int>& stress_offsets() const { return stress_offsets_; }
  /// Of every cell, less those that were removed.
  [[nodiscard]] const std::vector<int>& kinds() const { return kinds_; }
  [[nodiscard]] int removed_cells() const { return removed_; }
  /// The cell at a place of the padded arrays.
  [[nodiscard]] int cell_at(Index p) const { return static_cast<int>(p) + shift_; }

 private:
  [[nodiscard]] bool is_active(int cell) const { return (kinds_[cell] & CellKind::active) != 0; }
  [[nodiscard]] double thickness(int cell) const;
  [[nodiscard]] double half_cell(int cell, int axis) const;
  void join_within_layers(int axis, const std::vector<FlowBarrier>& barriers);
  void join_layers();
  void list_exchanges(const FlowStep& step);

  const LayeredAquifer& aquifer_;
  Communicator comm_;
  LayeredCells cells_;
  int shift_, first_, last_;  ///< The cells first_ <= cell < last_ are padded to cell - shift_.
  std::vector<int> kinds_;
  int removed_ = 0;
  const std::vector<FlowBarrier>* barriers_ = nullptr;  ///< Null if the faces are out of date.
  std::optional<FlowStep> listed_;
  CellExchanges exchanges_;
  Array<Exchange> fixed_;  ///< With those in the neighbours' rows.
  std::vector<int> stress_offsets_;
};

}  // namespace ampotis::detail::aquifer
