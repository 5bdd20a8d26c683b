#pragma once

#include <filesystem>

namespace ampotis::detail {

/// The folder of a run's results, which no other run may use while this object exists.
class OutputFolder {
 public:
  /// Makes it if need be. Throws std::runtime_error if results could not be put there.
  explicit OutputFolder(const std::filesystem::path& path);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  static constexpr const char* solution = "solution.nc";
  static constexpr const char* summary = "summary.json";
  static constexpr const char* report = "report.html";
  static constexpr const char* heads = "heads.hds";
  static constexpr const char* checkpoint = "checkpoint.nc";

 private:
  int descriptor_ = -1;
};

}  // namespace ampotis::detail
