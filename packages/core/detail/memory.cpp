#include <sys/mman.h>
#include <sys/resource.h>

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/memory.hpp>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace ampotis::detail {

void advise_large_block([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  if (bytes < 2 * huge_page) return;
  const std::size_t skipped = huge_page - reinterpret_cast<std::uintptr_t>(data) % huge_page;
  madvise(static_cast<char*>(data) + skipped, (bytes - skipped) / huge_page * huge_page,
          MADV_HUGEPAGE);
#endif
}

void keep_freed_memory() {
#ifdef __GLIBC__
  if (std::getenv("GLIBC_TUNABLES") != nullptr) return;
  // What is kept would count against such a limit.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  // The advice stays with this part of the heap, which takes no memory until it is used.
  constexpr std::size_t advised = std::size_t{1} << 29;
  void* const block = std::malloc(advised);
  if (block != nullptr) advise_large_block(block, advised);
  std::free(block);
#endif
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace ampotis::detail
