#pragma once

#include <vector>

namespace ampotis::detail {

/// Where the entries of a square sparse matrix are, row by row, on the host.
struct Pattern {
  std::vector<int> starts{0};
  std::vector<int> columns;

  [[nodiscard]] int rows() const { return static_cast<int>(starts.size()) - 1; }
  void end_row() { starts.push_back(static_cast<int>(columns.size())); }
  bool operator==(const Pattern& other) const {
    return starts == other.starts && columns == other.columns;
  }
};

/// A column may appear more than once in a row; such entries add up.
struct SparseMatrix : Pattern {
  std::vector<double> values;

  void add(int column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
};

}  // namespace ampotis::detail
