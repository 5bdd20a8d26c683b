#include <ampotis/models/shallow_water/all_at_once/wave_solver.hpp>
#include <ampotis/spacetime/detail/modes/mode_matrix.hpp>
#include <numeric>

namespace ampotis::detail::shallow_water {

/// The Jacobian in blocks, with cells and faces numbered apart.
struct WaveSolvers::Shared {
  Shared(Seam of_cells, Seam of_faces)
      : cell_seam(std::move(of_cells)), face_seam(std::move(of_faces)) {}

  struct OnDevice {
    Array<int> cells, faces;  ///< Their numbers among all unknowns.
    ModeRows divergence, gradient, face_neighbours;
    Values viscous_factor;  ///< Turns the weighted divergence of a flux into a level.
    Array<Complex> velocity, previous, potential;
  } device;

  Seam cell_seam, face_seam;
  std::vector<int> cells, faces;
  std::vector<double> face_mass, face_friction;  ///< With the seam's.
  const AveragedJacobian* averaged = nullptr;
  /// Divergence times gradient, an entry for each face in between; then one for the diagonal.
  SparseMatrix helmholtz;
  std::vector<int> face_between;
  double viscous_rate = 0;
  double wave_rate_squared = 0;
  std::shared_ptr<const FrontTree> tree;
};

namespace {

using WaveBlocks = WaveSolvers::Shared::OnDevice;

/// The reciprocals of each face's diagonal, with friction alone and in full.
struct FaceInverses {
  Array<Complex> frictional, full;
};

void guess_velocity(const WaveBlocks& d, const FaceInverses& inverse,
                    const Array<Complex>& values) {
  for_each(
      "wave solver: guess", static_cast<Index>(d.faces.size()), KOKKOS_LAMBDA(Index f) {
        d.previous(f) = d.velocity(f) = inverse.frictional(f) * values(d.faces(f));
      });
}

void sweep_velocity(const Array<Complex>& from, const Array<Complex>& older_then_newer,
                    const WaveBlocks& d, const FaceInverses& inverse, Complex weight,
                    const Array<Complex>& values) {
  for_each(
      "wave solver: sweep", static_cast<Index>(d.faces.size()), KOKKOS_LAMBDA(Index f) {
        const Complex jacobi =
            inverse.full(f) * (values(d.faces(f)) - d.face_neighbours.times(f, from.data()));
        older_then_newer(f) += weight * (jacobi - older_then_newer(f));
      });
}

void find_mass_defect(const WaveBlocks& d, const Array<Complex>& values) {
  for_each(
      "wave solver: defect", static_cast<Index>(d.cells.size()), KOKKOS_LAMBDA(Index c) {
        d.potential(c) = values(d.cells(c)) - d.divergence.times(c, d.velocity.data());
      });
}

void correct_velocity(const WaveBlocks& d, const FaceInverses& inverse,
                      const Array<Complex>& values) {
  const Array<Complex> correction = d.previous;
  for_each(
      "wave solver: velocity", static_cast<Index>(d.faces.size()), KOKKOS_LAMBDA(Index f) {
        correction(f) = -inverse.frictional(f) * d.gradient.times(f, d.potential.data());
        values(d.faces(f)) = d.velocity(f) + correction(f);
      });
}

void correct_level(const WaveBlocks& d, const Array<Complex>& values) {
  const Array<Complex> correction = d.previous;
  for_each(
      "wave solver: level", static_cast<Index>(d.cells.size()), KOKKOS_LAMBDA(Index c) {
        values(d.cells(c)) =
            d.potential(c) + d.viscous_factor(c) * d.divergence.times(c, correction.data());
      });
}

// Chebyshev's weights for Jacobi sweeps on shift + viscosity. The guess overshoots the shortest
// eddies by the viscous number, so there are enough to bring that well below one.
std::vector<Complex> chebyshev_weights(std::complex<double> shift, double viscous_rate) {
  const std::complex<double> radius = viscous_rate / (shift + viscous_rate);
  const double gain = std::abs(radius / (1.0 + std::sqrt(1.0 - radius * radius)));
  std::vector<Complex> weights;
  std::complex<double> weight = 2;
  for (double error = 4 * viscous_rate / std::abs(shift); error > 0.1; error *= gain) {
    if (!weights.empty()) weight = 1.0 / (1.0 - radius * radius * weight / 4.0);
    weights.emplace_back(weights.empty() ? 1 : weight);
  }
  return weights;
}

class WaveSolver final : public ModeSolver {
 public:
  WaveSolver(const WaveSolvers::Shared& shared, std::complex<double> shift)
      : shared_(shared), weights_(chebyshev_weights(shift, shared.viscous_rate)) {
    const AveragedJacobian& a = *shared.averaged;
    std::vector<Complex> frictional, full;
    for (std::size_t f = 0; f < shared.face_mass.size(); ++f)
      frictional.push_back(1.0 / Complex(shift * shared.face_mass[f] + shared.face_friction[f]));
    for (const int face : shared.faces) {
      full.push_back(1.0 / Complex(shift * a.mass[face] + a.matrix.values[a.matrix.starts[face]]));
    }
    inverse_ = {to_device("frictional inverses", frictional), to_device("full inverses", full)};
    const SparseMatrix& helmholtz = shared.helmholtz;
    std::vector<std::complex<double>> values(helmholtz.values.size());
    for (int c = 0; c < helmholtz.rows(); ++c) {
      const Complex factor = -(1.0 + shift * a.viscous_time[shared.cells[c]]);
      const int diagonal = helmholtz.starts[c + 1] - 1;
      for (int k = helmholtz.starts[c]; k < diagonal; ++k)
        values[k] = factor * helmholtz.values[k] * frictional[shared.face_between[k]];
      values[diagonal] = shift * helmholtz.values[diagonal];
    }
    // Rounding in the level returns multiplied by the square of the cells in a wavelength.
    const bool well_conditioned = shared.wave_rate_squared < 3e3 * std::norm(shift);
    factors_ = factorise(shared.tree, std::move(values),
                         well_conditioned ? Precision::single : Precision::full);
  }

  int solve(const Array<Complex>& values) override {
    WaveBlocks d = shared_.device;
    guess_velocity(d, inverse_, values);
    for (const Complex weight : weights_) {
      shared_.face_seam.fill(d.velocity);
      sweep_velocity(d.velocity, d.previous, d, inverse_, weight, values);
      std::swap(d.velocity, d.previous);
    }
    shared_.face_seam.fill(d.velocity);
    find_mass_defect(d, values);
    factors_->solve(d.potential);
    shared_.cell_seam.fill(d.potential);
    correct_velocity(d, inverse_, values);
    shared_.face_seam.fill(d.previous);
    correct_level(d, values);
    return 1;
  }

  [[nodiscard]] std::string method() const override { return "Helmholtz factors"; }

 private:
  const WaveSolvers::Shared& shared_;
  std::vector<Complex> weights_;
  FaceInverses inverse_;
  std::unique_ptr<SparseLu> factors_;
};

// The off-diagonal entries in the given rows and in the columns that are `kept`.
SparseMatrix extract_block(const SparseMatrix& matrix, const std::vector<int>& rows,
                           const std::vector<bool>& kept, const std::vector<int>& renumbered) {
  SparseMatrix block;
  for (const int row : rows) {
    for (int k = matrix.starts[row] + 1; k < matrix.starts[row + 1]; ++k) {
      if (kept[matrix.columns[k]]) block.add(renumbered[matrix.columns[k]], matrix.values[k]);
    }
    block.end_row();
  }
  return block;
}

/// One of the two entries in each face's row of the gradient, also for the seam's faces. Cells are
/// numbered over all ranks, and a face with no cell on this side has the value 0.
struct GradientSide {
  std::vector<double> cell, value;
};

GradientSide gradient_side(int side, const SparseMatrix& gradient,
                           const std::vector<double>& numbers, const Seam& face_seam) {
  std::vector<double> cell(gradient.rows(), 0.0), value(gradient.rows(), 0.0);
  for (int face = 0; face < gradient.rows(); ++face) {
    const int k = gradient.starts[face] + side;
    if (k >= gradient.starts[face + 1]) continue;
    cell[face] = numbers[gradient.columns[k]];
    value[face] = gradient.values[k];
  }
  return {face_seam.extend(std::move(cell)), face_seam.extend(std::move(value))};
}

void multiply_blocks(const SparseMatrix& divergence, const SparseMatrix& gradient,
                     WaveSolvers::Shared& shared) {
  const Communicator& group = shared.cell_seam.group();
  std::vector<double> numbers(divergence.rows());
  std::iota(numbers.begin(), numbers.end(), count_before(divergence.rows(), group));
  numbers = shared.cell_seam.extend(std::move(numbers));
  const std::array<GradientSide, 2> sides{gradient_side(0, gradient, numbers, shared.face_seam),
                                          gradient_side(1, gradient, numbers, shared.face_seam)};
  for (int c = 0; c < divergence.rows(); ++c) {
    const double mass = shared.averaged->mass[shared.cells[c]];
    double rate_squared = 0;
    for (int k = divergence.starts[c]; k < divergence.starts[c + 1]; ++k) {
      const int face = divergence.columns[k];
      for (const GradientSide& side : sides) {
        if (side.value[face] == 0) continue;
        shared.helmholtz.add(static_cast<int>(side.cell[face]),
                             divergence.values[k] * side.value[face]);
        shared.face_between.push_back(face);
        rate_squared += std::abs(shared.helmholtz.values.back()) / (mass * shared.face_mass[face]);
      }
    }
    shared.helmholtz.add(static_cast<int>(numbers[c]), mass);
    shared.face_between.push_back(-1);
    shared.helmholtz.end_row();
    shared.wave_rate_squared = std::max(shared.wave_rate_squared, rate_squared);
  }
  shared.wave_rate_squared = group.max(shared.wave_rate_squared);
}

std::vector<bool> find_cells(const AveragedJacobian& averaged, const Seam& seam) {
  std::vector<double> flags(seam.own());
  for (int row = 0; row < seam.own(); ++row) flags[row] = averaged.is_cell(row) ? 1 : 0;
  flags = seam.extend(std::move(flags));
  return {flags.begin(), flags.end()};
}

std::vector<double> pick(const std::vector<double>& values, const std::vector<int>& rows) {
  std::vector<double> picked(rows.size());
  std::transform(rows.begin(), rows.end(), picked.begin(), [&](int row) { return values[row]; });
  return picked;
}

}  // namespace

double viscous_rate(const AveragedJacobian& a) {
  double rate = 0;
  for (int row = 0; row < a.matrix.rows(); ++row) {
    if (!a.is_cell(row))
      rate =
          std::max(rate, (a.matrix.values[a.matrix.starts[row]] - a.friction[row]) / a.mass[row]);
  }
  return rate;
}

WaveSolvers::WaveSolvers(const AveragedJacobian& averaged, const Seam& seam, double viscous_rate) {
  const std::vector<bool> is_cell = find_cells(averaged, seam);
  std::vector<bool> is_face = is_cell;
  is_face.flip();
  shared_ = std::make_unique<Shared>(seam.select(is_cell), seam.select(is_face));
  Shared& s = *shared_;
  s.averaged = &averaged;
  s.viscous_rate = viscous_rate;
  std::vector<int> renumbered(seam.with_seam());
  std::vector<double> viscous_factor;
  for (int row = 0, cells = 0, faces = 0; row < seam.with_seam(); ++row) {
    renumbered[row] = is_cell[row] ? cells++ : faces++;
    if (row >= seam.own()) continue;
    (is_cell[row] ? s.cells : s.faces).push_back(row);
    if (is_cell[row]) viscous_factor.push_back(averaged.viscous_time[row] / averaged.mass[row]);
  }
  s.face_mass = s.face_seam.extend(pick(averaged.mass, s.faces));
  s.face_friction = s.face_seam.extend(pick(averaged.friction, s.faces));
  const SparseMatrix divergence = extract_block(averaged.matrix, s.cells, is_face, renumbered);
  const SparseMatrix gradient = extract_block(averaged.matrix, s.faces, is_cell, renumbered);
  multiply_blocks(divergence, gradient, s);
  const Seam helmholtz_seam(s.helmholtz, seam.group());
  RowHints hints;
  for (const int cell : s.cells) hints.diagonals.push_back(averaged.diagonals(cell));
  s.tree = std::make_shared<FrontTree>(s.helmholtz, helmholtz_seam, hints);
  s.device = {to_device("cells", s.cells),
              to_device("faces", s.faces),
              ModeRows(divergence),
              ModeRows(gradient),
              ModeRows(extract_block(averaged.matrix, s.faces, is_face, renumbered)),
              to_device("viscous factors", viscous_factor),
              zeros<Complex>("velocity", s.face_seam.with_seam()),
              zeros<Complex>("previous velocity", s.face_seam.with_seam()),
              zeros<Complex>("potential", s.cell_seam.with_seam())};
}

WaveSolvers::~WaveSolvers() = default;

std::unique_ptr<ModeSolver> WaveSolvers::make(std::complex<double> shift) const {
  return std::make_unique<WaveSolver>(*shared_, shift);
}

}  // namespace ampotis::detail::shallow_water
