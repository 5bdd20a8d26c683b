#include <sys/resource.h>

#include <algorithm>
#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/detail/memory.hpp>
#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <cmath>
#include <fstream>

namespace ampotis::detail {
namespace {

double limit_of_all_ranks = HUGE_VAL;

// From a file with lines such as "MemTotal: 16 kB"; 0 if it has none for `key`.
double bytes_listed(const std::filesystem::path& file, const std::string& key) {
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    if (line.rfind(key, 0) == 0) return 1024 * std::strtod(line.c_str() + key.size(), nullptr);
  }
  return 0;
}

// Batch systems limit the job, which lies some levels above the group of the process.
double least_limit_above(const std::filesystem::path& mount, std::filesystem::path group,
                         const char* file) {
  double least = HUGE_VAL;
  for (;; group = group.parent_path()) {
    double bytes = 0;
    if (std::ifstream(mount / group / file) >> bytes) least = std::min(least, bytes);
    if (group.empty()) return least;
  }
}

double limit_of_process() {
  double least = HUGE_VAL;
  for (const auto& [resource, used] : {std::pair(RLIMIT_AS, "VmSize:"), {RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const double left =
        static_cast<double>(limit.rlim_cur) - bytes_listed("/proc/self/status", used);
    least = std::min(least, left + peak_memory());
  }
  return least;
}

}  // namespace

double machine_memory(const std::filesystem::path& root) {
  const double installed = bytes_listed(root / "proc/meminfo", "MemTotal:");
  double least = installed > 0 ? installed : HUGE_VAL;
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> parts = split(line, ':');
    if (parts.size() < 3) continue;
    const std::filesystem::path group = std::filesystem::path(parts[2]).relative_path();
    if (parts[1].empty()) {
      least = std::min(least, least_limit_above(mount, group, "memory.max"));
    } else if (parts[1] == "memory") {
      least = std::min(least, least_limit_above(mount / "memory", group, "memory.limit_in_bytes"));
    }
  }
  return least;
}

void find_memory_limit(const Communicator& comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm.raw(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int neighbours = Communicator(machine).size();
  MPI_Comm_free(&machine);
  limit_of_all_ranks = comm.sum(std::min(machine_memory() / neighbours, limit_of_process()));
}

double memory_limit() { return limit_of_all_ranks; }

void require_memory(double bytes, const std::string& entry) {
  if (bytes <= limit_of_all_ranks) return;
  throw InputError(entry, format("the run needs %.1f GB of memory or more, but may use only %.1f "
                                 "GB. Make it smaller, or spread it over more machines",
                                 bytes / 1e9, limit_of_all_ranks / 1e9));
}

}  // namespace ampotis::detail
