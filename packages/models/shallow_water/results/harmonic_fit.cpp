#include <Teuchos_BLAS.hpp>
#include <Teuchos_LAPACK.hpp>
#include <ampotis/models/shallow_water/results/harmonic_fit.hpp>
#include <ampotis/models/shallow_water/results/line_modulation.hpp>

namespace ampotis::detail::shallow_water {
namespace {

constexpr std::size_t times_in_batch = 256;

/// The constituents with the nodal factors that a prediction would give them.
TideClock clock_of(const AnalysisPlan& plan, const std::optional<Date>& start) {
  std::vector<Constituent> tides;
  std::vector<Doodson> numbers;
  std::vector<ForcedTide> forced;
  for (const AnalysisPlan::Term& term : plan.terms) {
    tides.push_back(term.tide);
    numbers.push_back(term.tide.doodson);
    if (term.forcing > 0) forced.push_back({&term.tide, term.forcing});
  }
  const std::vector<std::vector<Constituent::Factor>> factors = line_modulations(numbers, forced);
  for (std::size_t k = 0; k < tides.size(); ++k) {
    if (!factors[k].empty()) tides[k].factors = factors[k];
  }
  return {tides, start};
}

}  // namespace

// The plan keeps the frequencies apart, so the normal equations are well conditioned.
HarmonicFit::HarmonicFit(AnalysisPlan plan, const std::optional<Date>& start, const Sampling& times)
    : plan_(std::move(plan)),
      times_(times),
      clock_(clock_of(plan_, start)),
      size_(1 + 2 * plan_.unknowns),
      factors_(size_ * size_, 0.0) {
  const int n = static_cast<int>(size_);
  for (std::size_t done = 0; done < times.count; done += times_in_batch) {
    const std::size_t count = std::min(times_in_batch, times.count - done);
    Teuchos::BLAS<int, double>().SYRK(Teuchos::UPPER_TRI, Teuchos::NO_TRANS, n,
                                      static_cast<int>(count), 1.0, basis(done, count).data(), n,
                                      1.0, factors_.data(), n);
  }
  int failure = 0;
  Teuchos::LAPACK<int, double>().POTRF('U', n, factors_.data(), n, &failure);
  if (failure != 0)
    throw std::runtime_error("the harmonic analysis is singular; list fewer constituents");
}

std::vector<double> HarmonicFit::basis(std::size_t first, std::size_t count) const {
  std::vector<double> columns(size_ * count, 0.0);
  for (std::size_t n = 0; n < count; ++n) {
    const std::vector<TideClock::Wave>& waves =
        clock_.at(times_.time(static_cast<double>(first + n)));
    double* const column = &columns[n * size_];
    column[0] = 1;
    for (std::size_t k = 0; k < waves.size(); ++k) {
      const AnalysisPlan::Term& term = plan_.terms[k];
      const std::complex<double> wave =
          term.ratio * std::polar(waves[k].factor, 2 * M_PI * waves[k].turns);
      column[1 + 2 * term.unknown] += wave.real();
      column[2 + 2 * term.unknown] -= wave.imag();
    }
  }
  return columns;
}

void HarmonicFit::solve(std::vector<double>& columns) const {
  const int n = static_cast<int>(size_);
  int unused = 0;
  Teuchos::LAPACK<int, double>().POTRS('U', n, static_cast<int>(columns.size() / size_),
                                       factors_.data(), n, columns.data(), n, &unused);
}

std::vector<double> HarmonicFit::weights(std::size_t index) const {
  std::vector<double> column = basis(index, 1);
  solve(column);
  return column;
}

HarmonicFit::Result HarmonicFit::fit(const double* values, std::size_t series) const {
  const int n = static_cast<int>(size_), m = static_cast<int>(series);
  const Teuchos::BLAS<int, double> blas;
  std::vector<double> right(size_ * series, 0.0);
  for (std::size_t done = 0; done < times_.count; done += times_in_batch) {
    const std::size_t count = std::min(times_in_batch, times_.count - done);
    blas.GEMM(Teuchos::NO_TRANS, Teuchos::TRANS, n, m, static_cast<int>(count), 1.0,
              basis(done, count).data(), n, values + done * series, m, 1.0, right.data(), n);
  }
  std::vector<double> x = right;
  solve(x);

  Result result{std::vector<TidalLine>(1), {}};
  for (const AnalysisPlan::Term& term : plan_.terms)
    result.lines.push_back({term.tide.doodson, {}});
  for (std::size_t s = 0; s < series; ++s) {
    const double* const own = &x[s * size_];
    result.lines[0].amplitudes.emplace_back(own[0]);
    for (std::size_t k = 0; k < plan_.terms.size(); ++k) {
      const AnalysisPlan::Term& term = plan_.terms[k];
      result.lines[k + 1].amplitudes.push_back(
          std::complex(own[1 + 2 * term.unknown], own[2 + 2 * term.unknown]) * term.ratio *
          std::polar(1.0, term.tide.offset * M_PI / 180));
    }
    const double squares = blas.DOT(static_cast<int>(times_.count), values + s, m, values + s, m) -
                           blas.DOT(n, own, 1, &right[s * size_], 1);
    result.residuals.push_back(
        std::sqrt(std::max(squares, 0.0) / static_cast<double>(times_.count)));
  }
  return result;
}

}  // namespace ampotis::detail::shallow_water
