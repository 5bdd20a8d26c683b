// The syntax that MODFLOW 6's input files share: blocks of lines of words, and arrays.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ampotis::detail::modflow {

std::string upper_case(std::string_view text);

/// Read a line at a time. Failures throw InputError with the file and the line.
class InputFile {
 public:
  /// Like all the names in a simulation, `name` is relative to its `folder`.
  InputFile(std::filesystem::path folder, const std::string& name);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  /// Passes over comments. False at the end.
  bool next_line();
  /// The name of the next block, in capitals, with its BEGIN line as the present one.
  std::optional<std::string> next_block();
  /// Whether the block has another line.
  bool next_in_block();
  /// Visits the block's lines, and in place of OPEN/CLOSE those of the file that it names. Given
  /// a count of `reals`, that may be a (BINARY) list, whose records hold a cell and so many
  /// numbers.
  void for_each_line(const std::function<void(InputFile&)>& visit, std::size_t reals = 0);
  void skip_block();

  [[nodiscard]] std::size_t size() const { return words_.size(); }
  [[nodiscard]] std::string word(std::size_t index) const;
  /// In capitals; empty beyond the line's end.
  [[nodiscard]] std::string key(std::size_t index = 0) const;
  /// Whether the first word is among `keys`, which spaces separate.
  [[nodiscard]] bool is_one_of(const std::string& keys) const;
  [[nodiscard]] std::optional<double> try_number(std::size_t index) const;
  [[nodiscard]] double number(std::size_t index) const;
  [[nodiscard]] int integer(std::size_t index, int least, int most) const;

  enum class Numbers { real, whole };
  /// The array that the present line names, in `layers` parts if it says LAYERED. Where
  /// `may_shrink`, a constant comes back as one value.
  std::vector<double> array(std::size_t count, int layers = 1, Numbers numbers = Numbers::real,
                            bool may_shrink = false);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] std::string origin() const;
  [[noreturn]] void refuse(const std::string& cause) const;
  /// For a package, option or block that we lack.
  [[noreturn]] void refuse_unsupported(const std::string& what) const;

 private:
  InputFile(const InputFile& naming, std::size_t reals);

  void read_values(std::size_t count, const std::string& name, std::vector<double>& values);
  void read_part(std::size_t count, const std::string& name, Numbers numbers, bool may_shrink,
                 std::vector<double>& values);
  void read_binary(std::size_t count, Numbers numbers, std::vector<double>& values) const;

  std::filesystem::path folder_, path_;
  std::string text_, block_;
  std::size_t position_ = 0;
  int line_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace ampotis::detail::modflow
