#include <ampotis/models/shallow_water/all_at_once/full_factors.hpp>
#include <ampotis/spacetime/detail/modes/factored_solver.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// From the columns of `all` ranks to those of `some` consecutive ones among them.
SparseMatrix keep_within(const SparseMatrix& rows, const Communicator& all,
                         const Communicator& some) {
  const int first = count_before(rows.rows(), all) - count_before(rows.rows(), some);
  const int count = static_cast<int>(some.sum(rows.rows()));
  SparseMatrix kept;
  for (int row = 0; row < rows.rows(); ++row) {
    for (int k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      const int column = rows.columns[k] - first;
      if (column >= 0 && column < count) kept.add(column, rows.values[k]);
    }
    kept.end_row();
  }
  return kept;
}

}  // namespace

std::shared_ptr<const FrontTree> Analysis::tree_for(const AveragedJacobian& jacobian,
                                                    const Seam& seam) {
  const bool fits = tree_ && tree_->seam.same_as(seam) && pattern_ == jacobian.matrix;
  if (!seam.group().any(!fits)) return tree_;
  tree_.reset();
  pattern_ = static_cast<const Pattern&>(jacobian.matrix);
  RowHints hints;
  for (int row = 0; row < seam.own(); ++row) {
    hints.diagonals.push_back(jacobian.diagonals(row));
    hints.is_constraint.push_back(jacobian.is_cell(row));
  }
  return tree_ = std::make_shared<FrontTree>(pattern_, seam, hints);
}

std::unique_ptr<ModeSolver> full_factors(const std::shared_ptr<const FrontTree>& tree,
                                         const SparseMatrix& matrix, const ModeRows& on_device,
                                         const std::vector<double>& diagonal,
                                         std::complex<double> shift, const Array<Complex>& sample) {
  const auto factor = [&](Precision precision) {
    return factored_solver(tree, shifted_values(matrix, diagonal, shift), precision);
  };
  std::unique_ptr<ModeSolver> solver = factor(Precision::single);
  const ModeMatrix exact{on_device, to_device("diagonal", diagonal)};
  if (trial_residual(*solver, exact, tree->seam, shift, sample) < 0.1) return solver;
  solver.reset();
  return factor(Precision::full);
}

std::unique_ptr<ModeSolver> level_factors(AveragedJacobian jacobian, double shift,
                                          const Communicator& blocks, Analysis& analysis) {
  SparseMatrix& matrix = jacobian.matrix;
  // Groups that solve apart can triple the iterations, so they are larger than those of the modes.
  Communicator group = blocks.split(blocks.rank() / (2 * most_ranks_on_a_seam));
  if (group.size() < blocks.size()) matrix = keep_within(matrix, blocks, group);
  if (!has_short_seams(matrix, group)) {
    const Communicator alone(MPI_COMM_SELF);
    matrix = keep_within(matrix, group, alone);
    group = alone;
  }
  const Seam seam(matrix, group);
  const std::vector<Complex> sample(jacobian.mass.begin(), jacobian.mass.end());
  return full_factors(analysis.tree_for(jacobian, seam), matrix, ModeRows(matrix), jacobian.mass,
                      shift, to_device("sample", sample));
}

}  // namespace ampotis::detail::shallow_water
