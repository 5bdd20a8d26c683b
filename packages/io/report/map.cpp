#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/chart.hpp>
#include <ampotis/io/report/map.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/overlays.hpp>

namespace ampotis::detail::html {
namespace {

constexpr double bar_margin = 84, bar_gap = 14, bar_width = 13, tallest_map = 520;
constexpr double longest_true_shape = 12, stretched_shape = 5;
constexpr int strip_views = 6;

struct MapLayout {
  Frame frame;
  double total_width = half_page;
  double stretch = 1;  // Of y against x.
};

MapLayout lay_out(const Lattice& points) {
  const Range x{points.x0 - points.dx / 2, points.x(points.nx) - points.dx / 2};
  const Range y{points.y0 - points.dy / 2, points.y(points.ny) - points.dy / 2};
  const Unit unit = Unit::fitting("m", std::max(x.span(), y.span()));
  const double true_shape = x.span() / y.span();
  double shape = true_shape;
  if (shape > longest_true_shape) shape = stretched_shape;
  if (shape < 1 / longest_true_shape) shape = 1 / stretched_shape;
  const double total_width = shape > 1.9 ? whole_page : half_page;
  const double width = std::min(total_width - Frame::left - bar_margin, tallest_map * shape);
  return {{{"x", x, unit}, {"y", y, unit}, width, width / shape}, total_width, true_shape / shape};
}

// A few extreme points must not take most of the colours.
Range colour_range(const FieldMap& map) {
  if (!map.classes.empty()) return {-1.5, 1.5};
  if (!map.scale.empty()) return map.scale;
  std::vector<double> sample;
  for (const MapView& view : map.views) {
    const Slice few = view.colours.thinned(map.views.size() > 1 ? 80 : 240);
    sample.insert(sample.end(), few.values.begin(), few.values.end());
  }
  const Range most = central_range(sample, 0.005);
  Range range = map.extremes;
  if (!most.is_flat() && most.span() > 1e-3 * range.span()) {
    if (most.low - range.low > most.span() / 2) range.low = most.low;
    if (range.high - most.high > most.span() / 2) range.high = most.high;
  }
  if (map.palette == Palette::signed_values) range = {-range.magnitude(), range.magnitude()};
  return range.opened();
}

std::string image(const std::string& address, const std::string& attributes) {
  return "<image preserveAspectRatio='none' " + attributes + " href='" + address + "'/>";
}

std::string paint(const FieldMap& map, const Slice& field, const Ruler& scale) {
  std::vector<std::uint8_t> pixels;
  pixels.reserve(field.values.size());
  for (int j = field.points.ny - 1; j >= 0; --j) {
    for (int i = 0; i < field.points.nx; ++i) {
      if (!std::isnan(field.at(i, j))) {
        pixels.push_back(shade(scale.share(field.at(i, j))));
      } else {
        const bool is_land = map.ground.values.empty() || std::isnan(map.ground.at(i, j));
        pixels.push_back(is_land ? land_pixel : dry_pixel);
      }
    }
  }
  return picture(pixels, field.points.nx, map.palette);
}

// A pointed end says that values go beyond it.
std::string colour_bar(const FieldMap& map, const Ruler& scale, const Frame& frame) {
  const double x = Frame::left + frame.width + bar_gap, top = Frame::top, height = frame.height;
  const int count = map.classes.empty() ? 128 : 3;
  std::vector<std::uint8_t> pixels(count);
  for (int k = 0; k < count; ++k) pixels[k] = shade(1 - (k + 0.5) / count);
  const std::string place =
      format("x='%.1f' y='%g' width='%g' height='%.1f'", x, top, bar_width, height);
  std::string bar =
      image(picture(pixels, 1, map.palette), place) + "<rect class='axis' " + place + "/>";
  for (const int end : {0, 1}) {
    if (end == 0 ? map.extremes.low >= scale.range.low : map.extremes.high <= scale.range.high)
      continue;
    bar += format("<path fill='%s' d='M%.1f %.1fl%g %d %g %dz'/>",
                  colour_at(map.palette, end).c_str(), x, top + (1 - end) * height, bar_width / 2,
                  9 - 18 * end, bar_width / 2, 18 * end - 9);
  }
  std::vector<Tick> ticks;
  for (const std::string& name : map.classes) ticks.push_back({ticks.size() - 1.0, name});
  if (ticks.empty()) ticks = scale.ticks(height / 30);
  for (const Tick& tick : ticks) {
    const double y = top + height * (1 - scale.share(tick.value));
    bar += format("<path class='axis' d='M%.1f %.1fh3'/>", x + bar_width, y);
    bar += svg_text(x + bar_width + 6, y + 4, tick.label, "start");
  }
  return bar + svg_text(x, top - 13, scale.unit.symbol, "start");
}

double brisk_speed(const FieldMap& map) {
  std::vector<double> speeds;
  for (const MapView& view : map.views) {
    if (view.u.values.empty()) return 0;
    const Slice u = view.u.thinned(80), v = view.v.thinned(80);
    for (std::size_t k = 0; k < u.values.size(); ++k)
      speeds.push_back(std::hypot(u.values[k], v.values[k]));
  }
  const double speed = central_range(speeds, 0.03).high;
  return speed > 1e-12 ? round_step(0.7 * speed) : 0;
}

std::string view_id(const FieldMap& map, std::size_t view) {
  return escape(map.strip_id) + "-" + std::to_string(view);
}

std::string strip(const FieldMap& map, const Frame& frame) {
  std::string views;
  for (const int k : spread(map.views.size(), strip_views)) {
    views += element("div", element("svg", "<use href='#" + view_id(map, k) + "'/>",
                                    format("viewBox='%g %g %.1f %.1f'", Frame::left, Frame::top,
                                           frame.width, frame.height)) +
                                escape(map.views[k].label));
  }
  return element("div", views,
                 frame.width > 1.3 * frame.height ? "class='strip flat'" : "class='strip'");
}

std::string controls(const FieldMap& map) {
  return format(
             "<div class='controls'><button type='button'>Play</button><input type='range' "
             "aria-label='Time' min='0' max='%zu' value='%zu'><output>",
             map.views.size() - 1, map.first_view) +
         escape(map.views[map.first_view].label) + "</output></div>";
}

bool shows_dry_ground(const FieldMap& map) {
  for (const MapView& view : map.views) {
    for (std::size_t k = 0; k < map.ground.values.size(); ++k) {
      if (std::isnan(view.colours.values[k]) && !std::isnan(map.ground.values[k])) return true;
    }
  }
  return false;
}

std::string describe_colours(const FieldMap& map, const Ruler& scale) {
  if (!map.classes.empty()) return "";
  const Range& ends = map.extremes;
  if (ends.is_flat()) return scale.unit.show(ends.low) + " everywhere.";
  const double digit = std::pow(10.0, std::floor(std::log10(ends.span())) - 3);
  const auto show = [&](double end) { return scale.unit.show(digit * std::round(end / digit)); };
  const bool is_cut = ends.low < scale.range.low || ends.high > scale.range.high;
  return (map.is_sampled ? "The points shown range from " : "From ") + show(ends.low) + " to " +
         show(ends.high) + (is_cut ? "; a few points lie beyond the colour bar." : ".");
}

std::string describe_map(const FieldMap& map, const Ruler& scale, const MapLayout& layout) {
  std::string text = describe_colours(map, scale);
  if (shows_dry_ground(map))
    text += map.views.size() > 1 ? " Sand colour is dry."
                                 : " Sand colour is dry some or all of the time.";
  if (layout.stretch != 1) {
    text += format(" %s is stretched %s times.", layout.stretch > 1 ? "y" : "x",
                   number(std::max(layout.stretch, 1 / layout.stretch)).c_str());
  }
  return text;
}

}  // namespace

std::string render(const FieldMap& map) {
  if (map.extremes.empty()) return "";
  const MapLayout layout = lay_out(map.views[0].colours.points);
  const Frame& frame = layout.frame;
  const Range range = colour_range(map);
  const Ruler scale{"", range, Unit::fitting(map.units, map.extremes.magnitude())};
  const double full_speed = brisk_speed(map);
  const bool moves = map.views.size() > 1, has_strip = moves && !map.strip_id.empty();
  std::string drawing, caption = map.caption + " " + describe_map(map, scale, layout);
  for (std::size_t k = 0; k < map.views.size(); ++k) {
    const MapView& view = map.views[k];
    std::string layers = image(paint(map, view.colours, scale),
                               frame.place() + (has_strip ? " id='" + view_id(map, k) + "'" : ""));
    if (full_speed > 0) layers += draw_arrows(view.u, view.v, full_speed, frame);
    drawing += element("g", layers,
                       (k == map.first_view ? "class='view shown'" : "class='view'") +
                           (" data-label='" + escape(view.label) + "'"));
  }
  if (full_speed > 0)
    caption += " The longest arrows are currents of " + quantity(full_speed, "m s-1") + " or more.";
  if (!map.lines.values.empty()) {
    const Overlay lines = draw_isolines(map.lines, map.line_units, frame);
    drawing += lines.markup;
    caption += " " + lines.caption;
  }
  drawing += frame.axes(false) + draw_probes(map.probes, frame) + colour_bar(map, scale, frame);
  const std::string width = layout.total_width == whole_page ? "wide" : "";
  const std::string svg = frame.svg(map.title, drawing, layout.total_width, bar_margin);
  if (!moves) return figure(map.title, svg, trim(caption), width);
  return figure(map.title, svg + controls(map) + (has_strip ? strip(map, frame) : ""),
                trim(caption), "player " + width);
}

}  // namespace ampotis::detail::html
