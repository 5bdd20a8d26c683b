#include <gmock/gmock.h>
#include <png.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/report/chart.hpp>
#include <ampotis/io/report/contours.hpp>
#include <ampotis/io/report/map.hpp>
#include <ampotis/io/report/markup.hpp>
#include <random>

namespace ampotis::detail::html::drawing_test {

using testing::HasSubstr;
using testing::Not;

template <class Function>
Slice slice_of(const Lattice& points, const Function& function) {
  Slice slice{points, {}};
  for (int j = 0; j < points.ny; ++j) {
    for (int i = 0; i < points.nx; ++i) slice.values.push_back(function(points.x(i), points.y(j)));
  }
  return slice;
}

std::string map_of(const Slice& field) {
  FieldMap map{"Field", "m", {{field}}};
  map.extremes.include(field.values);
  return render(map);
}

std::string between(const std::string& text, const std::string& before, const std::string& after) {
  const std::size_t start = text.find(before) + before.size();
  return text.substr(start, text.find(after, start) - start);
}

// The colours of the first picture, row by row from the top.
std::vector<std::string> first_picture(const std::string& markup) {
  const std::string digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<std::uint8_t> bytes;
  unsigned bits = 0, count = 0;
  for (const char digit : between(markup, "base64,", "'")) {
    if (digit == '=') break;
    bits = bits << 6 | digits.find(digit);
    if ((count += 6) >= 8) bytes.push_back(bits >> (count -= 8));
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  EXPECT_TRUE(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  image.format = PNG_FORMAT_RGB;
  std::vector<std::uint8_t> rgb(PNG_IMAGE_SIZE(image));
  EXPECT_TRUE(png_image_finish_read(&image, nullptr, rgb.data(), 0, nullptr));
  std::vector<std::string> colours;
  for (std::size_t k = 0; k < rgb.size(); k += 3)
    colours.push_back(format("#%02x%02x%02x", rgb[k], rgb[k + 1], rgb[k + 2]));
  return colours;
}

TEST(Markup, WritesNumbersAndUnitsAsPeopleDo) {
  EXPECT_EQ(number(-0.012345), "−0.01235");
  EXPECT_EQ(number(123456.7), "123,457");
  EXPECT_EQ(number(9.99999e-7), "1×10⁻⁶");
  EXPECT_EQ(fixed(-1e-5, 2), "0.00");
  EXPECT_EQ(quantity(44714.164, "s"), "12.42 h");
  EXPECT_EQ(quantity(2.5e-5, "m"), "25 µm");
  EXPECT_EQ(quantity(-3e-6, "m3 s-1"), "−3×10⁻⁶ m³/s");
  EXPECT_EQ(shorten("Øresund", 3), "Ør…");
}

TEST(Ruler, HasDistinctTicksThatSayWhereTheyStand) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(0, 1);
  for (int trial = 0; trial < 500; ++trial) {
    const double low = (share(random) - 0.5) * std::pow(10, 40 * share(random) - 20);
    const Range range =
        Range{low, low + std::abs(low) * std::pow(10, 2 - 12 * share(random))}.opened();
    const Ruler ruler{"", range, Unit::fitting("Pa", range.magnitude())};
    const std::vector<Tick> ticks = ruler.ticks(7);
    ASSERT_GE(ticks.size(), 2U);
    ASSERT_LE(ticks.size(), 8U);
    for (const Tick& tick : ticks) {
      const std::string minus = "−";
      const double read = tick.label.rfind(minus, 0) == 0
                              ? -std::stod(tick.label.substr(minus.size()))
                              : std::stod(tick.label);
      EXPECT_NEAR(read * ruler.unit.size, tick.value, 1e-6 * range.span());
      EXPECT_NEAR(ruler.share(tick.value), 0.5, 0.5 + 1e-5);
    }
  }
}

TEST(Contours, OfAConeAreCircles) {
  const Slice cone =
      slice_of({-2, -2, 0.04, 0.05, 101, 81}, [](double x, double y) { return std::hypot(x, y); });
  const auto lines = contours(cone, 0.7, 0, 10000);
  double length = 0;
  for (const Segment& piece : lines.at(2)) {
    EXPECT_NEAR(std::hypot(piece.from.x, piece.from.y), 1.4, 1e-3);
    length += std::hypot(piece.to.x - piece.from.x, piece.to.y - piece.from.y);
  }
  EXPECT_NEAR(length, 2 * M_PI * 1.4, 1e-2);
  EXPECT_TRUE(contours(cone, 0.7, 0, 100).empty());
}

TEST(Contours, OfPhaseRadiateFromAnAmphidromeWithNoSeamAt360) {
  const auto bearing = [](double x, double y) {
    return std::fmod(std::atan2(y, x) * 180 / M_PI + 360, 360);
  };
  const auto lines =
      contours(slice_of({-0.99, -0.99, 0.02, 0.02, 100, 100}, bearing), 30, 360, 10000);
  ASSERT_EQ(lines.size(), 12U);
  for (const auto& [multiple, pieces] : lines) {
    for (const Segment& piece : pieces) {
      const double radius = std::hypot(piece.from.x, piece.from.y), angle = multiple * M_PI / 6;
      EXPECT_LT(std::hypot(piece.from.x - radius * std::cos(angle),
                           piece.from.y - radius * std::sin(angle)),
                0.004);
    }
  }
}

TEST(Map, HasNorthUpEastRightAndLandApart) {
  const std::vector<std::string> colours =
      first_picture(map_of({{0, 0, 1, 1, 2, 2}, {0, 1, NAN, 2}}));
  EXPECT_THAT(colours,
              testing::ElementsAre("#d3d3cf", colour_at(Palette::rising, 1),
                                   colour_at(Palette::rising, 0), colour_at(Palette::rising, 0.5)));
}

TEST(Map, KeepsItsTrueShapeOrSaysThatItDoesNot) {
  const auto east = [](double x, double /*y*/) { return x; };
  const std::string markup = map_of(slice_of({0, 0, 300, 50, 20, 80}, east));
  const std::string image = between(markup, "<image", ">");
  EXPECT_NEAR(
      std::stod(between(image, "width='", "'")) / std::stod(between(image, "height='", "'")), 1.5,
      1e-3);
  EXPECT_THAT(markup, testing::AllOf(HasSubstr("x (km)"), Not(HasSubstr("stretched"))));
  EXPECT_THAT(map_of(slice_of({0, 0, 1, 1, 100, 2}, east)), HasSubstr("y is stretched 10 times"));
}

TEST(Figures, SurviveTheValuesOfADivergedRun) {
  const std::vector<std::vector<double>> cases{{0, 0, 0, 0},
                                               {NAN, HUGE_VAL, -HUGE_VAL, 1},
                                               {1e308, -1e308, 1e299, -1e299},
                                               {1e-320, 0, 0, 0},
                                               {5, 5 + 1e-15, 5, 5}};
  for (const std::vector<double>& values : cases) {
    FieldMap map{"Field", "m", {{{{0, 0, 1, 1, 2, 2}, values}}}};
    map.extremes.include(values);
    map.lines = map.views[0].u = map.views[0].v = map.views[0].colours;
    std::string markup =
        render(map) + render(Chart{"Curve", {"x", "m"}, {"y", "m"}, {{"", {0, 1, 2, 3}, values}}});
    while (markup.find("base64,") != std::string::npos) {
      markup.erase(markup.find("base64,"), 7 + between(markup, "base64,", "'").size());
    }
    EXPECT_THAT(markup, testing::AllOf(HasSubstr("<image"), HasSubstr("class='curve'"),
                                       Not(HasSubstr("nan")), Not(HasSubstr("inf"))));
  }
}

TEST(Chart, OfAMillionPointsIsSmallAndKeepsItsPeak) {
  Curve curve{"", counting(1000000, 0), std::vector<double>(1000000, 0.0)};
  curve.y[123457] = 80.5;
  const std::string markup = render(Chart{"Spike", {"x", "m"}, {"y", "m"}, {curve}});
  EXPECT_LT(markup.size(), 30000U);
  EXPECT_THAT(markup, HasSubstr(">80<"));
}

}  // namespace ampotis::detail::html::drawing_test
