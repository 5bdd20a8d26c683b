#include <BelosBlockGmresSolMgr.hpp>
#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>
#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/spacetime/detail/basis_kernels.hpp>
#include <ampotis/spacetime/detail/flexible_gmres.hpp>
#include <numeric>
#include <utility>

namespace ampotis::detail {

struct FlexibleGmres::Pool {
  Teuchos::RCP<const Map> map;
  Communicator comm;
  bool holds_floats;
  Index size = 0;
  std::vector<Values> spare;  ///< Views keep their Tpetra vectors' storage alive.
};

namespace {

using Pool = FlexibleGmres::Pool;
using AnyBasis = Belos::MultiVec<double>;
using Coefficients = Teuchos::SerialDenseMatrix<int, double>;

std::vector<const float*> as_floats(const std::vector<const double*>& columns) {
  std::vector<const float*> floats;
  floats.reserve(columns.size());
  for (const double* const column : columns)
    floats.push_back(reinterpret_cast<const float*>(column));
  return floats;
}

/// A vector that takes storage from the pool only while it is not zero. Belos copies whole vectors
/// freely, so a copy shares the storage until one of the two is written.
class Column {
 public:
  explicit Column(Pool& pool) : pool_(&pool) {}
  Column(Pool& pool, const ConstValues& borrowed)
      : pool_(&pool),
        storage_(std::make_shared<Values>(const_cast<double*>(borrowed.data()), borrowed.size())),
        borrowed_(true) {}

  [[nodiscard]] bool is_zero() const { return !storage_; }
  [[nodiscard]] ConstValues values() const { return *storage_; }
  void set_zero() { storage_.reset(); }

  /// Storage that nothing else sees. It has the old values only if it had no other user.
  Values overwrite() {
    if (storage_ && !borrowed_ && storage_.use_count() == 1) return *storage_;
    if (pool_->spare.empty())
      pool_->spare.push_back(write_values(*make_uninitialised_vector(pool_->map)));
    storage_.reset(new Values(pool_->spare.back()), [pool = pool_](Values* used) {
      pool->spare.push_back(*used);
      delete used;
    });
    pool_->spare.pop_back();
    borrowed_ = false;
    return *storage_;
  }

  /// Becomes the sum of factor times column; this column may be the first term.
  void assign(const std::vector<std::pair<double, const Column*>>& terms) {
    std::vector<const double*> columns;
    std::vector<double> factors;
    const Column* last = nullptr;
    for (const auto& [factor, column] : terms) {
      if (factor == 0 || column->is_zero()) continue;
      columns.push_back(column->storage_->data());
      factors.push_back(factor);
      last = column;
    }
    if (last == nullptr) return set_zero();
    if (factors == std::vector<double>{1}) return void(*this = *last);
    double* const sum = overwrite().data();
    if (pool_->holds_floats) {
      sum_columns(as_floats(columns), factors, reinterpret_cast<float*>(sum), 2 * pool_->size);
    } else {
      sum_columns(columns, factors, sum, pool_->size);
    }
  }

 private:
  Pool* pool_;
  std::shared_ptr<Values> storage_;
  bool borrowed_ = false;
};

class Basis final : public AnyBasis {
 public:
  Basis(Pool& pool, int count) : pool_(pool) {
    for (int c = 0; c < count; ++c) columns_.push_back(std::make_shared<Column>(pool));
  }

  static Column& column(const AnyBasis& basis, int c) {
    return *dynamic_cast<const Basis&>(basis).columns_[c];
  }

  [[nodiscard]] AnyBasis* Clone(int count) const override { return new Basis(pool_, count); }
  [[nodiscard]] AnyBasis* CloneCopy() const override {
    std::vector<int> all(columns_.size());
    std::iota(all.begin(), all.end(), 0);
    return CloneCopy(all);
  }
  [[nodiscard]] AnyBasis* CloneCopy(const std::vector<int>& index) const override {
    auto* const copy = new Basis(pool_, 0);
    for (const int c : index) copy->columns_.push_back(std::make_shared<Column>(*columns_[c]));
    return copy;
  }
  AnyBasis* CloneViewNonConst(const std::vector<int>& index) override { return view(index); }
  [[nodiscard]] const AnyBasis* CloneView(const std::vector<int>& index) const override {
    return view(index);
  }
  [[nodiscard]] ptrdiff_t GetGlobalLength() const override { return PTRDIFF_MAX; }
  [[nodiscard]] int GetNumberVecs() const override { return static_cast<int>(columns_.size()); }

  void MvTimesMatAddMv(double alpha, const AnyBasis& a, const Coefficients& b,
                       double beta) override {
    for (int c = 0; c < GetNumberVecs(); ++c) {
      std::vector<std::pair<double, const Column*>> terms{{beta, columns_[c].get()}};
      for (int k = 0; k < a.GetNumberVecs(); ++k)
        terms.emplace_back(alpha * b(k, c), &column(a, k));
      columns_[c]->assign(terms);
    }
  }
  void MvAddMv(double alpha, const AnyBasis& a, double beta, const AnyBasis& b) override {
    for (int c = 0; c < GetNumberVecs(); ++c)
      columns_[c]->assign({{alpha, &column(a, c)}, {beta, &column(b, c)}});
  }
  void MvScale(double alpha) override { MvScale(std::vector<double>(columns_.size(), alpha)); }
  void MvScale(const std::vector<double>& alpha) override {
    for (int c = 0; c < GetNumberVecs(); ++c) columns_[c]->assign({{alpha[c], columns_[c].get()}});
  }
  void MvTransMv(double alpha, const AnyBasis& a, Coefficients& b) const override {
    for (int c = 0; c < GetNumberVecs(); ++c) {
      const std::vector<double> products = dots(a, 0, a.GetNumberVecs(), *columns_[c]);
      for (int k = 0; k < a.GetNumberVecs(); ++k) b(k, c) = alpha * products[k];
    }
  }
  void MvDot(const AnyBasis& a, std::vector<double>& b) const override {
    for (int c = 0; c < GetNumberVecs(); ++c) b[c] = dots(a, c, 1, *columns_[c]).front();
  }
  void MvNorm(std::vector<double>& norms, Belos::NormType type) const override {
    if (type != Belos::TwoNorm) unused();
    MvDot(*this, norms);
    for (int c = 0; c < GetNumberVecs(); ++c) norms[c] = std::sqrt(norms[c]);
  }
  void SetBlock(const AnyBasis& a, const std::vector<int>& index) override {
    for (std::size_t k = 0; k < index.size(); ++k)
      *columns_[index[k]] = column(a, static_cast<int>(k));
  }
  void MvInit(double value) override {
    if (value != 0) unused();
    for (const auto& column : columns_) column->set_zero();
  }
  // Belos asks for this only to replace a basis vector that vanished. GMRES has then converged or
  // broken down, and a random vector would fill slots that must stay zero.
  void MvRandom() override { MvInit(0); }
  void MvPrint(std::ostream& /*stream*/) const override { unused(); }

 private:
  [[noreturn]] static void unused() { throw std::logic_error("GMRES does not use this operation"); }

  [[nodiscard]] Basis* view(const std::vector<int>& index) const {
    auto* const part = new Basis(pool_, 0);
    for (const int c : index) part->columns_.push_back(columns_[c]);
    return part;
  }

  [[nodiscard]] std::vector<double> dots(const AnyBasis& a, int first, int count,
                                         const Column& x) const {
    std::vector<double> products(count, 0.0);
    if (x.is_zero()) return products;
    std::vector<const double*> columns(count);
    for (int k = 0; k < count; ++k) {
      columns[k] = (column(a, first + k).is_zero() ? x : column(a, first + k)).values().data();
    }
    const double* const other = x.values().data();
    if (pool_.holds_floats) {
      dot_columns(as_floats(columns).data(), count, reinterpret_cast<const float*>(other),
                  2 * pool_.size, products.data());
    } else {
      dot_columns(columns.data(), count, other, pool_.size, products.data());
    }
    pool_.comm.sum_in_place(products);
    for (int k = 0; k < count; ++k) {
      if (column(a, first + k).is_zero()) products[k] = 0;
    }
    return products;
  }

  Pool& pool_;
  std::vector<std::shared_ptr<Column>> columns_;
};

/// An empty map is the identity, whose result takes no storage.
class BelosMap final : public Belos::Operator<double> {
 public:
  explicit BelosMap(const LinearMap& map) : map_(map) {}

  void Apply(const AnyBasis& x, AnyBasis& y, Belos::ETrans /*transposed*/) const override {
    for (int c = 0; c < x.GetNumberVecs(); ++c) {
      const Column source = Basis::column(x, c);
      Column& target = Basis::column(y, c);
      if (source.is_zero() || !map_) {
        target = source;
      } else {
        map_(source.values(), target.overwrite());
      }
    }
  }

 private:
  const LinearMap& map_;
};

// Improves `solution`. The reduction is relative to the right-hand side.
KrylovResult run_belos(const LinearMap& matrix, const LinearMap& preconditioner,
                       const Teuchos::RCP<Basis>& right_side, const Teuchos::RCP<Basis>& solution,
                       double tolerance, int restart, int maximum_iterations) {
  using Teuchos::rcp;
  const auto problem = rcp(new Belos::LinearProblem<double, AnyBasis, Belos::Operator<double>>(
      rcp(new BelosMap(matrix)), solution, right_side));
  problem->setRightPrec(rcp(new BelosMap(preconditioner)));
  problem->setProblem();
  const auto settings = Teuchos::parameterList();
  settings->set("Flexible Gmres", true)
      .set("Num Blocks", std::min(restart, maximum_iterations))
      .set("Maximum Iterations", maximum_iterations)
      .set("Maximum Restarts", maximum_iterations)
      .set("Convergence Tolerance", tolerance)
      .set("Implicit Residual Scaling", "Norm of RHS")
      .set("Orthogonalization", "DGKS")
      .set("Verbosity", static_cast<int>(Belos::Errors))
      .set<Teuchos::RCP<std::ostream>>("Output Stream", rcp(new Teuchos::oblackholestream));
  Belos::BlockGmresSolMgr<double, AnyBasis, Belos::Operator<double>> solver(problem, settings);
  // A second pass only where the first has cancelled nearly all, since Newton asks for few digits.
  // Belos 13.2 crashes if this is given to the constructor.
  settings->set("Orthogonalization Constant", 1e-8);
  solver.setParameters(settings);
  solver.solve();
  return {solver.getNumIters(), solver.achievedTol()};
}

}  // namespace

double KrylovResult::iterations_per_digit() const {
  return std::max(iterations - 1, 0) / std::max(-std::log10(reduction), 0.1);
}

FlexibleGmres::FlexibleGmres(const Teuchos::RCP<const Map>& map, int restart, bool begin_short,
                             bool holds_floats)
    : pool_(std::make_shared<Pool>(Pool{map, communicator_of(*map), holds_floats, 0, {}})),
      restart_(restart),
      short_cycles_do_(begin_short) {}

void FlexibleGmres::borrow(Vector& idle) {
  pool_->spare.push_back(borrowed_.emplace_back(write_values(idle)));
}

KrylovResult FlexibleGmres::solve(const LinearMap& matrix, const LinearMap& preconditioner,
                                  const Vector& b, Vector& x, double tolerance,
                                  int maximum_iterations, const Watcher& watcher) {
  const KrylovResult result =
      run_cycles(matrix, preconditioner, b, x, tolerance, maximum_iterations, watcher);
  std::vector<Values>& spare = pool_->spare;
  for (const Values& lent : std::exchange(borrowed_, {}))
    spare.erase(std::find(spare.begin(), spare.end(), lent));
  return result;
}

KrylovResult FlexibleGmres::run_cycles(const LinearMap& matrix, const LinearMap& preconditioner,
                                       const Vector& b, Vector& x, double tolerance,
                                       int maximum_iterations, const Watcher& watcher) {
  constexpr int short_cycle = 6, least_stretch = 24;
  constexpr double least_gain = 0.4;
  pool_->size = static_cast<Index>(read_values(b).size());
  const auto solution = Teuchos::rcp(new Basis(*pool_, 1));
  const auto right_side = Teuchos::rcp(new Basis(*pool_, 1));
  Basis::column(*right_side, 0) = Column(*pool_, read_values(b));
  KrylovResult result, watched;
  for (bool go_on = true; go_on;) {
    const int left = maximum_iterations - result.iterations;
    const bool is_short = short_cycles_do_ && left > short_cycle;
    const int length = is_short ? short_cycle : watcher ? std::min(restart_, left) : left;
    KrylovResult run;
    try {
      run = run_belos(matrix, preconditioner, right_side, solution, tolerance, restart_, length);
    } catch (const Belos::BelosError&) {
      break;  // A breakdown, or numbers that are not finite: no more progress.
    }
    go_on = run.reduction > tolerance && run.iterations > 0 && length < left;
    if (go_on && run.reduction > least_gain * result.reduction) short_cycles_do_ = false;
    result = {result.iterations + run.iterations, run.reduction};
    if (watcher && (!go_on || result.iterations - watched.iterations >= least_stretch)) {
      watcher({result.iterations - watched.iterations, result.reduction / watched.reduction});
      watched = result;
    }
  }
  const Column& found = Basis::column(*solution, 0);
  if (found.is_zero()) return {result.iterations, 1};
  Kokkos::deep_copy(write_values(x), found.values());
  return result;
}

}  // namespace ampotis::detail
