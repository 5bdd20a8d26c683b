#include <ampotis/core/detail/conjugate_residuals.hpp>
#include <ampotis/core/detail/vectors.hpp>

namespace ampotis::detail {

LinearResult ConjugateResiduals::solve(const Search& search, const ConstValues& b, const Values& x,
                                       double norm, double goal, int most_iterations) {
  if (residual_.size() != b.size()) residual_ = Values("Krylov residual", b.size());
  Kokkos::deep_copy(residual_, b);
  Kokkos::deep_copy(x, 0.0);
  LinearResult result{false, 0, norm, norm};
  while (result.residual > goal && result.iterations < most_iterations) {
    const int length = std::min(restart_, most_iterations - result.iterations);
    if (!run_cycle(search, x, goal, length, result)) break;
  }
  result.converged = result.residual <= goal;
  return result;
}

// Only the images are made orthogonal. `triangle` tells how, so the directions follow at the end.
bool ConjugateResiduals::run_cycle(const Search& search, const Values& x, double goal,
                                   int most_iterations, LinearResult& result) {
  const auto size = static_cast<Index>(x.size());
  const auto dot = [size](auto& a, auto& b) { return local_dot(size, a.data(), b.data()); };
  std::vector<std::vector<double>> triangle;
  std::vector<double> weights;
  bool is_sound = true;
  for (int k = 0; k < most_iterations && result.residual > goal; ++k) {
    if (k == static_cast<int>(images_.size())) {
      directions_.push_back(zeros<double>("Krylov direction", size + halo_));
      images_.push_back(zeros<double>("Krylov image", size));
    }
    const Values& image = images_[k];
    search(residual_, directions_[k], image);
    std::vector<double> column(k);
    for (int j = 0; j < k; ++j) column[j] = dot(images_[j], image);
    if (k > 0) comm_.sum_in_place(column);
    for (int j = 0; j < k; ++j) column[j] /= triangle[j].back();
    for (int j = 0; j < k; ++j) combine(image, 1, image, -column[j], images_[j]);
    double dots[3] = {dot(image, image), dot(image, residual_), dot(residual_, residual_)};
    comm_.sum_in_place(dots, 3);
    is_sound = std::isnormal(dots[0]);
    if (!is_sound) break;
    column.push_back(dots[0]);
    triangle.push_back(std::move(column));
    weights.push_back(dots[1] / dots[0]);
    combine(residual_, 1, residual_, -weights[k], image);
    // Pythagoras saves a sum over the ranks, unless nearly all has cancelled.
    const double left = dots[2] - weights[k] * dots[1];
    result.residual = left < 1e-12 * dots[2] ? norm(comm_, residual_) : std::sqrt(left);
    ++result.iterations;
  }
  for (int k = static_cast<int>(weights.size()) - 1; k >= 0; --k) {
    combine(x, 1, x, weights[k], directions_[k]);
    for (int j = 0; j < k; ++j) weights[j] -= triangle[k][j] * weights[k];
  }
  return is_sound;
}

}  // namespace ampotis::detail
