#include <ampotis/models/lubrication/coefficients.hpp>
#include <array>
#include <complex>

namespace ampotis::detail::lubrication {
namespace {

using Impedance = std::complex<double>;
constexpr int along_x = 0, along_y = 1, tilting = 2;
/// K + i w C of one pad, by force and by motion.
using PadImpedance = std::array<std::array<Impedance, 3>, 3>;

void add_column(const std::vector<Thrust>& thrusts, int motion, Impedance factor,
                std::vector<PadImpedance>& pads) {
  pads.resize(thrusts.size());
  for (std::size_t k = 0; k < pads.size(); ++k) {
    pads[k][along_x][motion] += factor * thrusts[k].journal.x;
    pads[k][along_y][motion] += factor * thrusts[k].journal.y;
    pads[k][tilting][motion] += factor * thrusts[k].tilt;
  }
}

struct Impedances {
  std::vector<PadImpedance> pads;
  double delayed = 0;  ///< The size of that part of the journal's stiffness.
};

/// No pad's film feels another's, so one solve serves for all their tilts.
std::optional<Impedances> find_impedances(LinearisedFilm& film, double frequency) {
  const Mesh& mesh = film.mesh();
  std::vector<Pose> motions{{{1, 0}}, {{0, 1}}};
  if (!mesh.pads.empty()) motions.push_back({{}, std::vector<double>(mesh.pads.size(), 1.0)});
  Impedances found;
  for (int motion = 0; motion < static_cast<int>(motions.size()); ++motion) {
    const std::optional<Pair> displacement = film.displaced(motions[motion]);
    if (!displacement) return std::nullopt;
    add_column(thrusts_of(mesh, displacement->p), motion, 1, found.pads);
    if (frequency == 0) continue;
    const std::optional<Pair> squeeze = film.squeezed(motions[motion]);
    if (!squeeze) return std::nullopt;
    add_column(thrusts_of(mesh, squeeze->p), motion, {0, frequency}, found.pads);
    if (motion == tilting) continue;
    const std::optional<Pair> late = film.delayed(motions[motion], *displacement);
    if (!late) return std::nullopt;
    found.delayed = std::hypot(found.delayed, magnitude(journal_force(mesh, late->p)));
  }
  return found;
}

/// Eliminates each pad's tilt, and sums over the pads. The `damping` is that times the frequency.
Coefficients reduced(const std::vector<PadImpedance>& pads, double inertial_stiffness) {
  const auto entry = [&](int force, int motion) {
    Impedance sum;
    for (const PadImpedance& z : pads) {
      sum += z[force][motion];
      if (z[tilting][tilting] == 0.0) continue;  // It cannot tilt, or carries no film.
      sum -= z[force][tilting] * z[tilting][motion] / (z[tilting][tilting] - inertial_stiffness);
    }
    return sum;
  };
  const Impedance xx = entry(along_x, along_x), xy = entry(along_x, along_y);
  const Impedance yx = entry(along_y, along_x), yy = entry(along_y, along_y);
  return {{xx.real(), xy.real(), yx.real(), yy.real()},
          {xx.imag(), xy.imag(), yx.imag(), yy.imag()}};
}

}  // namespace

std::optional<PlaneMatrix> find_stiffness(LinearisedFilm& film) {
  const std::optional<Impedances> found = find_impedances(film, 0);
  if (!found) return std::nullopt;
  const std::vector<PadImpedance>& pads = found->pads;
  if (film.mesh().pads.empty()) return reduced(pads, 0).stiffness;
  // A pad in balance pushes only through its pivot; anything else is the linear solver's error.
  PlaneMatrix sum;
  for (std::size_t k = 0; k < pads.size(); ++k) {
    const Point normal = towards(film.mesh().pads[k].pivot);
    sum = sum.plus_product(dot(normal, reduced({pads[k]}, 0).stiffness.times(normal)) * normal,
                           normal);
  }
  return sum;
}

std::optional<Coefficients> find_coefficients(LinearisedFilm& film, double frequency,
                                              double pad_mass) {
  const double w = film.mesh().pads.empty() ? 1 : frequency;
  const std::optional<Impedances> found = find_impedances(film, w);
  if (!found) return std::nullopt;
  const Coefficients sum = reduced(found->pads, pad_mass * w * w);
  const PlaneMatrix& c = sum.damping;
  return Coefficients{sum.stiffness,
                      {c.xx / w, c.xy / w, c.yx / w, c.yy / w},
                      found->delayed > 0 ? found->delayed / sum.stiffness.size() : 0};
}

// det(K - m w^2 + i w C) = 0, whose imaginary part gives m w^2, and whose real part then gives w.
WhirlThreshold whirl_threshold(const Coefficients& coefficients) {
  const PlaneMatrix &k = coefficients.stiffness, &c = coefficients.damping;
  const double effective = (k.xx * c.yy + k.yy * c.xx - k.xy * c.yx - k.yx * c.xy) / (c.xx + c.yy);
  const double squared = k.plus_diagonal(-effective).determinant() / c.determinant();
  if (!(k.determinant() > 0 && c.determinant() > 0 && c.xx + c.yy > 0)) return {0, 0};
  if (squared <= 0) return {effective > 0 ? HUGE_VAL : 0, 0};
  return {std::max(effective, 0.0) / squared, std::sqrt(squared)};
}

}  // namespace ampotis::detail::lubrication
