#pragma once

#include <filesystem>
#include <string>

namespace ampotis::detail {

class Communicator;

/// The most memory that this process has held so far, in bytes.
double peak_memory();

/// Has glibc's allocator reuse large blocks, and take huge pages. Fresh pages can cost a short run
/// a third of its time. For programs only.
void keep_freed_memory();

/// The bytes that the machine and the control groups around this process allow it and its
/// neighbours together. `root` is where /proc and /sys are found.
double machine_memory(const std::filesystem::path& root = "/");

/// Finds what all ranks together may use. Until then there is no limit. Collective.
void find_memory_limit(const Communicator& comm);
double memory_limit();

/// Throws InputError for `entry` if a run that needs at least `bytes`, over all ranks, cannot fit.
/// Call it before anything of that size is allocated. Not collective, but alike on all ranks.
void require_memory(double bytes, const std::string& entry);

}  // namespace ampotis::detail
