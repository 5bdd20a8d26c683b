#include <algorithm>
#include <ampotis/core/detail/flush_to_zero.hpp>
#include <ampotis/core/detail/messages.hpp>
#include <ampotis/core/detail/sparse_lu/block_kernels.hpp>
#include <ampotis/core/detail/sparse_lu/dense.hpp>
#include <ampotis/core/detail/sparse_lu/front_kernels.hpp>
#include <ampotis/core/detail/sparse_lu/sparse_lu.hpp>

namespace ampotis::detail {
namespace {

template <class Value>
KOKKOS_INLINE_FUNCTION Value round_to(Complex value) {
  if constexpr (std::is_floating_point_v<Value>) {
    return static_cast<Value>(value.real());
  } else {
    return Value(value.real(), value.imag());
  }
}

template <class Value>
void to_elimination_order(const Array<int>& unknowns, const Array<Complex>& values,
                          Value* solution) {
  for_each(
      "multifrontal: gather", static_cast<Index>(unknowns.size()), KOKKOS_LAMBDA(Index k) {
        solution[k] = unknowns(k) < 0 ? Value() : round_to<Value>(values(unknowns(k)));
      });
}

template <class Value>
void from_elimination_order(const Array<int>& unknowns, const Value* solution,
                            const Array<Complex>& values) {
  for_each(
      "multifrontal: scatter", static_cast<Index>(unknowns.size()), KOKKOS_LAMBDA(Index k) {
        if (unknowns(k) >= 0) values(unknowns(k)) = Complex(solution[k]);
      });
}

template <class Real>
void sum_in_double(const Communicator& comm, Real* values, Index count) {
  const Values sums = uninitialised<double>("last front", count);
  for_each(
      "multifrontal: widen", count, KOKKOS_LAMBDA(Index k) { sums(k) = values[k]; });
  sum_over_ranks(comm, sums);
  for_each(
      "multifrontal: round", count,
      KOKKOS_LAMBDA(Index k) { values[k] = static_cast<Real>(sums(k)); });
}

/// With a front split as [A B; C D], the lower factor is [inv(A); C inv(A)], the upper one is
/// -inv(A) B, and D - C inv(A) B goes to the parent.
template <class Real, bool is_complex>
class Multifrontal final : public SparseLu {
  using T = std::conditional_t<is_complex, std::complex<Real>, Real>;
  using Sweeps = FrontSweeps<Real, SingleProducts<Real, is_complex>>;
  using Value = typename Sweeps::Value;
  using Matrix = Panels<Real, is_complex>;

 public:
  Multifrontal(std::shared_ptr<const FrontTree> tree,
               const std::vector<std::complex<double>>& values)
      : tree_(std::move(tree)) {
    const std::vector<Index> offsets = lay_out();
    const auto on_host = Kokkos::create_mirror_view(factors_);
    const FlushToZero flush;  // The factors of a damped problem decay far from the diagonal.
    Workspace space(*tree_);
    for (int f = 0; f < static_cast<int>(tree_->fronts.size()); ++f) {
      assemble(f, values, space);
      if (tree_->is_shared(f)) add_up(tree_->fronts[f].size(), space.front(f));
      eliminate(f, space, on_host.data() + offsets[2 * f], on_host.data() + offsets[2 * f + 1]);
    }
    Kokkos::deep_copy(factors_, on_host);
  }

  void solve(const Array<Complex>& values) const override {
    const FrontTree& tree = *tree_;
    const FlushToZero flush;
    to_elimination_order(tree.device.unknowns, values, solution());
    sweep_tree<Sweeps>(reinterpret_cast<Value*>(tree.device.work.data()), solution());
    from_elimination_order(tree.device.unknowns, solution(), values);
  }

  void solve_block(const AnyRightSides& any) const override {
    using Block = FrontSweeps<Real, BlockProducts<Real, is_complex>>;
    using Row = typename Block::Value;
    const FrontTree::OnDevice& device = tree_->device;
    const FlushToZero flush;
    const Array<Row> work =
        uninitialised<Row>("block work", static_cast<Index>(device.work.size()));
    const Array<Row> rows =
        uninitialised<Row>("block solution", static_cast<Index>(device.unknowns.size()));
    std::visit(
        [&](auto sides) {
          for (; sides.count > 0; sides.count -= Row::sides, sides.data += 2 * Row::sides) {
            gather_block(device.unknowns, sides, rows.data());
            sweep_tree<Block>(work.data(), rows.data());
            scatter_block(device.unknowns, rows.data(), sides);
          }
        },
        any);
  }

 private:
  /// A front stays where it is until its parent has taken its update.
  struct Workspace {
    explicit Workspace(const FrontTree& tree) {
      std::vector<Index> sizes;
      sizes.reserve(tree.fronts.size());
      for (const Front& front : tree.fronts)
        sizes.push_back(Index{front.size()} * padded_rows(front.size()));
      starts = tree.stack_up(sizes, true);
      stacks = decltype(stacks)(Kokkos::view_alloc(Kokkos::WithoutInitializing, "fronts"),
                                Matrix::parts * starts.back());
    }

    [[nodiscard]] T* front(int f) const { return reinterpret_cast<T*>(stacks.data()) + starts[f]; }

    std::vector<Index> starts;
    Kokkos::View<Real*, Kokkos::HostSpace> stacks;
    std::vector<T> scratch;
  };

  [[nodiscard]] Value* solution() const {
    return reinterpret_cast<Value*>(tree_->device.solution.data());
  }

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

  void assemble(int f, const std::vector<std::complex<double>>& values,
                const Workspace& space) const {
    const FrontTree& tree = *tree_;
    const Front& front = tree.fronts[f];
    const Index stride = padded_rows(front.size());
    T* const a = space.front(f);
    std::fill_n(reinterpret_cast<Real*>(a), Matrix::parts * stride * front.size(), Real());
    for (int k = tree.first_entry[f]; k < tree.first_entry[f + 1]; ++k) {
      const auto [source, place] = tree.entries[k];
      if constexpr (is_complex) {
        a[place] += T(values[source]);
      } else {
        a[place] += T(values[source].real());
      }
    }
    for (int c = 0; c < front.children; ++c) {
      const int number = tree.children[front.first_child + c];
      const Front child = tree.fronts[number];
      const Index child_stride = padded_rows(child.size());
      const int* const places = tree.places.data() + child.first_border;
      const T* from = space.front(number) + child.pivots * (child_stride + 1);
      for (int j = 0; j < child.borders; ++j, from += child_stride) {
        T* const to = a + places[j] * stride;
        for (int i = 0; i < child.borders; ++i) to[places[i]] += from[i];
      }
    }
  }

  void eliminate(int f, Workspace& space, Real* lower, Real* upper) const {
    const Front& front = tree_->fronts[f];
    const int p = front.pivots, m = front.size(), stride = padded_rows(m);
    T* const a = space.front(f);
    sweep(m, p, a, space.scratch);
    pack(a, m, p, stride, lower);
    pack(a + Index{p} * stride, p, m - p, stride, upper);
  }

  // The padding takes whatever follows in each column, since its products are never used.
  static void pack(const T* matrix, int rows, int columns, Index stride, Real* panels) {
    const int length = Matrix::length(rows);
    for (int first = 0; first < length; first += Matrix::width) {
      const int numbers = std::min(Matrix::width, length - first);
      for (int j = 0; j < columns; ++j) {
        const Real* const from = reinterpret_cast<const Real*>(matrix + j * stride) + first;
        for (int i = 0; i < Matrix::width && i < numbers;
             i += Matrix::granule, panels += Matrix::granule)
          std::memcpy(panels, from + i, Matrix::granule * sizeof(Real));
      }
    }
  }

  void add_up(int size, T* front) const {
    MPI_Allreduce(MPI_IN_PLACE, front, size * padded_rows(size) * Matrix::parts,
                  std::is_same_v<Real, float> ? MPI_FLOAT : MPI_DOUBLE, MPI_SUM,
                  tree_->comm().raw());
  }

  template <class Kernel>
  void sweep_tree(typename Kernel::Value* work, typename Kernel::Value* values) const {
    const FrontTree& tree = *tree_;
    const int batches = static_cast<int>(tree.batch_starts.size()) - 1;
    for (int b = 0; b < batches; ++b) run_batch<Kernel, typename Kernel::Up>(b, work, values);
    // Each rank has solved the last front for its own share of the right-hand side.
    if (tree.comm().size() > 1) {
      constexpr Index entry_bytes = sizeof(typename Kernel::Value), real_bytes = sizeof(Real);
      const Front& last = tree.fronts.back();
      sum_in_double(tree.comm(), reinterpret_cast<Real*>(values + last.first),
                    last.pivots * entry_bytes / real_bytes);
    }
    for (int b = batches - 1; b >= 0; --b)
      run_batch<Kernel, typename Kernel::Down>(b, work, values);
  }

  template <class Kernel, class Tag>
  void run_batch(int batch, typename Kernel::Value* work, typename Kernel::Value* values) const {
    const FrontTree::OnDevice& device = tree_->device;
    const int first = tree_->batch_starts[batch];
    const int count = tree_->batch_starts[batch + 1] - first;
    if (count == 0) return;
    const Kernel sweeps{device.fronts.data(),
                        device.children.data(),
                        device.borders.data(),
                        device.places.data(),
                        device.schedule.data() + first,
                        offsets_.data(),
                        factors_.data(),
                        work,
                        values};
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
