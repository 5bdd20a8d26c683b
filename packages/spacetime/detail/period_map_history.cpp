#include <Teuchos_LAPACK.hpp>
#include <ampotis/spacetime/detail/basis_kernels.hpp>
#include <ampotis/spacetime/detail/period_map_history.hpp>
#include <numeric>

namespace ampotis::detail {
namespace {

double length_of(const double* values, std::size_t count) {
  return std::sqrt(std::inner_product(values, values + count, values, 0.0));
}

void rotate_pair(const Values& a, const Values& b, double cosine, double sine) {
  for_each(
      "history: rotate", static_cast<Index>(a.size()), KOKKOS_LAMBDA(Index i) {
        const double first = a(i), second = b(i);
        a(i) = cosine * first + sine * second;
        b(i) = cosine * second - sine * first;
      });
}

/// Leaves the solution at the front of `right`, and returns the residual's norm. The matrix is
/// stored by columns, and must have full rank.
double solve_least_squares(std::vector<double>& matrix, std::vector<double>& right, int columns) {
  const auto rows = static_cast<int>(right.size());
  std::vector<double> work(64 * right.size());
  int info = 0;
  Teuchos::LAPACK<int, double>().GELS('N', rows, columns, 1, matrix.data(), rows, right.data(),
                                      rows, work.data(), static_cast<int>(work.size()), &info);
  if (info != 0) std::fill_n(right.begin(), columns, 0.0);
  return length_of(right.data() + columns, rows - columns);
}

}  // namespace

void PeriodMapHistory::clear() {
  images_.clear();
  basis_.clear();
  columns_.clear();
}

double PeriodMapHistory::add(const ConstValues& x, const ConstValues& image) {
  if (size() == capacity_) forget_oldest();
  const auto count = static_cast<Index>(x.size());
  const Values residual = uninitialised<double>("history: basis", count);
  combine(residual, 1, image, -1, x);
  columns_.push_back(orthogonalise(residual));
  basis_.push_back(residual);
  images_.push_back(uninitialised<double>("history: image", count));
  Kokkos::deep_copy(images_.back(), image);
  return residual_norm(size() - 1);
}

// Classical Gram-Schmidt twice: as stable as Householder's method, with two reductions.
PeriodMapHistory::Column PeriodMapHistory::orthogonalise(const Values& residual) const {
  const auto count = static_cast<Index>(residual.size());
  std::vector<const double*> terms{residual.data()};
  for (const Values& vector : basis_) terms.push_back(vector.data());
  Column column(basis_.size(), 0.0);
  for (int pass = 0; pass < 2 && !basis_.empty(); ++pass) {
    std::vector<double> dots(basis_.size(), 0.0), factors{1};
    dot_columns(&terms[1], static_cast<int>(dots.size()), residual.data(), count, dots.data());
    comm_.sum_in_place(dots);
    for (std::size_t k = 0; k < dots.size(); ++k) {
      column[k] += dots[k];
      factors.push_back(-dots[k]);
    }
    sum_columns(terms, factors, residual.data(), count);
  }
  const double rest = norm(comm_, residual);
  const bool is_new = std::isnormal(rest) && rest > 1e-13 * length_of(column.data(), column.size());
  combine(residual, is_new ? 1 / rest : 0, residual, 0, residual);
  column.push_back(is_new ? rest : 0);
  return column;
}

// Givens rotations make the remaining columns triangular again, which frees the last basis vector.
void PeriodMapHistory::forget_oldest() {
  images_.pop_front();
  columns_.pop_front();
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    if (const double below = columns_[k][k + 1]; below != 0) {
      const double length = std::hypot(columns_[k][k], below);
      const double cosine = columns_[k][k] / length, sine = below / length;
      for (std::size_t j = k; j < columns_.size(); ++j) {
        const double first = columns_[j][k], second = columns_[j][k + 1];
        columns_[j][k] = cosine * first + sine * second;
        columns_[j][k + 1] = cosine * second - sine * first;
      }
      rotate_pair(basis_[k], basis_[k + 1], cosine, sine);
    }
    columns_[k].pop_back();
  }
  basis_.pop_back();
}

double PeriodMapHistory::residual_norm(int point) const {
  return length_of(columns_[point].data(), columns_[point].size());
}

int PeriodMapHistory::best() const {
  int found = 0;
  for (int point = 1; point < size(); ++point) {
    if (residual_norm(point) <= residual_norm(found)) found = point;
  }
  return found;
}

double PeriodMapHistory::extrapolate(int base, Doubt doubt, const Values& next) const {
  // Unknown j is the weight of point j. Its column is the difference of its residual from the
  // base's, above a row of its own that holds the doubt.
  const std::size_t points = images_.size(), rows = 2 * points;
  std::vector<double> right(rows, 0.0), matrix;
  std::transform(columns_[base].begin(), columns_[base].end(), right.begin(), std::negate<>());
  for (std::size_t j = 0; j < points; ++j) {
    matrix.insert(matrix.end(), right.begin(), right.end());
    double* const column = &matrix[j * rows];
    std::transform(columns_[j].begin(), columns_[j].end(), column, column, std::plus<>());
    const double distance = length_of(column, points);
    column[points + j] = doubt.noise + doubt.curvature * distance * distance;
  }
  const double expected = solve_least_squares(matrix, right, static_cast<int>(points));

  std::vector<double> weights(right.begin(), right.begin() + size());
  weights[base] += 1 - std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<const double*> images;
  for (const Values& image : images_) images.push_back(image.data());
  sum_columns(images, weights, next.data(), static_cast<Index>(next.size()));
  return expected;
}

}  // namespace ampotis::detail
