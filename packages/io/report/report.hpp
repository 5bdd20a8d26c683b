#pragma once

#include <ampotis/core/detail/schema.hpp>
#include <ampotis/core/detail/summary.hpp>
#include <filesystem>

namespace ampotis::detail {

/// What a report tells besides the fields.
struct RunRecord {
  std::string deck;  ///< Its file's name.
  const Summary& summary;
  std::vector<Setting> settings;
  std::vector<NamedPoint> probes;
};

/// A page that needs no other file, made from a finished solution.nc. It holds a few slices at a
/// time, and its size does not grow with the grid or the number of steps. Not collective.
std::string html_report(const std::filesystem::path& solution, const RunRecord& record);

}  // namespace ampotis::detail
