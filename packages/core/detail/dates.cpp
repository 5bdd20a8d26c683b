#include <algorithm>
#include <ampotis/core/detail/dates.hpp>
#include <ampotis/core/detail/text.hpp>
#include <cmath>
#include <ctime>
#include <string_view>

namespace ampotis::detail {
namespace {

/// Takes the parts of a date from the front of a text in lower case.
class DateScanner {
 public:
  explicit DateScanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] std::string rest() const { return std::string(rest_); }
  [[nodiscard]] std::size_t digits_ahead() const {
    return std::min(rest_.find_first_not_of("0123456789"), rest_.size());
  }
  bool take(std::string_view word) {
    const bool is_there = rest_.substr(0, word.size()) == word;
    if (is_there) rest_.remove_prefix(word.size());
    return is_there;
  }
  void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }
  /// -1 if there are fewer digits.
  int number(std::size_t least, std::size_t most) {
    const std::size_t count = std::min(digits_ahead(), most);
    if (count < least) return -1;
    int value = 0;
    for (const char digit : rest_.substr(0, count)) value = 10 * value + (digit - '0');
    rest_.remove_prefix(count);
    return value;
  }

 private:
  std::string_view rest_;
};

std::optional<double> scan_day(DateScanner& text) {
  std::tm day{};
  const int year = text.number(4, 4);
  const bool has_marks = text.take("-") || text.take("/");
  const int month = text.number(has_marks ? 1 : 2, 2);
  if (has_marks && !text.take("-") && !text.take("/")) return std::nullopt;
  day.tm_mday = text.number(has_marks ? 1 : 2, 2);
  day.tm_mon = month - 1;
  day.tm_year = year - 1900;
  const std::time_t seconds = timegm(&day);  // It moves 31 April into May.
  if (year < 1 || day.tm_mon != month - 1) return std::nullopt;
  return static_cast<double>(seconds);
}

std::optional<double> scan_time_of_day(DateScanner& text) {
  const bool is_packed = text.digits_ahead() > 2;
  const auto next_part = [&] {
    return (is_packed ? text.digits_ahead() > 0 : text.take(":")) ? text.number(2, 2) : 0;
  };
  int hour = text.number(1, 2);
  const int minute = next_part();
  double second = next_part();
  if (text.take(".") || text.take(",")) {
    for (double place = 0.1; text.digits_ahead() > 0; place /= 10)
      second += place * text.number(1, 1);
  }
  text.skip_spaces();
  if (const bool afternoon = text.take("pm"); afternoon || text.take("am")) {
    if (hour < 1 || hour > 12) return std::nullopt;
    hour = hour % 12 + (afternoon ? 12 : 0);
  }
  const double sum = 3600 * hour + 60 * minute + second;
  if (hour < 0 || minute < 0 || minute > 59 || second < 0 || second >= 61 || sum > 86400)
    return std::nullopt;
  return sum;
}

}  // namespace

std::optional<double> parse_time_zone(const std::string& text) {
  const std::string letters = lower_case(trim(text));
  if (letters == "z" || letters == "utc" || letters == "gmt" || letters == "ut") return 0;
  DateScanner zone(letters);
  if (zone.take("utc") || zone.take("gmt")) zone.skip_spaces();
  const bool is_west = zone.take("-");
  if (!is_west && !zone.take("+")) return std::nullopt;
  const int hours = zone.number(1, 2);
  const int minutes = zone.take(":") || zone.digits_ahead() > 0 ? zone.number(2, 2) : 0;
  if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59 || !zone.rest().empty())
    return std::nullopt;
  return (is_west ? -60 : 60) * (60 * hours + minutes);
}

std::optional<Date> parse_date(const std::string& text) {
  const std::string letters = lower_case(trim(text));
  DateScanner scanner(letters);
  const std::optional<double> day = scan_day(scanner);
  const bool needs_time = scanner.take("t");
  scanner.skip_spaces();
  const std::optional<double> time =
      needs_time || scanner.digits_ahead() > 0 ? scan_time_of_day(scanner) : 0.0;
  const std::optional<double> zone = parse_time_zone(scanner.rest());
  if (!day || !time || (!zone && !scanner.rest().empty())) return std::nullopt;
  return Date{*day + *time, zone};
}

std::string format_date(double utc, double zone) {
  const double milliseconds = std::round(1000 * (utc + zone));
  const double whole = std::floor(milliseconds / 1000);
  const auto seconds = static_cast<std::time_t>(whole);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  std::string text = format("%04d-%02d-%02dT%02d:%02d:%02d", parts.tm_year + 1900, parts.tm_mon + 1,
                            parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
  if (milliseconds > 1000 * whole) text += format(".%03.0f", milliseconds - 1000 * whole);
  const long minutes = std::lround(std::abs(zone) / 60);
  return text + (minutes == 0
                     ? "Z"
                     : format("%c%02ld:%02ld", zone < 0 ? '-' : '+', minutes / 60, minutes % 60));
}

}  // namespace ampotis::detail
