#pragma once

#include <filesystem>
#include <string>

namespace ampotis::detail {

/// A file that is built under another name, and replaces an earlier one in a single step. Until
/// then neither a failure nor a kill touches the earlier one. Failures throw std::runtime_error.
class StagedFile {
 public:
  explicit StagedFile(std::filesystem::path target);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  /// Removes what was not committed.
  ~StagedFile();

  [[nodiscard]] const std::filesystem::path& target() const { return target_; }
  /// Where it is built.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  void write(const std::string& text) const;
  void copy(const std::filesystem::path& source) const;
  /// Waits for the content to reach the disk.
  void synchronise() const;
  /// Does that, and then gives it its name.
  void commit() const;

 private:
  [[noreturn]] void fail(int error) const;

  std::filesystem::path target_, path_;
};

}  // namespace ampotis::detail
