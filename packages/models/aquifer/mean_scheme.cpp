#include <ampotis/complementarity/detail/piecewise_linear/solver.hpp>
#include <ampotis/models/aquifer/scheme.hpp>

namespace ampotis::detail::aquifer {
namespace {

KOKKOS_INLINE_FUNCTION double mean_thickness(double here, double there) {
  const double mean = (here + there) / 2;
  return mean > thinnest_film ? mean : 0;
}

/// Fills T, the leak to the level faces and those faces' conductances over the step. Returns the
/// number of this rank's cells with an open face.
double assemble_lagged(const Ground& ground, const ConstValues& depth, double dt,
                       const ConstValues& lagged, const DeviceRows<double>& matrix,
                       const Values& leak, const Values& conductance) {
  const DeviceRows<const double> faces = read_rows(*ground.faces);
  const Array<int> offsets = ground.level_offsets;
  const ConstValues edge = ground.level_conductance;
  return local_sum(
      "assemble lagged faces", faces.rows, KOKKOS_LAMBDA(Index i, double& conducting) {
        double total = 0;
        for (int f = offsets(i); f < offsets(i + 1); ++f) {
          conductance(f) = dt * edge(f) * mean_thickness(lagged(i), depth(f));
          total += conductance(f);
        }
        leak(i) = total;
        for (std::size_t k = faces.offsets(i); k < faces.offsets(i + 1); ++k) {
          matrix.values(k) =
              -dt * faces.values(k) * mean_thickness(lagged(i), lagged(faces.columns(k)));
          total -= matrix.values(k);
        }
        conducting += total > 0 ? 1 : 0;
      });
}

/// Fills b, and returns this rank's sum of the magnitudes in it.
double assemble_supply(const Ground& ground, const Forcing& forcing, double dt,
                       const ConstValues& old, const ConstValues& conductance, const Values& b) {
  const Array<int> offsets = ground.level_offsets;
  const ConstValues porosity = ground.porosity, spread = forcing.spread, wells = forcing.wells;
  const ConstValues depth = forcing.level_depth;
  return local_sum(
      "assemble supply", ground.mesh.size(), KOKKOS_LAMBDA(Index i, double& magnitudes) {
        b(i) = porosity(i) * old(i) + dt * (spread(i) + wells(i));
        for (int f = offsets(i); f < offsets(i + 1); ++f) b(i) += conductance(f) * depth(f);
        magnitudes += porosity(i) * old(i) + dt * (fabs(spread(i)) + fabs(wells(i)));
      });
}

/// Where a closed pool must give more than it holds, cuts its sinks in proportion until it can:
/// first those that are spread, then the wells.
void ration_pools(const piecewise_linear::Balances& balances, const Forcing& forcing, double dt,
                  const Communicator& comm, const Values& b, const Values& shortfall) {
  const auto count = static_cast<Index>(b.size());
  const Array<bool> closed = balances.closed;
  Kokkos::deep_copy(shortfall, b);
  balances.pools.sum(shortfall);
  const double overdrawn = local_sum(
      "pool deficits", count, KOKKOS_LAMBDA(Index i, double& sum) {
        shortfall(i) = closed(i) ? fmax(0.0, -shortfall(i)) : 0;
        sum += shortfall(i);
      });
  if (!comm.any(overdrawn > 0)) return;

  const ConstValues spread = forcing.spread, wells = forcing.wells;
  const Values losses = uninitialised<double>("pool losses", count);
  const Values pumping = uninitialised<double>("pool pumping", count);
  for_each(
      "list sinks", count, KOKKOS_LAMBDA(Index i) {
        losses(i) = dt * fmax(0.0, -spread(i));
        pumping(i) = dt * fmax(0.0, -wells(i));
      });
  balances.pools.sum(losses);
  balances.pools.sum(pumping);
  for_each(
      "ration sinks", count, KOKKOS_LAMBDA(Index i) {
        const double deficit = shortfall(i);
        double cut = 0;
        if (spread(i) < 0) cut -= dt * spread(i) * fmin(1.0, deficit / losses(i));
        if (wells(i) < 0) cut -= dt * wells(i) * fmax(0.0, deficit - losses(i)) / pumping(i);
        shortfall(i) = cut;
        b(i) += cut;
      });
}

/// Turns the level faces' conductances into their inflows, and x into a thickness.
void finish_lagged(const Ground& ground, const ConstValues& depth, const Values& level_faces,
                   const Values& x) {
  const Array<int> offsets = ground.level_offsets;
  for_each(
      "finish lagged step", ground.mesh.size(), KOKKOS_LAMBDA(Index i) {
        for (int f = offsets(i); f < offsets(i + 1); ++f) level_faces(f) *= depth(f) - x(i);
        x(i) = fmax(0.0, x(i));
      });
}

class MeanScheme final : public Scheme {
 public:
  explicit MeanScheme(const Ground& ground)
      : ground_(ground),
        matrix_(copy_values(*ground.faces)),
        import_(matrix_),
        leak_(zeros<double>("leak", ground.mesh.size())),
        shortfall_(zeros<double>("shortfall", ground.mesh.size())),
        level_faces_(zeros<double>("level faces", static_cast<Index>(ground.level_faces.size()))),
        b_(make_vector(ground.mesh.map())),
        solver_({matrix_, leak_, ground.porosity, ground.bed}, ground.options.solver) {}

  SchemeResult solve(const Forcing& forcing, double dt, const Vector& old, Vector& next) override {
    const Communicator& comm = ground_.mesh.comm();
    const double unknowns =
        comm.sum(assemble_lagged(ground_, forcing.level_depth, dt * forcing.flow_share,
                                 import_(next), write_rows(*matrix_), leak_, level_faces_));
    const double magnitudes = comm.sum(
        assemble_supply(ground_, forcing, dt, read_values(old), level_faces_, write_values(*b_)));
    solver_.find_pools();
    ration_pools(solver_.balances(), forcing, dt, comm, write_values(*b_), shortfall_);
    const PiecewiseLinearReport report = solver_.solve(*b_, next, magnitudes);
    finish_lagged(ground_, forcing.level_depth, level_faces_, write_values(next));
    return {report, false, static_cast<long long>(unknowns), shortfall_, level_faces_};
  }

 private:
  const Ground& ground_;
  Teuchos::RCP<Matrix> matrix_;
  ColumnImport import_;
  Values leak_, shortfall_, level_faces_;
  Teuchos::RCP<Vector> b_;
  piecewise_linear::Solver solver_;
};

}  // namespace

std::unique_ptr<Scheme> make_mean_scheme(const Ground& ground) {
  return std::make_unique<MeanScheme>(ground);
}

}  // namespace ampotis::detail::aquifer
