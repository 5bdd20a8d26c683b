#pragma once

#include <ampotis/core/detail/checkpoint.hpp>
#include <ampotis/models/shallow_water/basin/basin.hpp>

namespace ampotis::detail::shallow_water {

/// A stored field of the cells, as a row of slots with 0 beyond the block's own.
inline Values stored_row(const Basin& basin, const StoredRun& stored, const std::string& name) {
  const Block& block = basin.block;
  const std::vector<double> values =
      stored.sample(name, basin.domain.grid().cells().part(block.box()));
  std::vector<double> row(block.slots(), 0.0);
  for (int k = 0; k < block.slots(); ++k) {
    const auto [i, j] = block.cell(k);
    if (block.box().contains(i, j)) row[k] = values[block.box().offset(i, j)];
  }
  return to_device(name, row);
}

}  // namespace ampotis::detail::shallow_water
