#include <algorithm>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/axes.hpp>
#include <ampotis/io/report/chart.hpp>
#include <ampotis/io/report/colours.hpp>
#include <ampotis/io/report/markup.hpp>

namespace ampotis::detail::html {
namespace {

using Style = Curve::Style;
constexpr double chart_margin = 16, chart_height = 230, plane_height = 330;
constexpr std::size_t most_vertices = 1200, most_dots = 60;

// Keeps the lowest and the highest point of each stretch, so that no peak is lost.
void thin(Curve& curve) {
  const std::size_t count = curve.x.size();
  if (count <= most_vertices) return;
  const std::size_t stretch = 2 * count / most_vertices + 1;
  Curve kept{curve.name, {}, {}, curve.style};
  for (std::size_t first = 0; first < count; first += stretch) {
    std::size_t low = first, high = first;
    for (std::size_t k = first; k < std::min(first + stretch, count); ++k) {
      if (curve.y[k] < curve.y[low] || std::isnan(curve.y[low])) low = k;
      if (curve.y[k] > curve.y[high] || std::isnan(curve.y[high])) high = k;
    }
    for (const std::size_t k : {std::min(low, high), std::max(low, high)}) {
      kept.x.push_back(curve.x[k]);
      kept.y.push_back(curve.y[k]);
    }
  }
  curve = kept;
}

bool all_whole(const Chart& chart, std::vector<double> Curve::*values) {
  return std::all_of(chart.curves.begin(), chart.curves.end(), [&](const Curve& curve) {
    return std::all_of((curve.*values).begin(), (curve.*values).end(),
                       [](double value) { return value == std::round(value); });
  });
}

Ruler horizontal_ruler(const Chart& chart) {
  Range range;
  for (const Curve& curve : chart.curves) range.include(curve.x);
  if (chart.x.units.empty() && all_whole(chart, &Curve::x)) {
    return {chart.x.name, {range.low - 0.5, range.high + 0.5}, {}, Ruler::Kind::whole};
  }
  range = range.opened();
  return {chart.x.name, range, Unit::fitting(chart.x.units, range.magnitude())};
}

Ruler vertical_ruler(const Chart& chart, Range range) {
  if (chart.logarithmic) {
    return {chart.y.name,
            {std::floor(range.low - 0.05), std::ceil(range.high + 0.05)},
            {unit_symbol(chart.y.units)},
            Ruler::Kind::decades};
  }
  const bool counts = chart.y.units.empty() && all_whole(chart, &Curve::y);
  if (counts) range.include({0, 1});
  range = range.opened();
  for (const Curve& curve : chart.curves) {
    if (curve.style != Style::ground) continue;
    Range ground;
    ground.include(curve.y);
    if (ground.low > range.low - 4 * range.span()) range.include(ground.low);
  }
  const double margin = 0.05 * range.span();
  return {chart.y.name,
          {range.low - margin, range.high + margin},
          Unit::fitting(chart.y.units, range.magnitude()),
          counts ? Ruler::Kind::whole : Ruler::Kind::linear};
}

/// Widens one ruler about its middle until both have the same scale and unit.
void equalise_scales(Frame& frame, const std::string& units) {
  const double scale =
      1.05 * std::max(frame.x.range.span() / frame.width, frame.y.range.span() / frame.height);
  for (const auto& [ruler, length] : {std::pair{&frame.x, frame.width}, {&frame.y, frame.height}}) {
    const double middle = (ruler->range.low + ruler->range.high) / 2;
    ruler->range = {middle - scale * length / 2, middle + scale * length / 2};
  }
  frame.x.unit = frame.y.unit =
      Unit::fitting(units, std::max(frame.x.range.magnitude(), frame.y.range.magnitude()));
}

std::string draw_curve(const Curve& curve, const Frame& frame, const std::string& colour) {
  const bool dotted = curve.style == Style::dots ||
                      (curve.style == Style::joined_dots && curve.x.size() <= most_dots);
  const double bottom = Frame::top + frame.height;
  const auto has = [&](std::size_t k) { return k < curve.y.size() && std::isfinite(curve.y[k]); };
  std::string path, dots;
  for (std::size_t k = 0; k < curve.x.size(); ++k) {
    if (!has(k)) continue;
    const bool starts = k == 0 || !has(k - 1), ends = !has(k + 1);
    const double x = frame.column(curve.x[k]);
    const double y = std::clamp(frame.row(curve.y[k]), Frame::top, bottom);
    if (curve.style == Style::ground) {
      if (starts) path += format("M%.1f %g", x, bottom);
      path += format("L%.1f %.1f", x, y) + (ends ? format("V%gz", bottom) : "");
      continue;
    }
    if (curve.style != Style::dots) path += format("%c%.1f %.1f", starts ? 'M' : 'L', x, y);
    if (dotted || (starts && ends)) dots += format("<circle cx='%.1f' cy='%.1f' r='3'/>", x, y);
  }
  if (curve.style == Style::ground) return "<path fill='" + colour + "' d='" + path + "'/>";
  return std::string("<path class='curve") + (curve.style == Style::guide ? " guide" : "") +
         "' stroke='" + colour + "' d='" + path + "'/>" +
         element("g", dots, "fill='" + colour + "'");
}

std::vector<std::string> curve_colours(const Chart& chart) {
  static const char* const distinct[most_curves] = {"#1468a8", "#d9641e", "#12926b", "#b8478f",
                                                    "#d6a400", "#56b4e9", "#6b4c9a", "#333333"};
  const auto is_data = [](const Curve& curve) { return curve.style < Style::guide; };
  const double last = std::count_if(chart.curves.begin(), chart.curves.end(), is_data) - 1;
  std::vector<std::string> colours;
  int next = 0;
  for (const Curve& curve : chart.curves) {
    if (!is_data(curve)) {
      colours.emplace_back(curve.style == Style::ground ? "#c9b08399" : "#8a949e");
    } else if (chart.in_sequence && last > 0) {
      colours.push_back(colour_at(Palette::rising, 0.88 * (1 - next++ / last)));
    } else {
      colours.emplace_back(distinct[next++ % most_curves]);
    }
  }
  return colours;
}

}  // namespace

std::string render(Chart chart) {
  Range values;
  for (Curve& curve : chart.curves) {
    if (chart.logarithmic) {
      for (double& y : curve.y) y = y > 0 ? std::log10(y) : NAN;
    }
    if (!chart.is_plane) thin(curve);
    if (curve.style != Style::ground) values.include(curve.y);
  }
  if (values.empty()) return "";
  Frame frame{horizontal_ruler(chart), vertical_ruler(chart, values),
              half_page - Frame::left - chart_margin, chart.is_plane ? plane_height : chart_height};
  if (chart.is_plane) equalise_scales(frame, chart.x.units);
  const std::vector<std::string> colours = curve_colours(chart);
  std::string drawing = frame.axes(true), legend;
  for (std::size_t k = 0; k < chart.curves.size(); ++k) {
    const Curve& curve = chart.curves[k];
    drawing += draw_curve(curve, frame, colours[k]);
    legend += element("li", escape(shorten(curve.name, 28)), "style='--key:" + colours[k] + "'");
  }
  return figure(chart.title,
                frame.svg(chart.title, drawing, half_page, chart_margin) +
                    element("ul", legend, "class='legend'"),
                chart.caption);
}

std::vector<double> counting(std::size_t count, int first) {
  std::vector<double> values(count);
  for (double& value : values) value = first++;
  return values;
}

std::vector<int> spread(std::size_t count, int most) {
  std::vector<int> indices(std::min<std::size_t>(count, most));
  for (std::size_t k = 1; k < indices.size(); ++k) {
    indices[k] = std::lround(k * (count - 1.0) / (indices.size() - 1.0));
  }
  return indices;
}

}  // namespace ampotis::detail::html
