#include <algorithm>
#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/spacetime/detail/modes/dense.hpp>
#include <ampotis/spacetime/detail/modes/front_kernels.hpp>
#include <ampotis/spacetime/detail/modes/mode_matrix.hpp>
#include <ampotis/spacetime/detail/modes/sparse_lu.hpp>

namespace ampotis::detail {
namespace {

void to_elimination_order(const FrontTree::OnDevice& device, const Array<Complex>& values) {
  const Array<Complex> solution = device.solution;
  const Array<int> unknowns = device.unknowns;
  for_each(
      "multifrontal: gather", static_cast<Index>(unknowns.size()),
      KOKKOS_LAMBDA(Index k) { solution(k) = unknowns(k) < 0 ? Complex() : values(unknowns(k)); });
}

void from_elimination_order(const FrontTree::OnDevice& device, const Array<Complex>& values) {
  const Array<Complex> solution = device.solution;
  const Array<int> unknowns = device.unknowns;
  for_each(
      "multifrontal: scatter", static_cast<Index>(unknowns.size()), KOKKOS_LAMBDA(Index k) {
        if (unknowns(k) >= 0) values(unknowns(k)) = solution(k);
      });
}

/// With a front split as [A B; C D], the lower factor is [inv(A); -C inv(A)], the upper one is
/// -inv(A) B, and D - C inv(A) B goes to the parent.
template <class Real, bool is_complex>
class Multifrontal final : public SparseLu {
  using T = std::conditional_t<is_complex, std::complex<Real>, Real>;
  using Sweeps = FrontSweeps<Real, is_complex>;
  using Matrix = Panels<Real, is_complex>;

 public:
  Multifrontal(std::shared_ptr<const FrontTree> tree,
               const std::vector<std::complex<double>>& values)
      : tree_(std::move(tree)) {
    const std::vector<Index> offsets = lay_out();
    const auto on_host = Kokkos::create_mirror_view(factors_);
    const FlushToZero flush;  // The factors of a damped problem decay far from the diagonal.
    Workspace space;
    space.updates.resize(tree_->fronts.size());
    for (int f = 0; f < static_cast<int>(tree_->fronts.size()); ++f) {
      assemble(f, values, space);
      if (tree_->is_shared(f)) add_up(tree_->fronts[f].size(), space.front.data());
      eliminate(f, space, on_host.data() + offsets[2 * f], on_host.data() + offsets[2 * f + 1]);
    }
    Kokkos::deep_copy(factors_, on_host);
  }

  void solve(const Array<Complex>& values) const override {
    const FrontTree& tree = *tree_;
    const int batches = static_cast<int>(tree.batch_starts.size()) - 1;
    to_elimination_order(tree.device, values);
    for (int b = 0; b < batches; ++b) sweep<typename Sweeps::Up>(b);
    // Each rank has solved the last front for its own share of the right-hand side.
    if (tree.comm().size() > 1) {
      const Front& last = tree.fronts.back();
      sum_over_ranks(tree.comm(), as_real(slice(tree.device.solution, last.first, last.pivots)));
    }
    for (int b = batches - 1; b >= 0; --b) sweep<typename Sweeps::Down>(b);
    from_elimination_order(tree.device, values);
  }

 private:
  struct Workspace {
    std::vector<T> front, product;
    std::vector<std::vector<T>> updates;
  };

  // Each sweep reads its factors in the order in which they are stored.
  std::vector<Index> lay_out() {
    std::vector<Index> offsets(2 * tree_->fronts.size(), 0);
    Index size = 0;
    const std::vector<int>& schedule = tree_->schedule;
    for (const int f : schedule) {
      offsets[2 * f] = size;
      size += Matrix::size(tree_->fronts[f].size(), tree_->fronts[f].pivots);
    }
    for (auto f = schedule.rbegin(); f != schedule.rend(); ++f) {
      offsets[2 * *f + 1] = size;
      size += Matrix::size(tree_->fronts[*f].pivots, tree_->fronts[*f].borders);
    }
    offsets_ = to_device("factor offsets", offsets);
    factors_ = uninitialised<Real>("factors", size);
    return offsets;
  }

  void assemble(int f, const std::vector<std::complex<double>>& values, Workspace& space) const {
    const FrontTree& tree = *tree_;
    const Front& front = tree.fronts[f];
    const Index size = front.size();
    if (static_cast<Index>(space.front.size()) < size * size) space.front.resize(size * size);
    std::fill_n(reinterpret_cast<Real*>(space.front.data()), size * size * (is_complex ? 2 : 1),
                Real());
    for (int k = tree.first_entry[f]; k < tree.first_entry[f + 1]; ++k) {
      const auto [source, place] = tree.entries[k];
      if constexpr (is_complex) {
        space.front[place] += T(values[source]);
      } else {
        space.front[place] += T(values[source].real());
      }
    }
    for (int c = 0; c < front.children; ++c) {
      const int child = tree.children[front.first_child + c];
      const int count = tree.fronts[child].borders;
      const int* const places = tree.places.data() + tree.fronts[child].first_border;
      const std::vector<T> update = std::move(space.updates[child]);
      for (int j = 0; j < count; ++j) {
        T* const to = space.front.data() + places[j] * size;
        const T* const from = update.data() + Index{j} * count;
        for (int i = 0; i < count; ++i) to[places[i]] += from[i];
      }
    }
  }

  void eliminate(int f, Workspace& space, Real* lower, Real* upper) const {
    const Front& front = tree_->fronts[f];
    const int p = front.pivots, q = front.borders, m = front.size();
    T* const a = space.front.data();
    T* const b = a + Index{p} * m;
    space.product.resize(std::max(space.product.size(), static_cast<std::size_t>(p) * q));
    T* const product = space.product.data();
    invert(p, a, m);
    multiply<T>(p, q, p, -1, a, m, b, m, 0, product, p);
    pack(product, p, q, p, upper);
    multiply<T>(q, q, p, 1, a + p, m, product, p, 1, b + p, m);
    multiply<T>(q, p, p, -1, a + p, m, a, m, 0, product, q);
    for (int j = 0; j < p; ++j) std::copy_n(product + Index{j} * q, q, a + Index{j} * m + p);
    pack(a, m, p, m, lower);
    std::vector<T>& update = space.updates[f];
    update.reserve(static_cast<std::size_t>(q) * q);
    for (int j = 0; j < q; ++j)
      update.insert(update.end(), b + Index{j} * m + p, b + Index{j + 1} * m);
  }

  static void pack(const T* matrix, int rows, int columns, int stride, Real* panels) {
    constexpr int parts = Matrix::width / Matrix::height;
    for (int first = 0; first < rows; first += Matrix::height) {
      const int filled = parts * (rows - first);
      for (int j = 0; j < columns; ++j, panels += Matrix::width) {
        const Real* const from = reinterpret_cast<const Real*>(matrix + Index{j} * stride + first);
        if (filled >= Matrix::width) {
          std::copy_n(from, Matrix::width, panels);
        } else {
          for (int i = 0; i < Matrix::width; ++i) panels[i] = i < filled ? from[i] : 0;
        }
      }
    }
  }

  void add_up(int size, T* front) const {
    MPI_Allreduce(MPI_IN_PLACE, front, size * size * (is_complex ? 2 : 1),
                  std::is_same_v<Real, float> ? MPI_FLOAT : MPI_DOUBLE, MPI_SUM,
                  tree_->comm().raw());
  }

  template <class Tag>
  void sweep(int batch) const {
    const FrontTree::OnDevice& device = tree_->device;
    const int first = tree_->batch_starts[batch];
    const int count = tree_->batch_starts[batch + 1] - first;
    if (count == 0) return;
    const Sweeps sweeps{device.fronts.data(),
                        device.children.data(),
                        device.borders.data(),
                        device.places.data(),
                        device.schedule.data() + first,
                        offsets_.data(),
                        factors_.data(),
                        device.work.data(),
                        device.solution.data()};
    Kokkos::parallel_for("multifrontal sweep",
                         Kokkos::TeamPolicy<ExecutionSpace, Tag>(count, runs_on_host ? 1 : 32),
                         sweeps);
  }

  std::shared_ptr<const FrontTree> tree_;
  Array<Index> offsets_;
  Array<Real> factors_;
};

template <class Real>
std::unique_ptr<SparseLu> factorise_in(const std::shared_ptr<const FrontTree>& tree,
                                       const std::vector<std::complex<double>>& values) {
  const auto is_real = [](std::complex<double> value) { return value.imag() == 0; };
  if (!tree->comm().any(!std::all_of(values.begin(), values.end(), is_real)))
    return std::make_unique<Multifrontal<Real, false>>(tree, values);
  return std::make_unique<Multifrontal<Real, true>>(tree, values);
}

}  // namespace

std::unique_ptr<SparseLu> factorise(const std::shared_ptr<const FrontTree>& tree,
                                    std::vector<std::complex<double>> values, Precision precision) {
  std::vector<std::complex<double>> crossing;
  crossing.reserve(tree->crossings.size());
  for (const int k : tree->crossings) crossing.push_back(values[k]);
  crossing = tree->comm().all_gather(crossing);
  values.insert(values.end(), crossing.begin(), crossing.end());
  return precision == Precision::single ? factorise_in<float>(tree, values)
                                        : factorise_in<double>(tree, values);
}

std::vector<std::complex<double>> shifted_values(const SparseMatrix& jacobian,
                                                 const std::vector<double>& mass,
                                                 std::complex<double> shift) {
  std::vector<std::complex<double>> values;
  values.reserve(jacobian.values.size() * 9 / 8);  // With room for the crossings.
  values.assign(jacobian.values.begin(), jacobian.values.end());
  for (int row = 0; row < jacobian.rows(); ++row) values[jacobian.starts[row]] += shift * mass[row];
  return values;
}

}  // namespace ampotis::detail
