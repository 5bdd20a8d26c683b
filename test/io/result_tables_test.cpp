#include <gmock/gmock.h>

#include <ampotis/io/result_tables.hpp>
#include <ampotis/io/text_file.hpp>
#include <cmath>

#include "support/decks.hpp"

namespace ampotis::detail::result_tables_test {

using namespace support;

TEST(ResultTables, KeepEveryDigitAndQuoteText) {
  Summary table;
  table["name, \"long\""] = std::vector<std::string>{"a", "b,c"};
  table["value"] = std::vector{0.1 + 0.2, double{NAN}};
  EXPECT_EQ(to_csv(table), "\"name, \"\"long\"\"\",value\na,0.30000000000000004\n\"b,c\",\n");
  table["value"].append() = 1;
  EXPECT_THROW(to_csv(table), std::logic_error);
}

TEST(ResultTables, KeepASpreadsheetFromRunningNames) {
  Summary table;
  table["=SUM(A1,B1)"] = std::vector<std::string>{"-3 m", "@pier", "a=b"};
  table["level"] = std::vector{-3.0, 1.0, 2.0};
  EXPECT_EQ(to_csv(table), "\"'=SUM(A1,B1)\",level\n'-3 m,-3\n'@pier,1\na=b,2\n");
}

TEST(ResultTables, AppearOnlyOnceCommitted) {
  const ScratchFolder folder;
  const std::string file = folder.write("t.csv", "earlier");
  Summary summary;
  summary["tables"]["t"]["x"] = std::vector{1.5};
  { const StagedTables abandoned(summary, folder.path() / "summary.json"); }
  EXPECT_EQ(read_text_file(file), "earlier");
  EXPECT_FALSE(exists(folder.path() / "t.csv.partial"));
  StagedTables(summary, folder.path() / "summary.json").commit();
  EXPECT_EQ(read_text_file(file), "x\n1.5\n");
}

TEST(ResultTables, ARunRemovesOnlyTheTablesOfTheRunBefore) {
  const ScratchFolder folder;
  const auto run = [&](const std::string& deck) {
    Log log;
    Timers timers;
    Summary summary;
    Context context{Communicator(MPI_COMM_SELF), log, timers, summary};
    run_deck(example(deck, {"Grid/Cells={36,4}", "Output/Report=false"}), context, folder.path());
  };
  const std::string own = folder.write("orbit.csv", "a user's");
  run("lubrication/speed_sweep.xml");
  const std::string text = read_text_file(folder.path() / "coefficients.csv");
  EXPECT_THAT(text, testing::StartsWith("frequency,kxx,kxy,kyx,kyy,cxx,cxy,cyx,cyy,"));
  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 21);
  run("lubrication/lemon_bore.xml");
  EXPECT_FALSE(exists(folder.path() / "coefficients.csv"));
  EXPECT_EQ(read_text_file(own), "a user's");
}

}  // namespace ampotis::detail::result_tables_test
