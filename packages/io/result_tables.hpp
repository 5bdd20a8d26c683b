// The tables of a run. A model puts each in its summary, as `tables/NAME/COLUMN` arrays of one
// length, and it becomes NAME.csv beside summary.json.
#pragma once

#include <ampotis/core/detail/summary.hpp>
#include <ampotis/io/staged_file.hpp>
#include <list>

namespace ampotis::detail {

/// Numbers read back exactly, and one that is not finite leaves its cell empty. Text that
/// begins like a formula gets an apostrophe before it.
std::string to_csv(const Summary& table);

/// Failures throw std::runtime_error.
class StagedTables {
 public:
  /// Writes the files under other names. `summary_file` must still be that of any earlier run.
  StagedTables(const Summary& summary, const std::filesystem::path& summary_file);

  /// Gives them their names, and removes the earlier run's other tables.
  void commit() const;

 private:
  std::list<StagedFile> files_;
  std::vector<std::filesystem::path> outdated_;
};

}  // namespace ampotis::detail
