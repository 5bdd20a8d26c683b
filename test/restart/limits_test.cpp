#include <gmock/gmock.h>

#include <sstream>
#include <thread>

#include "support/decks.hpp"

namespace ampotis::detail::limits_test {

using ::testing::HasSubstr;

double memory_with(const std::map<std::string, std::string>& files) {
  const support::ScratchFolder root;
  for (const auto& [name, text] : files) {
    create_directories((root.path() / name).parent_path());
    std::ignore = root.write(name, text);
  }
  std::ignore = root.write("proc/meminfo", "MemTotal:  1000 kB\nMemFree:  5 kB\n");
  return machine_memory(root.path());
}

TEST(Memory, TheTightestControlGroupCounts) {
  EXPECT_EQ(memory_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/memory.max", "max\n"}}),
            1024000);
  EXPECT_EQ(memory_with({{"proc/self/cgroup", "0::/job/step/task\n"},
                         {"sys/fs/cgroup/job/memory.max", "5000\n"},
                         {"sys/fs/cgroup/job/step/memory.max", "7000\n"},
                         {"sys/fs/cgroup/job/step/task/memory.max", "max\n"}}),
            5000);
  // A container sees its own group as the root, under the name that it has outside.
  EXPECT_EQ(memory_with({{"proc/self/cgroup", "5:cpu:/a\n4:memory:/docker/1\n"},
                         {"sys/fs/cgroup/memory/memory.limit_in_bytes", "6000\n"}}),
            6000);
}

TEST(Progress, TheTimeLeftFollowsThePace) {
  std::ostringstream log;
  const Monitor monitor(&log, Monitor::Style::plain_lines, 0.05);
  report_fraction(0.5);
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
  report_fraction(0.5 + 1e-7);
  EXPECT_THAT(log.str(), ::testing::MatchesRegex("Progress: 50% done .* [0-9]+ days left\n"));
}

TEST(Progress, AResidualThatRisesGivesNoTime) {
  for (const double later : {0.9e-3, 1.1e-3}) {
    std::ostringstream log;
    const Monitor monitor(&log, Monitor::Style::status_line, 0.01);
    report_residual(1e-3, 1e-9);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    report_residual(later, 1e-9);
    EXPECT_THAT(log.str(), HasSubstr("goal 1.0e-09"));
    EXPECT_EQ(log.str().find("left") != std::string::npos, later < 1e-3);
  }
}

TEST(History, IsBoundedAndKeepsTheEndsAndTheHardestSolve) {
  const Monitor monitor(nullptr, Monitor::Style::plain_lines, 0);
  for (int solve = 1; solve <= 1000; ++solve) {
    const Trace outer("Outer");
    for (int k = 0; k <= (solve == 77 ? 5001 : 3); ++k) {
      outer.add(k);
      Trace("Inner").add(-1);
    }
  }
  Summary summary;
  monitor.write_history(summary);
  std::map<std::string, double> last;
  for (const Summary& record : summary.at("history").children()) {
    EXPECT_EQ(record.number("residual"), record.number("iteration"));
    last[std::get<std::string>(record.at("stage").scalar())] = record.number("iteration");
  }
  EXPECT_LT(summary.at("history").children().size(), 300);
  EXPECT_THAT(last, ::testing::IsSupersetOf(std::map<std::string, double>{
                        {"Outer", 3}, {"Outer, solve 77", 5001}, {"Outer, solve 1000", 3}}));
}

}  // namespace ampotis::detail::limits_test
