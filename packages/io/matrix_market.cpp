#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/matrix_market.hpp>
#include <ampotis/io/words.hpp>
#include <cfloat>
#include <cmath>
#include <iterator>

namespace ampotis::detail {
namespace {

using LineWords = std::vector<std::string>;

LineWords words_of(const std::string& line) {
  std::istringstream stream(lower_case(line));
  return {std::istream_iterator<std::string>(stream), {}};
}

std::string with_line_feeds(std::string text) {
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

/// Also takes infinities, and numbers beyond a double's range, such as its largest rounded up.
std::optional<double> matrix_value(const std::string& word) {
  if (const std::optional<double> value = parse_number(word)) return value;
  if (is_one_of(word, {"inf", "+inf", "infinity", "+infinity"})) return HUGE_VAL;
  if (is_one_of(word, {"-inf", "-infinity"})) return -HUGE_VAL;
  std::istringstream stream(word);
  long double wide = 0;
  if (!(stream >> wide) || !stream.eof()) return std::nullopt;
  if (std::abs(wide) > DBL_MAX) return wide > 0 ? HUGE_VAL : -HUGE_VAL;
  return static_cast<double>(wide);
}

class MatrixMarketParser {
 public:
  MatrixMarketParser(const std::string& text, std::string file)
      : lines_(with_line_feeds(text)), file_(std::move(file)) {}

  SparseInput parse() {
    read_banner();
    const LineWords size = next_line(
        indices_ + (dense_ ? 0 : 1),
        concat("the numbers of rows", indices_ == 2 ? ", columns" : "", dense_ ? "" : ", entries"));
    matrix_.rows = whole(size[0], 1, largest_size);
    matrix_.columns = indices_ == 2 ? whole(size[1], 1, largest_size) : 1;
    if (mirror_ != 0 && matrix_.rows != matrix_.columns)
      refuse("a symmetric matrix must be square");
    dense_ ? read_array() : read_coordinates(whole(size.back(), 0, largest_size));
    if (!next_words().empty()) refuse("there are more entries than the sizes say");
    return std::move(matrix_);
  }

 private:
  static constexpr long long largest_size = 2'000'000'000;

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("", concat(file_, ':', line_, ": ", cause));
  }

  void read_banner() {
    LineWords words;
    for (std::string line; words.empty() && std::getline(lines_, line); ++line_)
      words = words_of(line.substr(std::min(line.find_first_not_of("% \t"), line.size())));
    if (words.empty()) throw InputError("", file_ + " is empty");
    if (words[0] != "matrixmarket" || words.size() < 4) {
      refuse(
          "expected a first line like %%MatrixMarket matrix coordinate real general; other "
          "formats must be converted, as by scipy.io.mmwrite");
    }
    if (words.size() == 4) words.emplace_back("general");
    const std::string &object = words[1], &layout = words[2], &field = words[3],
                      &symmetry = words[4];
    if (!is_one_of(object, {"matrix", "vector"}))
      refuse("expected matrix or vector, not " + object);
    if (!is_one_of(layout, {"array", "coordinate"}))
      refuse("expected array or coordinate, not " + layout);
    if (field == "pattern") refuse("a pattern file has no values; write the matrix as real");
    if (!is_one_of(field,
                   {"real", "double", "float", "single", "integer", "unsigned-integer", "complex"}))
      refuse("needs real values, not " + field);
    if (!is_one_of(symmetry, {"general", "symmetric", "hermitian", "skew-symmetric"}))
      refuse("expected general, symmetric, hermitian or skew-symmetric, not " + symmetry);
    if (words.size() > 5) refuse("the first line has an unknown word, " + words[5]);
    indices_ = object == "vector" ? 1 : 2;
    parts_ = field == "complex" ? 2 : 1;
    dense_ = layout == "array";
    mirror_ = symmetry == "general" ? 0 : symmetry == "skew-symmetric" ? -1 : 1;
  }

  // Several values on a line are refused, since they might be a row, and the format goes by
  // columns.
  void read_array() {
    const std::string what = parts_ == 1 ? "one value on the line" : "a real and an imaginary part";
    for (long long column = 0; column < matrix_.columns; ++column) {
      const long long first = mirror_ == 0 ? 0 : column + (mirror_ < 0 ? 1 : 0);
      for (long long row = first; row < matrix_.rows; ++row)
        add(row, column, value_of(next_line(parts_, what)));
    }
  }

  void read_coordinates(long long count) {
    const std::string what = concat("an entry (row, ", indices_ == 2 ? "column, " : "",
                                    parts_ == 1 ? "value)" : "real part, imaginary part)");
    for (; count > 0; --count) {
      const LineWords entry = next_line(indices_ + parts_, what);
      const long long row = index(entry[0], matrix_.rows);
      add(row, indices_ == 2 ? index(entry[1], matrix_.columns) : 0, value_of(entry));
    }
  }

  LineWords next_words() {
    for (std::string line; std::getline(lines_, line);) {
      ++line_;
      LineWords words = words_of(line.substr(0, line.find('%')));
      if (!words.empty()) return words;
    }
    return {};
  }

  LineWords next_line(std::size_t count, const std::string& what) {
    LineWords words = next_words();
    if (words.size() != count)
      refuse((words.empty() ? "the file ends; expected " : "expected ") + what);
    return words;
  }

  [[nodiscard]] long long whole(const std::string& word, long long low, long long high) const {
    const double value = parse_number(word).value_or(-1);
    if (value != std::floor(value) || value < static_cast<double>(low) ||
        value > static_cast<double>(high)) {
      refuse(concat('"', word, "\" must be a whole number from ", low, " to ", high));
    }
    return static_cast<long long>(value);
  }

  [[nodiscard]] long long index(const std::string& word, long long count) const {
    if (word == "0") refuse("an index is 0, but Matrix Market counts rows and columns from 1");
    return whole(word, 1, count) - 1;
  }

  /// The value that ends a line.
  [[nodiscard]] double value_of(const LineWords& line) const {
    const std::string& word = line[line.size() - parts_];
    const std::optional<double> value = matrix_value(word);
    if (!value) refuse("\"" + word + "\" is not a number");
    if (parts_ == 2 && matrix_value(line.back()) != 0.0)
      refuse("needs real values, but this complex one has the imaginary part " + line.back());
    return *value;
  }

  void add(long long row, long long column, double value) {
    matrix_.entries.push_back({row, column, value});
    if (mirror_ < 0 && row == column && value != 0)
      refuse("a skew-symmetric matrix has only zeros on its diagonal");
    if (mirror_ == 0 || row == column) return;
    (column > row ? has_upper_ : has_lower_) = true;
    if (has_upper_ && has_lower_) {
      refuse(
          "a symmetric file lists one triangle, but this has entries in both; if it lists the "
          "whole matrix, write general in its first line");
    }
    matrix_.entries.push_back({column, row, mirror_ * value});
  }

  std::istringstream lines_;
  std::string file_;
  long long line_ = 0;
  std::size_t indices_ = 2, parts_ = 1;  ///< Of an entry, and of its value.
  bool dense_ = false;
  int mirror_ = 0;
  bool has_lower_ = false, has_upper_ = false;
  SparseInput matrix_;
};

}  // namespace

SparseInput parse_matrix_market(const std::string& text, const std::string& file) {
  return MatrixMarketParser(text, file).parse();
}

}  // namespace ampotis::detail
