#include <gmock/gmock.h>

#include <ampotis/core/error.hpp>
#include <ampotis/io/deck_reader.hpp>
#include <ampotis/io/formula.hpp>
#include <ampotis/io/local_files.hpp>
#include <ampotis/io/matrix_market.hpp>
#include <ampotis/io/point_file.hpp>
#include <ampotis/io/text_file.hpp>

#include "support/decks.hpp"

namespace ampotis::detail::deck_test {

using ::testing::AllOf;
using ::testing::HasSubstr;

template <class Work>
std::string error_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

struct Options {
  int levels = 3;
  double drag = 0;
  std::vector<int> cells;
};

// Reads one parameter, which stands on line 3, and gives the options or the located error.
std::pair<Options, std::string> read(const std::string& name, const std::string& value) {
  const DeckNode deck = parse_deck("<ParameterList>\n\n<Parameter name=\"" + name + "\" value=\"" +
                                       value + "\"/>\n</ParameterList>",
                                   "a.xml");
  Options options;
  Schema schema;
  schema.add("Levels", options.levels, at_least(1), "", "");
  schema.add("Linear Drag", options.drag, non_negative, "1/s", "");
  schema.add("Cells", options.cells, at_least(1), "", "");
  try {
    schema.read(deck, LocalFiles(""));
  } catch (const InputError& error) {
    return {options, deck.origin_of(error.entry()) + ": " + error.what()};
  }
  return {options, ""};
}

TEST(Deck, ReadsNumbersAsTheyAreWritten) {
  EXPECT_EQ(read("Linear Drag", "1d-3").first.drag, 1e-3);
  EXPECT_EQ(read(" linear  drag", " +2 ").first.drag, 2);
  EXPECT_EQ(read("Cells", "{4, 1e2}").first.cells, (std::vector<int>{4, 100}));
}

TEST(Deck, RefusesWithTheLineAndTheLikelyFix) {
  EXPECT_THAT(read("Linear Darg", "1").second,
              AllOf(HasSubstr("a.xml:3"), HasSubstr("did you mean \"Linear Drag\"")));
  EXPECT_THAT(read("Linear Drag", "1,5").second, AllOf(HasSubstr("a.xml:3"), HasSubstr("1.5")));
  EXPECT_THAT(read("Linear Drag", "-1").second, HasSubstr(">= 0"));
  EXPECT_THAT(read("Linear Drag", "nan").second, HasSubstr("not a number"));
  EXPECT_THAT(read("Levels", "abc").second, HasSubstr("not a number"));
  EXPECT_THAT(read("Levels", "1.5").second, HasSubstr("whole number"));
  EXPECT_THAT(read("Cells", "4, 5").second, HasSubstr("{1, 2}"));
}

TEST(Deck, RefusesMalformedXmlAndRepeatedNames) {
  const std::string entry = "<Parameter name=\"A\" value=\"1\"/>\n";
  EXPECT_THAT(error_of([&] {
                parse_deck("<ParameterList>\n" + entry + entry + "</ParameterList>", "a.xml");
              }),
              HasSubstr("a.xml:3: \"A\" is given twice, first at a.xml:2"));
  EXPECT_THAT(error_of([&] { parse_deck("<ParameterList>\n" + entry + "</Parameter>", "a.xml"); }),
              HasSubstr("a.xml:3: malformed XML"));
}

TEST(Deck, SettingsAddReplaceAndRemove) {
  const DeckNode deck = support::deck_of({"A/B=1", "A/C=2", "a/b=x == 3", "A/C="}).root;
  EXPECT_EQ(deck.child("A")->child("B")->value, "x == 3");
  EXPECT_EQ(deck.child("A")->child("C"), nullptr);
}

TEST(Formula, FollowsTheUsualPrecedence) {
  EXPECT_EQ(parse_formula("-x^2").at({3, 0}), -9);
  EXPECT_EQ(parse_formula("2^-x + 2^3^2").at({1, 0}), 512.5);
  EXPECT_NEAR(parse_formula("log(exp(y)) + cos(pi*t) + max(x, 1)").at({0, 2}, 1), 2, 1e-15);
}

TEST(Formula, RefusesWhatItWouldMisread) {
  EXPECT_THAT(error_of([] { parse_formula("1,5*x"); }), HasSubstr("comma"));
  EXPECT_THAT(error_of([] { parse_formula("x = 1 ? 2 : 3"); }), HasSubstr("=="));
  EXPECT_THAT(error_of([] { parse_formula("sqr(x)"); }), HasSubstr("\"sqrt\""));
  EXPECT_THAT(error_of([] {
                return parse_formula("1/x").at({0, 2});
              }),
              HasSubstr("not finite at (0, 2)"));
}

TEST(TextFile, DecodesCommonEncodings) {
  const support::ScratchFolder folder;
  for (const std::string& bytes :
       {std::string("\xEF\xBB\xBF\xC3\x98r"), std::string("\xD8r"), std::string("\xD8\0r\0", 4),
        std::string("\xFF\xFE\0\0\xD8\0\0\0r\0\0\0", 12), std::string("\xFF\xFE\xD8\0r\0", 6)}) {
    EXPECT_EQ(read_text_file(folder.write("text", bytes)), "\xC3\x98r");
  }
}

TEST(PointFile, ReadsSpreadsheetExports) {
  for (const char* const text : {"id,name,x,y\n1,\"Pier, old\",1.5,2\n",
                                 "Gauges\r\n\r\nY;Name;X\r\n2;Pier, old;1,5\r\n;;\r\n"}) {
    const std::vector<NamedPoint> points = parse_point_file(text, "p.csv");
    ASSERT_EQ(points.size(), 1);
    EXPECT_EQ(points[0].name, "Pier, old");
    EXPECT_EQ(points[0].position.x, 1.5);
    EXPECT_EQ(points[0].position.y, 2);
  }
  EXPECT_THAT(error_of([] { parse_point_file("name,x,y\na,1,5,2\n", "p.csv"); }),
              HasSubstr("p.csv:2: has 4 columns"));
}

TEST(MatrixMarket, MirrorsSymmetricFilesAndChecksCounts) {
  const std::string head =
      "%%MatrixMarket matrix coordinate real symmetric\n% note\n2 2 2\n1 1 4\n";
  const SparseInput matrix = parse_matrix_market(head + "2 1 -1\n", "m.mtx");
  ASSERT_EQ(matrix.entries.size(), 3);
  EXPECT_EQ(matrix.entries[2].column, 1);
  EXPECT_EQ(matrix.entries[2].value, -1);
  EXPECT_THAT(error_of([&] { parse_matrix_market(head, "m.mtx"); }), HasSubstr("the file ends"));
  EXPECT_THAT(error_of([&] { parse_matrix_market(head + "3 1 1\n", "m.mtx"); }),
              HasSubstr("m.mtx:5"));
}

}  // namespace ampotis::detail::deck_test
