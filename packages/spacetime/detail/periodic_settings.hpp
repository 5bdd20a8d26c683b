#pragma once

#include <algorithm>
#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/detail/memory.hpp>
#include <functional>
#include <optional>

namespace ampotis::detail {

/// When a TimeSweep precedes the circulant preconditioner.
enum class Sweeping { never, if_slow, always };

struct PeriodicSettings {
  double tolerance = 1e-8;       ///< On the residual, relative to that of the first guess.
  int maximum_iterations = 100;  ///< Newton steps, over all stages of continuation.
  int maximum_linear_iterations = 200;
  bool continuation = true;
  std::optional<int> restart;  ///< By default as long as memory comfortably allows.
  /// For mode solvers that are cheap to build and iterate: renews them at each Newton step, and
  /// solves every mode each time, as Arbenz et al. do.
  bool eager_modes = false;
  Sweeping sweeping = Sweeping::never;
  double most_memory = memory_limit();  ///< Over all ranks. No sweep is added beyond it.
  /// Sees each iterate.
  std::function<void(const ConstValues&)> observer;
};

/// The restart length of GMRES for vectors of this many bytes over all ranks.
inline int default_restart(double vector_bytes) {
  // Flexible GMRES stores two vectors an iteration.
  return static_cast<int>(std::clamp(1.6e9 / (2 * vector_bytes), 12.0, 40.0));
}

}  // namespace ampotis::detail
