#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/result_tables.hpp>
#include <ampotis/io/summary_json.hpp>
#include <ampotis/io/text_file.hpp>
#include <array>
#include <charconv>
#include <cmath>

namespace ampotis::detail {
namespace {

// A spreadsheet would run a name such as =A1 or -3 m as a formula, but not after an apostrophe.
std::string csv_text(std::string text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string::npos && text.find_first_of("=+-@") == first) text.insert(0, "'");
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_cell(const Summary& cell) {
  if (const auto* const text = std::get_if<std::string>(&cell.scalar())) return csv_text(*text);
  if (!std::isfinite(cell.number())) return "";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), cell.number()).ptr};
}

const std::list<Summary>& tables_in(const Summary& summary) {
  static const std::list<Summary> none;
  for (const Summary& member : summary.children()) {
    if (member.name() == "tables") return member.children();
  }
  return none;
}

/// Only what a summary names is removed, so a user's own files are safe.
std::vector<std::filesystem::path> tables_beside(const std::filesystem::path& summary_file) {
  std::vector<std::filesystem::path> files;
  try {
    const Summary earlier = summary_from_json(read_text_file(summary_file));
    for (const Summary& table : tables_in(earlier)) {
      const std::filesystem::path name = table.name() + ".csv";
      if (!name.has_parent_path()) files.push_back(summary_file.parent_path() / name);
    }
  } catch (const InputError&) {
    return {};  // There was no earlier run, or none that can be read.
  }
  return files;
}

}  // namespace

std::string to_csv(const Summary& table) {
  if (table.children().empty()) return "";
  std::vector<std::string> lines(table.children().front().children().size() + 1);
  const char* separator = "";
  for (const Summary& column : table.children()) {
    if (column.children().size() + 1 != lines.size()) {
      throw std::logic_error("the columns of the table " + table.name() + " differ in length");
    }
    auto line = lines.begin();
    *line++ += separator + csv_text(column.name());
    for (const Summary& cell : column.children()) *line++ += separator + csv_cell(cell);
    separator = ",";
  }
  return join(lines, "\n") + "\n";
}

StagedTables::StagedTables(const Summary& summary, const std::filesystem::path& summary_file)
    : outdated_(tables_beside(summary_file)) {
  for (const Summary& table : tables_in(summary)) {
    const std::filesystem::path file = summary_file.parent_path() / (table.name() + ".csv");
    files_.emplace_back(file).write(to_csv(table));
    outdated_.erase(std::remove(outdated_.begin(), outdated_.end(), file), outdated_.end());
  }
}

void StagedTables::commit() const {
  for (const StagedFile& file : files_) file.commit();
  for (const std::filesystem::path& file : outdated_) remove(file);
}

}  // namespace ampotis::detail
