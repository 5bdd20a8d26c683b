// The readers of a flow model's packages. Each adds to the aquifer, in SI.
#pragma once

#include <ampotis/core/detail/layered_aquifer.hpp>
#include <ampotis/core/detail/progress.hpp>
#include <ampotis/io/modflow/input_file.hpp>

namespace ampotis::detail::modflow {

// These two come first, and set the units.
void read_tdis(InputFile& file, LayeredAquifer& aquifer, Log& log);
void read_dis(InputFile& file, LayeredAquifer& aquifer, Log& log);

void read_ic(InputFile& file, LayeredAquifer& aquifer);
void read_npf(InputFile& file, LayeredAquifer& aquifer);
void read_sto(InputFile& file, LayeredAquifer& aquifer);
void read_hfb(InputFile& file, LayeredAquifer& aquifer);
void read_oc(InputFile& file, LayeredAquifer& aquifer);
void read_obs(InputFile& file, LayeredAquifer& aquifer, Log& log);
/// `kind` is CHD, WEL, RCH, EVT, RIV, DRN or GHB. It comes after NPF.
Stress read_stress(InputFile& file, const std::string& kind, const LayeredAquifer& aquifer,
                   Log& log);

/// The active cell whose layer, row and column begin at the word `first`.
int read_cell(const InputFile& line, std::size_t first, const LayeredAquifer& aquifer);
/// The number of a PERIOD block, from 0, which must exceed `last`. Refuses other blocks.
int read_period(const InputFile& file, int last);

/// Options that only concern MODFLOW's own output.
inline bool is_about_output(const InputFile& line) {
  return line.is_one_of(
      "PRINT_INPUT PRINT_FLOWS SAVE_FLOWS EXPORT_ARRAY_ASCII EXPORT_ARRAY_NETCDF");
}

/// The entry of the last period that has begun; null before the first.
template <class T>
const T* in_force(const std::map<int, T>& by_period, int period) {
  const auto after = by_period.upper_bound(period);
  return after == by_period.begin() ? nullptr : &std::prev(after)->second;
}

}  // namespace ampotis::detail::modflow
