#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/chart.hpp>
#include <ampotis/io/report/contours.hpp>
#include <ampotis/io/report/markup.hpp>
#include <ampotis/io/report/overlays.hpp>

namespace ampotis::detail::html {
namespace {

using Lines = std::map<long long, std::vector<Segment>>;
constexpr double radians_per_degree = M_PI / 180;
constexpr int contoured_points = 260;
constexpr std::size_t most_pieces = 15000, most_markers = 300;

Point on_page(Point point, const Frame& frame) {
  return {frame.column(point.x), frame.row(point.y)};
}

// The distance to the nearest label, where a label is wider than it is tall.
double clearance(Point at, const std::vector<Point>& labels, double aspect) {
  double least = HUGE_VAL;
  for (const Point& label : labels) {
    least = std::min(least, std::max(std::abs(at.x - label.x) / aspect, std::abs(at.y - label.y)));
  }
  return least;
}

// Phases within half a turn of their mean direction.
std::vector<double> unwound(std::vector<double> phases) {
  double sine = 0, cosine = 0;
  for (const double phase : phases) {
    if (!std::isfinite(phase)) continue;
    sine += std::sin(phase * radians_per_degree);
    cosine += std::cos(phase * radians_per_degree);
  }
  const double mean = std::atan2(sine, cosine) / radians_per_degree;
  for (double& phase : phases) phase = mean + std::remainder(phase - mean, 360);
  return phases;
}

double phase_step(double least) {
  for (const double step : {15, 30, 45, 90}) {
    if (least > 10 && least <= step) return step;
  }
  return least <= 10 ? round_step(least) : 180;
}

double ink(const Lines& lines, const Frame& frame) {
  double length = 0;
  for (const auto& [multiple, pieces] : lines) {
    for (const Segment& piece : pieces) {
      const Point from = on_page(piece.from, frame), to = on_page(piece.to, frame);
      length += std::hypot(to.x - from.x, to.y - from.y);
    }
  }
  return length;
}

// Labels a line where it is far from the frame and from other labels, if there is such a place.
std::string label_line(const std::vector<Segment>& pieces, const std::string& text,
                       const Frame& frame, std::vector<Point>& labels) {
  Point best;
  double most_room = 0;
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    const Point at = on_page(pieces[k].from, frame);
    const double inside =
        std::min({(at.x - Frame::left) / 2, (Frame::left + frame.width - at.x) / 2,
                  at.y - Frame::top, Frame::top + frame.height - at.y});
    const double off_middle = std::abs((k + 0.5) / pieces.size() - 0.5);
    const double room = std::min({clearance(at, labels, 2.4), 1.5 * inside, 24.0}) - off_middle;
    if (room > most_room) most_room = room, best = at;
  }
  if (most_room < 13) return "";
  labels.push_back(best);
  return svg_text(best.x, best.y + 4, text, "middle halo");
}

std::string draw_lines(const Lines& lines, double step, const Unit& unit, const Frame& frame) {
  std::string path, texts;
  std::vector<Point> labels;
  for (const auto& [multiple, pieces] : lines) {
    for (const Segment& piece : pieces) {
      const Point from = on_page(piece.from, frame), to = on_page(piece.to, frame);
      path += format("M%.1f %.1fl%.1f %.1f", from.x, from.y, to.x - from.x, to.y - from.y);
    }
    const std::string value = number(multiple * step / unit.size);
    texts += label_line(pieces, unit.symbol == "°" ? value + "°" : value, frame, labels);
  }
  return "<path class='isoline' d='" + path + "'/>" + texts;
}

}  // namespace

Overlay draw_isolines(const Slice& field, const std::string& units, const Frame& frame) {
  const bool is_phase = units == "degree";
  const Slice coarse = field.thinned(contoured_points);
  const Range range = central_range(is_phase ? unwound(coarse.values) : coarse.values, 0.01);
  if (range.is_flat() || (is_phase && range.span() < 0.05)) {
    if (!is_phase || range.empty()) return {};
    return {"", "The phase lag is " + fixed(std::fmod(range.low + 360.05, 360) - 0.05, 1) +
                    "° nearly everywhere."};
  }
  const Unit unit = is_phase ? Unit{"°"} : Unit::fitting(units, range.magnitude());
  double least = range.span() / (is_phase ? 16 : 10);
  for (int attempt = 0; attempt < 6; ++attempt) {
    const double step = is_phase ? phase_step(least) : round_step(least);
    const Lines lines = contours(coarse, step, is_phase ? 360 : 0, most_pieces);
    if (!lines.empty() && ink(lines, frame) < frame.width * frame.height / 11) {
      return {
          draw_lines(lines, step, unit, frame),
          (is_phase ? "Lines of equal phase lag every " : "Lines every ") + unit.show(step) + "."};
    }
    least = 1.3 * step;
  }
  return {};
}

std::string draw_arrows(const Slice& u, const Slice& v, double full_speed, const Frame& frame) {
  const double pitch = std::max(20.0, std::sqrt(frame.width * frame.height / 700));
  const int columns = std::max(1.0, frame.width / pitch),
            rows = std::max(1.0, frame.height / pitch);
  std::string path;
  for (int k = 0; k < columns * rows; ++k) {
    const int column = k % columns, row = k / columns;
    const Point place{frame.x.range.low + frame.x.range.span() * (column + 0.5) / columns,
                      frame.y.range.low + frame.y.range.span() * (row + 0.5) / rows};
    const double east = u.interpolate(place), north = v.interpolate(place);
    const double speed = std::hypot(east, north);
    const double length = 0.9 * pitch * std::min(speed / full_speed, 1.0);
    if (!std::isfinite(speed) || !(length > 1.5)) continue;
    // On a stretched map the arrow must still follow the flow.
    const double angle = std::atan2(-north * frame.height / frame.y.range.span(),
                                    east * frame.width / frame.x.range.span());
    const double c = std::cos(angle), s = std::sin(angle), head = std::min(3.5, length / 2);
    const Point at = on_page(place, frame);
    path += format("M%.1f %.1fl%.1f %.1fm%.1f %.1fl%.1f %.1f %.1f %.1f", at.x - c * length / 2,
                   at.y - s * length / 2, c * length, s * length, head * (-c - s / 2),
                   head * (-s + c / 2), head * (c + s / 2), head * (s - c / 2), head * (-c + s / 2),
                   head * (-s - c / 2));
  }
  return "<path class='arrows' d='" + path + "'/>";
}

std::string draw_probes(const std::vector<NamedPoint>& probes, const Frame& frame) {
  std::string dots, texts;
  std::vector<Point> labels;
  const bool named = probes.size() <= most_curves;
  for (std::size_t k = 0; k < std::min(probes.size(), most_markers); ++k) {
    const Point at = on_page(probes[k].position, frame);
    dots += element("circle", element("title", escape(shorten(probes[k].name, 80))),
                    format("class='probe' cx='%.1f' cy='%.1f' r='3'", at.x, at.y));
    if (clearance(at, labels, named ? 5 : 1.5) < 11) continue;
    labels.push_back(at);
    const bool leftwards = at.x > Frame::left + frame.width - (named ? 100 : 25);
    texts += svg_text(at.x + (leftwards ? -6 : 6), at.y + (at.y < Frame::top + 18 ? 13 : -4),
                      named ? shorten(probes[k].name, 18) : std::to_string(k + 1),
                      leftwards ? "end halo" : "halo");
  }
  return dots + texts;
}

}  // namespace ampotis::detail::html
