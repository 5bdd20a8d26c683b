#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/markup.hpp>

namespace ampotis::detail::html {
namespace {

bool is_drawable(double value) { return std::abs(value) < 1e300; }

struct Multiple {
  const char* si_units;
  double from, to;  // The magnitudes that it serves.
  const char* symbol;
  double size;
};

constexpr double day = 86400, year = 365.25 * day;
constexpr Multiple multiples[] = {
    {"m", 5e3, 1e8, "km", 1e3},         {"m", 5e-4, 0.2, "mm", 1e-3},
    {"m", 1e-7, 5e-4, "µm", 1e-6},      {"s", 3 * year, 1e5 * year, "years", year},
    {"s", 3 * day, 3 * year, "d", day}, {"s", 7200, 3 * day, "h", 3600},
    {"s", 1e-4, 0.2, "ms", 1e-3},       {"Pa", 1e6, 1e11, "MPa", 1e6},
    {"Pa", 5e3, 1e6, "kPa", 1e3},       {"m s-1", 1e-4, 0.02, "mm/s", 1e-3},
    {"m2", 1e5, 1e12, "km²", 1e6},      {"B", 0, 1e9, "MB", 1e6},
    {"B", 1e9, 1e15, "GB", 1e9}};

// Turned to read upwards, and centred on the point.
std::string upright_text(double x, double y, const std::string& text) {
  return element("text", escape(text),
                 format("transform='translate(%.1f %.1f) rotate(-90)' class='middle'", x, y));
}

}  // namespace

void Range::include(double value) {
  if (!is_drawable(value)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

void Range::include(const std::vector<double>& values) {
  for (const double value : values) include(value);
}

Range Range::opened() const {
  if (!is_flat()) return *this;
  if (empty() || magnitude() < 1e-100) return {0, 1};
  return {low - 0.01 * magnitude(), high + 0.01 * magnitude()};
}

Range central_range(std::vector<double> values, double share) {
  values.erase(std::partition(values.begin(), values.end(), is_drawable), values.end());
  if (values.empty()) return {};
  const auto ranked = [&](double position) {
    const auto at = values.begin() + std::lround(position * (values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
  };
  return {ranked(share), ranked(1 - share)};
}

Unit Unit::fitting(const std::string& si_units, double magnitude) {
  for (const Multiple& multiple : multiples) {
    if (si_units == multiple.si_units && multiple.from <= magnitude && magnitude < multiple.to) {
      return {multiple.symbol, multiple.size};
    }
  }
  const std::string symbol = unit_symbol(si_units);
  if (!std::isnormal(magnitude) || (magnitude >= 5e-3 && magnitude < 1e5)) return {symbol, 1};
  const int exponent = 3 * static_cast<int>(std::floor(std::log10(magnitude) / 3));
  return {trim("×" + power_of_ten(exponent) + " " + symbol), std::pow(10.0, exponent)};
}

std::string Unit::show(double value) const {
  if (symbol.rfind("×", 0) == 0) {
    return trim(number(value) + symbol.substr(std::min(symbol.find(' '), symbol.size())));
  }
  return number(value / size) + (symbol.empty() || symbol == "°" ? "" : " ") + symbol;
}

std::string quantity(double value, const std::string& si_units) {
  return Unit::fitting(si_units, std::abs(value)).show(value);
}

double round_step(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= least * (1 - 1e-9)) return factor * decade;
  }
  return 10 * decade;
}

std::vector<Tick> Ruler::ticks(double count) const {
  double step = round_step(range.span() / unit.size / std::max(count, 2.5));
  if (kind != Kind::linear) step = std::max(step, 1 / unit.size);
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  const double first = std::ceil(range.low / unit.size / step - 1e-6);
  std::vector<Tick> ticks;
  for (int k = 0; k < 50 && first + k <= range.high / unit.size / step + 1e-6; ++k) {
    const double value = (first + k) * step;
    ticks.push_back({value * unit.size, kind == Kind::decades
                                            ? power_of_ten(static_cast<int>(value))
                                            : fixed(value, decimals)});
  }
  return ticks;
}

std::string Frame::place() const {
  return format("x='%g' y='%g' width='%.1f' height='%.1f'", left, top, width, height);
}

std::string Frame::axes(bool with_grid) const {
  const double bottom = top + height;
  std::string marks, grid, labels;
  for (const Tick& tick : x.ticks(width / 52)) {
    const double at = column(tick.value);
    marks += format("M%.1f %.1fv4", at, bottom);
    grid += format("M%.1f %gv%.1f", at, top, height);
    labels += svg_text(at, bottom + 18, tick.label, "middle");
  }
  std::size_t longest = 0;
  for (const Tick& tick : y.ticks(height / 34)) {
    const double at = row(tick.value);
    marks += format("M%g %.1fh-4", left, at);
    grid += format("M%g %.1fh%.1f", left, at, width);
    labels += svg_text(left - 7, at + 4, tick.label, "end");
    longest = std::max(longest, tick.label.size());
  }
  labels += svg_text(left + width / 2, bottom + 37, with_unit(x.name, x.unit.symbol), "middle");
  labels += upright_text(std::max(12.0, left - 20 - 7.0 * longest), top + height / 2,
                         with_unit(y.name, y.unit.symbol));
  return (with_grid ? "<path class='grid' d='" + grid + "'/>" : "") + "<path class='axis' d='" +
         marks + "'/><rect class='axis' " + place() + "/>" + labels;
}

std::string Frame::svg(const std::string& title, const std::string& markup, double total_width,
                       double right_margin) const {
  const double spare = total_width - left - width - right_margin;
  return element("svg", markup,
                 format("viewBox='%.0f 0 %g %.0f' role='img' aria-label='", -spare / 2, total_width,
                        top + height + bottom_margin) +
                     escape(title) + "'");
}

std::string svg_text(double x, double y, const std::string& text, const std::string& classes) {
  return element("text", escape(text),
                 format("x='%.1f' y='%.1f' class='%s'", x, y, classes.c_str()));
}

}  // namespace ampotis::detail::html
