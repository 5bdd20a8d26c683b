#include <gtest/gtest.h>

#include <ampotis/core/detail/lattice.hpp>
#include <ampotis/core/detail/sparse_lu/sparse_lu.hpp>
#include <random>

namespace ampotis::detail::sparse_lu_test {

struct GridMatrix : SparseMatrix {
  std::vector<Diagonals> diagonals;
};

// A nonsymmetric five-point matrix on a grid with random holes, which cut it into pieces. If it
// `wraps`, each row's end is joined to the next one's start.
GridMatrix random_matrix(int side, double holes, bool wraps, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(0, 1);
  std::vector<int> number(static_cast<std::size_t>(side) * side, -1);
  int count = 0;
  for (int& cell : number) cell = uniform(random) < holes ? -1 : count++;
  GridMatrix matrix;
  for (int k = 0; k < side * side; ++k) {
    if (number[k] < 0) continue;
    matrix.add(number[k], 4);
    matrix.diagonals.push_back({k % side + k / side, k % side - k / side});
    for (const int other : {k - 1, k + 1, k - side, k + side}) {
      const bool crosses_edge = other / side != k / side && other % side != k % side;
      if (other >= 0 && other < side * side && number[other] >= 0 && (wraps || !crosses_edge))
        matrix.add(number[other], -uniform(random));
    }
    matrix.end_row();
  }
  return matrix;
}

// Each rank takes some of the rows; with few rows, some take none.
double residual(const GridMatrix& whole, std::complex<double> shift, Precision precision,
                Schedule schedule) {
  const Communicator comm(MPI_COMM_WORLD);
  SparseMatrix matrix;
  RowHints hints;
  std::vector<Complex> b;
  for (int row = share_begin(whole.rows(), comm.size(), comm.rank());
       row < share_begin(whole.rows(), comm.size(), comm.rank() + 1); ++row) {
    for (int k = whole.starts[row]; k < whole.starts[row + 1]; ++k)
      matrix.add(whole.columns[k], whole.values[k]);
    matrix.end_row();
    if (!whole.diagonals.empty()) hints.diagonals.push_back(whole.diagonals[row]);
    b.emplace_back(std::sin(row + 1.0), shift.imag() * std::cos(3.0 * row));
  }
  const Seam seam(matrix, comm);
  const auto tree = std::make_shared<FrontTree>(matrix, seam, hints, schedule);
  const std::vector<double> mass(matrix.rows(), 1.0);
  const Array<Complex> x = to_device("x", b);
  factorise(tree, shifted_values(matrix, mass, shift), precision)->solve(x);

  std::vector<std::complex<double>> own;
  for (const Complex value : to_host(x)) own.emplace_back(value);
  const std::vector<std::complex<double>> solution = comm.all_gather(own);
  double squares = 0, size = 0;
  for (int row = 0; row < whole.rows(); ++row) {
    std::complex<double> sum = shift * solution[row];
    for (int k = whole.starts[row]; k < whole.starts[row + 1]; ++k)
      sum += whole.values[k] * solution[whole.columns[k]];
    sum -= std::complex<double>(std::sin(row + 1.0), shift.imag() * std::cos(3.0 * row));
    squares += std::norm(sum);
    size += std::pow(std::sin(row + 1.0), 2);
  }
  return std::sqrt(squares / size);
}

TEST(ParallelSparseLu, SolvesRandomSystemsInTheOrdersOfHostAndDevice) {
  std::mt19937 random(7);
  for (const auto& [side, holes, wraps] : {std::tuple{2, 0.0, false},
                                           {9, 0.1, true},
                                           {40, 0.0, true},
                                           {50, 0.45, true},
                                           {50, 0.45, false},
                                           {70, 0.2, false},
                                           {140, 0.0, false}}) {
    const GridMatrix matrix = random_matrix(side, holes, wraps, random);
    for (const std::complex<double> shift : {std::complex<double>(0.1), {-3, 0.5}}) {
      for (const Schedule schedule : {Schedule::in_order, Schedule::by_height}) {
        EXPECT_LT(residual(matrix, shift, Precision::full, schedule), 1e-12) << side;
        EXPECT_LT(residual(matrix, shift, Precision::single, schedule), 1e-4) << side;
      }
    }
  }
}

// Side k is (k + i) times one real vector, so its solution is that multiple of this one's.
template <class Real>
double block_error(const SparseLu& factors, int rows) {
  constexpr int sides = 11, stride = 2 * sides + 4;
  std::vector<Complex> first(rows);
  std::vector<Real> block(std::size_t{stride} * rows, 7);
  for (int row = 0; row < rows; ++row) {
    first[row] = std::sin(row + 1.0);
    for (int k = 0; k < sides; ++k) {
      block[row * stride + 2 * k] = static_cast<Real>(k * first[row].real());
      block[row * stride + 2 * k + 1] = static_cast<Real>(first[row].real());
    }
  }
  const Array<Complex> alone = to_device("alone", first);
  const Array<Real> together = to_device("together", block);
  factors.solve(alone);
  factors.solve_block(RightSides<Real>{together.data(), stride, sides});
  first = to_host(alone);
  block = to_host(together);
  double error = 0;
  for (int row = 0; row < rows; ++row) {
    for (int k = 0; k < sides + 2; ++k) {
      const Complex found(block[row * stride + 2 * k], block[row * stride + 2 * k + 1]);
      error += Kokkos::abs(found - (k < sides ? Complex(k, 1) * first[row] : Complex(7, 7)));
    }
  }
  return error / rows;
}

TEST(SparseLu, ABlockOfRightSidesIsSolvedLikeEachAlone) {
  std::mt19937 random(7);
  GridMatrix matrix = random_matrix(60, 0.1, false, random);
  const Seam seam(matrix, Communicator(MPI_COMM_SELF));
  for (const Schedule schedule : {Schedule::in_order, Schedule::by_height}) {
    const auto tree = std::make_shared<FrontTree>(matrix, seam, RowHints{}, schedule);
    for (const std::complex<double> shift : {std::complex<double>(0.1), {0.1, 0.5}}) {
      const auto values = shifted_values(matrix, std::vector<double>(matrix.rows(), 1.0), shift);
      EXPECT_LT(block_error<double>(*factorise(tree, values, Precision::full), matrix.rows()),
                1e-11);
      EXPECT_LT(block_error<float>(*factorise(tree, values, Precision::single), matrix.rows()),
                1e-3);
    }
  }
}

TEST(SparseLu, CutsAlongDiagonalsFillInNoMoreThanBreadthFirstLevels) {
  std::mt19937 random(7);
  GridMatrix matrix = random_matrix(100, 0, false, random);
  const Seam seam(matrix, Communicator(MPI_COMM_SELF));
  const auto entries = [&](const RowHints& hints) {
    int count = 0;
    for (const Front& front : FrontTree(matrix, seam, hints).fronts)
      count += front.pivots * (front.pivots + 2 * front.borders);
    return count;
  };
  EXPECT_LT(entries({matrix.diagonals, {}}), entries({}));
}

TEST(SparseLu, PivotsPastAZeroDiagonal) {
  GridMatrix swap;
  for (const int row : {0, 1}) {
    swap.add(row, 0);
    swap.add(1 - row, 2 + row);
    swap.end_row();
  }
  EXPECT_LT(residual(swap, 0, Precision::full, Schedule::in_order), 1e-15);
}

}  // namespace ampotis::detail::sparse_lu_test
