#pragma once

#include <ampotis/core/detail/kokkos.hpp>
#include <ampotis/core/types.hpp>
#include <functional>
#include <memory>

namespace ampotis::detail {

/// y = A x on this rank's entries.
using LinearMap = std::function<void(const ConstValues& x, const Values& y)>;

struct KrylovResult {
  int iterations = 0;
  double reduction = 1;  ///< Of the residual, as GMRES estimates it.

  /// The first iteration does not count, since an exact preconditioner needs it too.
  [[nodiscard]] double iterations_per_digit() const;
};

/// Belos' flexible GMRES. Its basis grows a Tpetra vector at a time and is kept between solves,
/// because each vector spans all of space and time.
class FlexibleGmres {
 public:
  /// With `begin_short` it restarts much sooner for as long as that converges well, which saves
  /// memory and orthogonalisation. With `holds_floats`, each entry of a vector is a pair of floats.
  FlexibleGmres(const Teuchos::RCP<const Map>& map, int restart, bool begin_short,
                bool holds_floats = false);

  /// The next solve may keep part of its basis in `idle`, which may be its `x`.
  void borrow(Vector& idle);

  /// Hears what each few dozen iterations gained, and what the last ones did.
  using Watcher = std::function<void(const KrylovResult& stretch)>;

  /// Solves A x = b from x = 0, with `preconditioner`, if there is one, on the right.
  KrylovResult solve(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& b,
                     Vector& x, double tolerance, int maximum_iterations,
                     const Watcher& watcher = {});

  struct Pool;

 private:
  KrylovResult run_cycles(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& b,
                          Vector& x, double tolerance, int maximum_iterations,
                          const Watcher& watcher);

  std::shared_ptr<Pool> pool_;
  std::vector<Values> borrowed_;
  int restart_;
  bool short_cycles_do_;
};

}  // namespace ampotis::detail
