#include <ampotis/core/detail/vectors.hpp>
#include <ampotis/models/shallow_water/basin/ground.hpp>
#include <ampotis/spacetime/detail/basis_kernels.hpp>
#include <ampotis/spacetime/detail/harmonics.hpp>

namespace ampotis::detail::shallow_water {

Ground::Ground(const Field& motion, const Block& block) : motion_(motion), block_(block) {
  const std::vector<SeparateTerm> separate = motion.separated();
  if (separate.empty()) return;
  terms_.emplace();
  if (!is_given()) return;
  for (const SeparateTerm& term : separate) {
    terms_->push_back({[factor = term.factor](double time) { return factor.at({}, time); },
                       to_device("ground", block.sample(term.shape))});
  }
}

void Ground::fit_harmonics(const SpaceTimeLayout& layout, const Values& samples) {
  if (terms_) return;
  const RankGrid& ranks = layout.ranks();
  const double size = norm(ranks.all, samples) / std::sqrt(layout.levels().count);
  terms_.emplace();
  for (int k = 0; k < layout.levels().modes(); ++k) {
    const Harmonic harmonic =
        harmonic_of(layout, {samples.data(), block_.slots(), block_.slots()}, k);
    const double frequency = k * layout.levels().frequency();
    for (Term term :
         {Term{[=](double time) { return std::cos(frequency * time); }, harmonic.cosine},
          Term{[=](double time) { return std::sin(frequency * time); }, harmonic.sine}}) {
      if (norm(ranks.space, term.shape) > 1e-10 * size) terms_->push_back(std::move(term));
    }
  }
}

void Ground::fill(double time, const Values& row) const {
  if (!terms_) {
    const std::vector<double> values = block_.sample(motion_, time);
    return Kokkos::deep_copy(row, HostSpan<const double>(values.data(), values.size()));
  }
  if (terms_->empty()) return Kokkos::deep_copy(row, 0.0);
  std::vector<const double*> shapes;
  std::vector<double> factors;
  for (const Term& term : *terms_) {
    shapes.push_back(term.shape.data());
    factors.push_back(term.factor(time));
  }
  sum_columns(shapes, factors, row.data(), block_.slots());
}

Values Ground::at(double time) const {
  Values row = uninitialised<double>("ground", block_.slots());
  fill(time, row);
  return row;
}

Lift Ground::lift(double time) {
  if (!needs_sums())
    return terms_->empty() ? Lift{}
                           : Lift{terms_->front().shape.data(), terms_->front().factor(time)};
  if (sum_.size() == 0) sum_ = uninitialised<double>("ground", block_.slots());
  fill(time, sum_);
  return {sum_.data(), 1};
}

}  // namespace ampotis::detail::shallow_water
