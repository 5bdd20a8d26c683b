#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>
#include <ampotis/models/shallow_water/results/harmonic_fit.hpp>
#include <ampotis/models/shallow_water/results/line_modulation.hpp>
#include <ampotis/models/shallow_water/setup/tide_clock.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// The constituents with the nodal factors that a prediction would give them.
TideClock clock_of(const AnalysisPlan& plan, const std::optional<Date>& start) {
  std::vector<Constituent> tides;
  std::vector<Doodson> numbers;
  std::vector<ForcedTide> forced;
  for (const AnalysisPlan::Term& term : plan.terms) {
    tides.push_back(*term.tide);
    numbers.push_back(term.tide->doodson);
    if (term.is_forced) forced.push_back({term.tide, term.forcing});
  }
  const std::vector<std::vector<Constituent::Factor>> factors = line_modulations(numbers, forced);
  for (std::size_t k = 0; k < tides.size(); ++k) {
    if (!factors[k].empty()) tides[k].factors = factors[k];
  }
  return {tides, start};
}

/// 1, and then the factors of the real and the imaginary part of each unknown A exp(-i g).
void fill_basis(const AnalysisPlan& plan, const std::vector<TideClock::Wave>& waves,
                double* basis) {
  basis[0] = 1;
  for (std::size_t k = 0; k < waves.size(); ++k) {
    const AnalysisPlan::Term& term = plan.terms[k];
    const std::complex<double> wave =
        term.ratio * std::polar(waves[k].factor, 2 * M_PI * waves[k].turns);
    basis[1 + 2 * term.unknown] += wave.real();
    basis[2 + 2 * term.unknown] -= wave.imag();
  }
}

}  // namespace

// The plan keeps the frequencies apart, so the normal equations are well conditioned.
HarmonicFit fit_harmonics(const AnalysisPlan& plan, const std::optional<Date>& start,
                          const Sampling& times, const double* values, std::size_t series) {
  constexpr std::size_t batch = 256;
  const std::size_t size = 1 + 2 * plan.unknowns;
  const int n = static_cast<int>(size), m = static_cast<int>(series);
  const TideClock clock = clock_of(plan, start);
  const Teuchos::BLAS<int, double> blas;
  std::vector<double> normal(size * size), right(size * series), basis;
  for (std::size_t done = 0; done < times.count; done += batch) {
    const std::size_t count = std::min(batch, times.count - done);
    basis.assign(size * count, 0.0);
    for (std::size_t k = 0; k < count; ++k)
      fill_basis(plan, clock.at(times.time(static_cast<double>(done + k))), &basis[k * size]);
    blas.GEMM(Teuchos::NO_TRANS, Teuchos::TRANS, n, n, static_cast<int>(count), 1.0, basis.data(),
              n, basis.data(), n, 1.0, normal.data(), n);
    blas.GEMM(Teuchos::NO_TRANS, Teuchos::TRANS, n, m, static_cast<int>(count), 1.0, basis.data(),
              n, values + done * series, m, 1.0, right.data(), n);
  }
  std::vector<double> x = right;
  int failure = 0;
  Teuchos::LAPACK<int, double>().POSV('U', n, m, normal.data(), n, x.data(), n, &failure);
  if (failure != 0) std::fill(x.begin(), x.end(), NAN);

  HarmonicFit fit{std::vector<TidalLine>(1), {}};
  for (const AnalysisPlan::Term& term : plan.terms) fit.lines.push_back({term.tide->doodson, {}});
  for (std::size_t s = 0; s < series; ++s) {
    const double* const own = &x[s * size];
    fit.lines[0].amplitudes.emplace_back(own[0]);
    for (std::size_t k = 0; k < plan.terms.size(); ++k) {
      const AnalysisPlan::Term& term = plan.terms[k];
      fit.lines[k + 1].amplitudes.push_back(
          std::complex(own[1 + 2 * term.unknown], own[2 + 2 * term.unknown]) * term.ratio *
          std::polar(1.0, term.tide->offset * M_PI / 180));
    }
    const double squares = blas.DOT(static_cast<int>(times.count), values + s, m, values + s, m) -
                           blas.DOT(n, own, 1, &right[s * size], 1);
    fit.residuals.push_back(std::sqrt(std::max(squares, 0.0) / static_cast<double>(times.count)));
  }
  return fit;
}

}  // namespace ampotis::detail::shallow_water
