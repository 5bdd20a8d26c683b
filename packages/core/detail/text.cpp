#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <numeric>

namespace ampotis::detail {
namespace {

std::string with_all_replaced(std::string_view text, std::string_view old, std::string_view by) {
  std::string result;
  for (std::size_t at = text.find(old); at != std::string_view::npos; at = text.find(old)) {
    result.append(text.substr(0, at)).append(by);
    text.remove_prefix(at + old.size());
  }
  return result.append(text);
}

std::string without_spaces(const std::string& name) {
  std::string kept = with_all_replaced(lower_case(trim(name)), "\u00A0", "");
  const auto is_space = [](unsigned char c) { return std::isspace(c) != 0; };
  kept.erase(std::remove_if(kept.begin(), kept.end(), is_space), kept.end());
  return kept;
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string format(const char* pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  va_list again;
  va_copy(again, arguments);
  std::string text(std::vsnprintf(nullptr, 0, pattern, arguments), ' ');
  std::vsnprintf(text.data(), text.size() + 1, pattern, again);
  va_end(again);
  va_end(arguments);
  return text;
}

std::string trim(const std::string& text) {
  // Text pasted from pages and spreadsheets brings spaces that do not break, and stray marks.
  static constexpr std::array<std::string_view, 8> spaces{" ",      "\t",     "\r",     "\n",
                                                          "\u00A0", "\u202F", "\u200B", "\uFEFF"};
  std::string_view rest = text;
  for (std::size_t before = 0; before != rest.size();) {
    before = rest.size();
    for (const std::string_view space : spaces) {
      if (rest.substr(0, space.size()) == space) rest.remove_prefix(space.size());
      if (rest.size() >= space.size() && rest.substr(rest.size() - space.size()) == space)
        rest.remove_suffix(space.size());
    }
  }
  return std::string(rest);
}

std::string lower_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

std::string join(const std::vector<std::string>& parts, const std::string& separator) {
  std::string joined;
  for (std::size_t i = 0; i < parts.size(); ++i) joined += (i == 0 ? "" : separator) + parts[i];
  return joined;
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t first = 0; first <= text.size();) {
    const std::size_t end = std::min(text.find(separator, first), text.size());
    parts.push_back(trim(text.substr(first, end - first)));
    first = end + 1;
  }
  return parts;
}

bool same_name(const std::string& a, const std::string& b) {
  return without_spaces(a) == without_spaces(b);
}

std::string suggest(const std::string& name, const std::vector<std::string>& known) {
  const std::string given = without_spaces(name);
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, given.size() / 3) + 1;
  for (const std::string& candidate : known) {
    const std::size_t distance = edit_distance(given, without_spaces(candidate));
    if (distance < least && distance < given.size()) {
      least = distance;
      nearest = &candidate;
    }
  }
  if (nearest != nullptr) return "did you mean \"" + *nearest + "\"?";
  return "expected one of: " + join(known, ", ");
}

std::optional<double> parse_number(const std::string& text) {
  std::string digits =
      with_all_replaced(lower_case(trim(text)), "\u2212", "-");  // A typeset minus.
  std::replace(digits.begin(), digits.end(), 'd', 'e');
  const bool plus = digits.size() > 1 && digits[0] == '+' && digits[1] != '-';
  const char* const end = digits.data() + digits.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(digits.data() + (plus ? 1 : 0), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

}  // namespace ampotis::detail
