#include <gmock/gmock.h>

#include <ampotis/io/text_file.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::page_test {

using namespace support;
using testing::HasSubstr;

// The report of a run into `folder`, on the root; empty if there is none.
std::string page_of(const Deck& deck, const ScratchFolder& folder = {}) {
  Log log;
  Timers timers;
  Summary summary;
  Context context{Communicator(MPI_COMM_WORLD), log, timers, summary};
  run_deck(deck, context, folder.path());
  const std::filesystem::path file = folder.path() / "report.html";
  return exists(file) ? read_text_file(file) : "";
}

std::size_t count(const std::string& text, const std::string& part) {
  std::size_t found = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    ++found;
  return found;
}

void expect_parts(const std::string& page, const std::vector<std::string>& parts) {
  for (const std::string& part : parts) EXPECT_GT(count(page, part), 0U) << part;
  EXPECT_EQ(count(page, "href='"), count(page, "href='#") + count(page, "href='data:image/png"));
  EXPECT_EQ(count(page, "src="), 0U);
  EXPECT_EQ(count(page, "<figure"), count(page, "</figure>"));
}

TEST(ParallelReport, ShowsATide) {
  const std::string page = page_of(example("shallow_water/channel.xml"));
  if (!Communicator(MPI_COMM_WORLD).is_root()) return;
  expect_parts(
      page, {"Converged", "Co-tidal chart: harmonic 1 (12.42 h)", "class='isoline'",
             "through one period", "Elevation at the probes", "Inflow (m³/s)", "Along the middle",
             "<h3>Residual</h3>", "<td>Fringe</td>", "<td>default</td>"});
  EXPECT_EQ(count(page, "data-label='t = "), 8U);
}

TEST(Report, ShowsTideTablesAndSections) {
  expect_parts(page_of(example("shallow_water/dated_flats.xml",
                               {"Grid/Cells={18,6}", "Time/End=259200", "Time/Steps=144"})),
               {"<h3>Predicted tide</h3>", "Elevation (m)", "M2 at the probes",
                "From 2025-08-01T00:00:00+01:00", ">MLLW<",
                "<h3>Discharge through the sections</h3>", ">Tidal prism<"});
}

TEST(Report, NamesTheConstituents) {
  const std::string page = page_of(
      example("shallow_water/spring_neap.xml", {"Grid/Cells={40,16}", "Solver/Accuracy=0.01"}));
  expect_parts(page, {"Co-tidal chart: M2", "Co-tidal chart: S2", "Co-tidal chart: M4",
                      "Tidal current: M2", "Mean current", "M2 at the probes", "<td>MS4</td>",
                      "<h3>Predicted tide</h3>", "Estimated error"});
  EXPECT_LT(count(page, "<figure"), 25U);
}

TEST(Report, ShowsEachModel) {
  expect_parts(page_of(example("shallow_water/seiche.xml")),
               {"transient", "At 21 stored times", "Volume by step"});
  expect_parts(page_of(example("shallow_water/river.xml")),
               {"steady state", "<h3>Current</h3>", "class='arrows'", "220 m³/s"});
  expect_parts(page_of(example("aquifer/dupuit.xml")),
               {"Level (m)", "<h3>Budget</h3>", "1×10⁻⁵ m³/s"});
  expect_parts(page_of(example("porous_medium/front.xml")), {"Content v", "Iterations by step"});
  expect_parts(page_of(example("obstacle/torsion.xml")), {"<h3>Contact</h3>", ">upper<"});
  expect_parts(page_of(example("lubrication/problem_1.xml")), {"Pressure (MPa)", "N/m"});
  expect_parts(page_of(example("matrix_bounds/string.xml")), {">row<", "On lower"});
}

TEST(Report, ShowsAJournalsSweepAndOrbit) {
  const Settings coarse{"Grid/Cells={36,4}"};
  expect_parts(page_of(example("lubrication/speed_sweep.xml", coarse)),
               {"Locus of the journal", ">Clearance<", "<h3>Stiffness</h3>", "N s/m", "Speed (rpm)",
                "<h3>Critical mass</h3>"});
  expect_parts(page_of(example("lubrication/shock_orbit.xml", coarse + Settings{"Time/Steps=20"})),
               {"Orbit in the clearance", "x (µm)"});
}

TEST(Report, ShowsPeriodicStatesWithFreeBoundaries) {
  expect_parts(page_of(example("aquifer/seasons.xml")),
               {"Share of the period with water", "Budget over one period",
                "Volume through one period", "Sand colour"});
  expect_parts(page_of(example("lubrication/squeeze_film.xml")), {"Load (N/m)", ">extremes<"});
}

TEST(Report, DoesNotTakeDryGroundForTheSurface) {
  // The file has elevations up to 2.1 m, on the rim of the bowl; the water stays under 0.3 m.
  const std::string page = page_of(example("shallow_water/bowl.xml"));
  expect_parts(page, {"Sand colour is dry", "Intertidal area", "km²"});
  const std::size_t highest = page.find(" m to ", page.find("<figcaption>"));
  EXPECT_NEAR(std::stod(page.substr(highest + 6, 10)), 0.25, 0.05);
}

TEST(Report, SaysFirstThatARunFailed) {
  const std::string page = page_of(example(
      "aquifer/paraboloid.xml", {"Grid/Cells={21,21}", "Time/End=864000", "Time/Steps=10"}));
  expect_parts(page, {"Not converged", "runs dry", "Sand colour is dry"});
  EXPECT_LT(page.find("runs dry"), page.find("<figure"));
}

TEST(Report, ComparesWithGauges) {
  const ScratchFolder folder;
  const std::string gauges =
      folder.write("gauges.csv", "name,x,y,M2_amplitude,M2_phase\nPier,40000,1000,0.0016,359\n");
  expect_parts(page_of(example("shallow_water/channel.xml", {"Output/Probe File=" + gauges})),
               {"M2 at each gauge", "Observed phase (°)", ">359.0<"});
}

TEST(Report, KeepsUsersTextAsText) {
  const std::string name = "<b>Tom & \"Jo's\" %s pier";
  const std::string page = page_of(
      example("shallow_water/channel.xml",
              {"Output/Probes/" + name + "={1000,1000}", "Boundaries/" + name + "/Side=East",
               "Boundaries/" + name + "/Discharge=0", "Physics/Bed=x<0 ? -9 : -10"}));
  EXPECT_EQ(count(page, "<b>") + count(page, "Jo's") + count(page, "x<0"), 0U);
  EXPECT_GE(count(page, "&#60;b&#62;Tom &#38; &#34;Jo&#39;s&#34; %s pier"), 6U);
}

TEST(Report, StopsGrowingWithTheGridAndTheSteps) {
  const auto size = [](const char* name, const Settings& settings) {
    return page_of(example(name, settings)).size();
  };
  EXPECT_LT(size("obstacle/torsion.xml", {"Grid/Cells={1400,1400}"}),
            1.2 * size("obstacle/torsion.xml", {"Grid/Cells={720,720}"}));
  EXPECT_LT(size("shallow_water/seiche.xml", {"Time/Steps=20000"}),
            1.2 * size("shallow_water/seiche.xml", {"Time/Steps=2000"}));
}

TEST(Report, CanBeTurnedOffAndLeavesNoStalePage) {
  const ScratchFolder folder;
  EXPECT_THAT(page_of(example("matrix_bounds/string.xml"), folder), HasSubstr("</html>"));
  EXPECT_EQ(page_of(example("matrix_bounds/string.xml", {"Output/Report=false"}), folder), "");
}

}  // namespace ampotis::detail::page_test
