// Sparse factors for the level and both velocities together.
#pragma once

#include <ampotis/core/detail/sparse_lu/front_tree.hpp>
#include <ampotis/models/shallow_water/all_at_once/averaged_jacobian.hpp>
#include <ampotis/spacetime/detail/mode_solver.hpp>
#include <ampotis/spacetime/detail/modes/mode_matrix.hpp>

namespace ampotis::detail::shallow_water {

/// The analysis of the last matrix that was factored in full, which its successor can often use.
class Analysis {
 public:
  /// `jacobian` is numbered by `seam`. Collective over the seam's ranks.
  std::shared_ptr<const FrontTree> tree_for(const AveragedJacobian& jacobian, const Seam& seam);

 private:
  Pattern pattern_;
  std::shared_ptr<const FrontTree> tree_;
};

/// Of shift times `diagonal` plus `matrix`, which is also `on_device`. They are single if that
/// passes a trial on `sample`.
std::unique_ptr<ModeSolver> full_factors(const std::shared_ptr<const FrontTree>& tree,
                                         const SparseMatrix& matrix, const ModeRows& on_device,
                                         const std::vector<double>& diagonal,
                                         std::complex<double> shift, const Array<Complex>& sample);

/// Of shift M + J for one level, whose rows stay with their `blocks`. Up to four blocks are solved
/// together, and what joins them to others is left out.
std::unique_ptr<ModeSolver> level_factors(AveragedJacobian jacobian, double shift,
                                          const Communicator& blocks, Analysis& analysis);

}  // namespace ampotis::detail::shallow_water
