#include <ampotis/core/detail/schema.hpp>
#include <ampotis/io/local_files.hpp>
#include <ampotis/io/point_file.hpp>

#include "surveys.hpp"

namespace ampotis::detail::table_test {

using namespace surveys;

TEST(Table, VariantsGiveTheCleanFilesPoint) {
  for (const char* const text :
       {"name,x,y\nPier,1500.25,-2\n", "NAME , X , Y\r\n Pier ,1.50025d3, -2\r\n",
        "name,x,y\rPier,1500.25,-2",
        "sep=;\nHarbour \"gauges;;\n;;\nY;Name;X\n;;\n-2;Pier;1500,25\n\n",
        "name;x;y\nPier;1500.25;-2\n", "name\tx\ty\nPier\t1500,25\t\u22122\n",
        "name,x,y,,\n# moved in May, see notes\nPier\u00A0,1500.25,-2\n",
        "\"name\",\"note\",\"x\",\"y\"\n\"Pier\",\"two\nlines, "
        "\"\"quoted\"\"\",\"1500.25\",\"-2\",\n",
        "name,x,y\n-,[km],m\nPier,1.50025,-2\n", "name;x;y;version\nPier;1500,25;-2;1.2\n",
        "Station,Easting (km),Northing [m]\nPier,1.50025,-2\n"}) {
    SCOPED_TRACE(text);
    const std::vector<NamedPoint> points = parse_point_file(text, "p.csv");
    ASSERT_EQ(points.size(), 1);
    EXPECT_EQ(points[0].name, "Pier");
    EXPECT_DOUBLE_EQ(points[0].position.x, 1500.25);
    EXPECT_EQ(points[0].position.y, -2);
  }
}

TEST(Table, WhatIsAmbiguousIsRefusedWithItsLine) {
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {"name;x;y\na;547.016;2,5\n", "p.csv:2: \"547.016\" in the column x is ambiguous"},
           {"name;x;y\na;547.016;2\n", "ambiguous"},
           {"name\tx\ty\na\t547,016\t2\n", "ambiguous"},
           {"name,x,y\na,\"1,500\",2\n", "ambiguous"},
           {"name;x;y\na;1.500,25;2,5\n", "not a number"},
           {"name,x,y\n\na,,2\n", "p.csv:3: \"\" in the column x is not a number"},
           {"name,x,y,X\na,1,2,3\n", "two columns have the title x"},
           {"name,x (deg),y\na,1,2\n", "has the unit \"deg\""},
           {"name,x,y\na,1,2\na,3,4\n", "p.csv:3: \"a\" is named twice"},
           {"name,x,y\n\"a,1,2\nb,3,4\n", "p.csv:2: a quotation mark is never closed"},
           {"a,1,2\n", "no row has column titles"}}) {
    EXPECT_THAT(error_of([text = text] { parse_point_file(text, "p.csv"); }), HasSubstr(cause));
  }
}

TEST(Table, AGuessedCodePageIsSaid) {
  const ScratchFolder folder;
  Log log;
  const LocalFiles files(folder.path(), &log);
  EXPECT_EQ(files.table(folder.write("a.csv", "name,x\nMalm\u00F6,1\n"))->rows[0].cells[0],
            "Malm\u00F6");
  EXPECT_THAT(log.warnings(), IsEmpty());
  EXPECT_EQ(files.table(folder.write("a.csv", "name,x\nMalm\xF6,1\n"))->rows[0].cells[0],
            "Malm\u00F6");
  EXPECT_THAT(log.warnings(), Contains(HasSubstr("Windows-1252")));
}

// A deck with a probe of a Cyrillic name, as a Russian Windows saves it.
TEST(Deck, VariantsGiveTheCleanDecksResult) {
  const ScratchFolder folder;
  const std::string text =
      "<?xml version='1.0' encoding='windows-1251'?>\r\n<ParameterList>\r\n"
      "<Parameter name=' problem' type='string' value='SHALLOW  water '/>\r\n"
      "<ParameterList name='GRID'><Parameter name='xrange' type='Array(int)' value='{ 0 , 1d3 }'/>"
      "<Parameter name='Cells' value='{4.0}'/></ParameterList>\r\n"
      "<ParameterList name='Physics'><Parameter name='Bed' type='int' value='-10'/></ParameterList>"
      "<ParameterList name='Output'><ParameterList name='Probes'><Parameter name='\xFF' "
      "value='{1}'/>"
      "</ParameterList></ParameterList></ParameterList>\r\n";
  const Solution solution = solve(load_deck(folder.write("a.xml", text), {}));
  EXPECT_EQ(solution.points.dx, 250);
  EXPECT_EQ(solution.field("bed"), std::vector<double>(4, -10));
  EXPECT_EQ(solution.summary.at("probes").children().front().name(), "\u044F");
}

TEST(Schema, ListsWhatWasGivenAndWhatWasNot) {
  struct Item {
    std::string name;
    double rate = 2;
  };
  std::vector<Item> items;
  Field bed;
  int levels = 3;
  bool report = true;
  Schema schema;
  schema.list("Time", "", [&](Schema& list) { list.add("Levels", levels, any_number, "", ""); });
  schema.add("Bed", bed, "m", "");
  schema.lists("Wells", items, "", [](Schema& list, Item& item) {
    list.add("Rate", item.rate, any_number, "m3/s", "");
  });
  schema.list("Time", "", [&](Schema& list) { list.add("Report", report, ""); });
  std::string listed;
  for (const Setting& setting :
       schema.settings(deck_of({"time/levels=5", "Bed/File=a.asc", "Wells/one/Rate=4"}).root)) {
    listed +=
        concat(setting.path, setting.given ? " = " : " ~ ", setting.value, setting.unit, "; ");
  }
  EXPECT_EQ(listed,
            "Time/Levels = 5; Time/Report ~ true; Bed/File = a.asc; Wells/one/Rate = 4m3/s; ");
}

}  // namespace ampotis::detail::table_test
