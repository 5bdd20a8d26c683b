// A layered aquifer as host data in SI: what io makes of a MODFLOW model, and the model of a deck.
#pragma once

#include <ampotis/core/detail/lattice.hpp>
#include <functional>
#include <map>
#include <string>

namespace ampotis::detail {

struct Table;

/// Rows count from the south and layers from the top, both from 0.
struct CellPlace {
  int column, row, layer;
};

/// Columns and rows of any widths. Cells are numbered by column, then layer, then row.
struct LayeredGrid {
  std::vector<double> widths, heights;
  int layers = 1;
  Point origin;      ///< The south-west corner.
  double angle = 0;  ///< Anticlockwise about it, in radians.

  [[nodiscard]] int columns() const { return static_cast<int>(widths.size()); }
  [[nodiscard]] int rows() const { return static_cast<int>(heights.size()); }
  [[nodiscard]] int size() const { return columns() * rows() * layers; }
  [[nodiscard]] int cell(CellPlace at) const {
    return (at.row * layers + at.layer) * columns() + at.column;
  }
  [[nodiscard]] CellPlace place(int cell) const {
    return {cell % columns(), cell / columns() / layers, cell / columns() % layers};
  }
  [[nodiscard]] double area(int cell) const {
    return widths[place(cell).column] * heights[place(cell).row];
  }
  /// For messages, counted as in MODFLOW.
  [[nodiscard]] std::string name(int cell) const {
    const auto [column, row, layer] = place(cell);
    return "layer " + std::to_string(layer + 1) + ", row " + std::to_string(rows() - row) +
           ", column " + std::to_string(column + 1);
  }
};

/// The bits of a cell's kind. A cell with none is inactive.
struct CellKind {
  static constexpr int active = 1;
  static constexpr int thins = 2;    ///< Below its top, only the saturated part conducts.
  static constexpr int drains = 4;   ///< Below its top, it gives up its specific yield.
  static constexpr int passage = 8;  ///< In place of active: it only joins those above and below.
  static constexpr int fixed = 16;
};

/// A flow into a cell [m3/s] that depends on the cell's head h alone.
struct Exchange {
  enum class Law {
    linear,   ///< rate + conductance (level - h), with h held between low and high.
    tapered,  ///< The rate, which falls along a cubic to nothing between high and low.
    edge      ///< conductance (level - h), times the cell's saturation at the higher of the two.
  };
  int cell = 0;
  Law law = Law::linear;
  double rate = 0, conductance = 0, level = 0;
  double low = -HUGE_VAL, high = HUGE_VAL;

  static Exchange flow(int cell, double rate) { return {cell, Law::linear, rate}; }
  static Exchange leak(int cell, double conductance, double level, double floor = -HUGE_VAL) {
    return {cell, Law::linear, 0, conductance, level, floor};
  }
  /// Takes `rate` at and above `high`, and nothing below `low`.
  static Exchange ramp(int cell, double rate, double low, double high) {
    constexpr double least_range = 1e-6;
    low = std::fmin(low, high - least_range);
    return {cell, Law::linear, 0, rate / (high - low), low, low, high};
  }
};

struct FlowStep {
  int period = 0, number = 0;  ///< From 0; the number within the period.
  double period_begin = 0, begin = 0, end = 0;
  bool steady = false, saved = true;
};

/// Exchanges that the budget lists together.
struct Stress {
  std::string name;
  std::string kind;  ///< As in MODFLOW's budget, such as RIV.
  /// Appends those of a step.
  std::function<void(const FlowStep&, std::vector<Exchange>&)> list;
  /// Whether the list may differ between two steps.
  std::function<bool(const FlowStep&, const FlowStep&)> differs;
  bool fixes_heads = false;      ///< Each cell is held at the exchange's level.
  bool seeks_water = false;      ///< From a cell that has left the model it moves down.
  bool needs_wet_cells = false;  ///< The run fails if it draws on a dry cell.
};

struct FlowBarrier {
  int cell, neighbour;
  double leakance;  ///< Conductivity over thickness [1/s]; if negative, minus a factor on the face.
};

struct NamedCell {
  std::string name;
  int cell;
};

/// Every rank holds all of it.
struct LayeredAquifer {
  /// What conducts between two cells of a layer.
  enum class Faces {
    upstream,  ///< The full conductance times the saturation upstream.
    harmonic   ///< The harmonic mean of the transmissivities. A cell that dries leaves for good.
  };

  LayeredGrid grid;
  Faces faces = Faces::upstream;
  std::vector<int> kind;
  std::vector<double> top, bottom, start;
  std::vector<double> along_x, along_y, vertical;  ///< Conductivities.
  std::vector<double> storativity, yield;          ///< Of a whole cell; empty in a steady model.
  bool elastic_only_when_full = false;
  std::vector<FlowStep> steps;
  std::vector<Stress> stresses;
  std::map<int, std::vector<FlowBarrier>> barriers;  ///< From each of these periods on.
  std::vector<NamedCell> observed_cells;
  double metres = 1, seconds = 1;  ///< In the units of the files.
};

/// Failures throw InputError.
class AquiferFiles {
 public:
  virtual ~AquiferFiles() = default;
  [[nodiscard]] virtual LayeredAquifer modflow(const std::string& file) const = 0;
  /// A CSV file with a column of times.
  [[nodiscard]] virtual Table timed_table(const std::string& file) const = 0;
  /// Each row's time from the run's start; empty if the table has no column of times.
  [[nodiscard]] virtual std::vector<double> elapsed_seconds(const Table& table) const = 0;
  /// From the unit in the column's title to `unit`.
  [[nodiscard]] virtual std::vector<double> column_in(const Table& table, std::size_t column,
                                                      const std::string& unit) const = 0;
};

/// What a FieldWriter may offer besides: the heads of all cells on their own grid.
class HeadWriter {
 public:
  static constexpr double inactive = 1e30, dry = -1e30;

  virtual ~HeadWriter() = default;
  /// Collective; the root's `heads` count.
  virtual void write_heads(const LayeredAquifer& aquifer, const FlowStep& step,
                           const std::vector<double>& heads) = 0;
};

}  // namespace ampotis::detail
