// What the writers and the reader of solution.nc and checkpoint.nc share.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ampotis::detail {

inline constexpr int solution_format = 1;
inline constexpr int checkpoint_format = 1;
inline constexpr const char* advice_on_damage =
    ". The file is damaged: restore it from a copy, or remove it to start anew";

/// An open NetCDF-4 file. Failures throw: InputError in reading, std::runtime_error in writing.
class NetcdfFile {
 public:
  enum class Mode { read, create, append };

  /// A variable, or with NC_GLOBAL the group itself.
  struct Item {
    int group, variable;
  };

  /// Messages call the file `name`.
  NetcdfFile(const std::filesystem::path& path, Mode mode, std::string name);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  [[nodiscard]] int id() const { return id_; }
  void check(int status) const;
  [[noreturn]] void fail(const std::string& cause) const;
  void close();

  [[nodiscard]] static std::optional<Item> find(int group, const std::string& name);
  [[nodiscard]] std::vector<std::string> names(int group) const;
  [[nodiscard]] std::vector<std::size_t> shape(Item item) const;
  [[nodiscard]] std::vector<double> values(Item item) const;
  /// Attributes; empty if there is none.
  [[nodiscard]] std::string text(Item item, const char* name) const;
  [[nodiscard]] std::vector<double> numbers(Item item, const char* name) const;

  /// Leaves an empty text out.
  void put_text(Item item, const char* name, const std::string& text) const;
  /// A length of 0 is unlimited.
  [[nodiscard]] int define_dimension(int group, const std::string& name, std::size_t length) const;
  [[nodiscard]] Item define(int group, const std::string& name,
                            const std::vector<int>& dimensions) const;
  /// A variable with NaN for what is missing. `slice` is what one call writes, with a length for
  /// each dimension; the variable `grows` if the first of them is unlimited.
  [[nodiscard]] Item define_field(int group, const std::string& name,
                                  const std::vector<int>& dimensions,
                                  const std::vector<std::size_t>& slice, bool grows) const;

 private:
  int id_ = -1;
  Mode mode_;
  std::string name_;
};

}  // namespace ampotis::detail
