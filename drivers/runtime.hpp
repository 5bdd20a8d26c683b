#pragma once

#include <dlfcn.h>
#include <mpi.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <ampotis/core/detail/memory.hpp>
#include <cstdlib>
#include <string>
#include <vector>

namespace ampotis::detail {

/// Starts and ends MPI and Kokkos for a program. The libraries never do.
class Runtime {
 public:
  Runtime(int argc, char** argv) {
    use_one_blas_thread();
    keep_freed_memory();
    // Alone, Open MPI would start a daemon and probe for networks, which takes most of a second.
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && std::getenv("PMIX_RANK") == nullptr &&
        std::getenv("PMI_RANK") == nullptr) {
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      // Runs that start together would race to make and remove one folder.
      const char* const scratch = std::getenv("TMPDIR");
      const std::string own = std::string(scratch == nullptr ? "/tmp" : scratch) + "/ompi.alone." +
                              std::to_string(getpid());
      setenv("OMPI_MCA_orte_top_session_dir", own.c_str(), 0);
    }
    MPI_Init(&argc, &argv);
    // Kokkos would answer --help itself.
    std::vector<char*> flags{argv[0]};
    for (int k = 1; k < argc; ++k) {
      if (std::string(argv[k]).rfind("--kokkos-", 0) == 0) flags.push_back(argv[k]);
    }
    int count = static_cast<int>(flags.size());
    flags.push_back(nullptr);
    Kokkos::initialize(count, flags.data());
  }
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  ~Runtime() {
    Kokkos::finalize();
    MPI_Finalize();
  }

 private:
  // The cores belong to the MPI ranks; OpenBLAS' threads would compete with them.
  static void use_one_blas_thread() {
    void* const setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    if (setter != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
      reinterpret_cast<void (*)(int)>(setter)(1);
    }
  }
};

}  // namespace ampotis::detail
