#include <ampotis/models/shallow_water/basin/coefficient_store.hpp>
#include <ampotis/models/shallow_water/basin/face_factors.hpp>
#include <unordered_map>

namespace ampotis::detail::shallow_water {
namespace {

/// The distinct factors of all chunks.
class SharedTerms {
 public:
  int index_of(const ChunkTerms& terms) {
    const std::size_t hash = std::hash<std::string_view>()(bytes_of(terms));
    const int known = indices_.try_emplace(hash, static_cast<int>(distinct_.size())).first->second;
    if (known < static_cast<int>(distinct_.size()) && bytes_of(distinct_[known]) == bytes_of(terms))
      return known;
    distinct_.push_back(terms);
    return static_cast<int>(distinct_.size()) - 1;
  }
  [[nodiscard]] Array<ChunkTerms> on_device() const {
    return to_device("factors of terms", distinct_);
  }

 private:
  static std::string_view bytes_of(const ChunkTerms& terms) {
    return {reinterpret_cast<const char*>(&terms), sizeof terms};
  }

  std::vector<ChunkTerms> distinct_;
  std::unordered_map<std::size_t, int> indices_;
};

}  // namespace

CoefficientStore::CoefficientStore(const PhysicsOptions& physics, const Domain& domain,
                                   const Block& block) {
  const CellFields fields(physics, domain, block);
  const FaceFactors factors(physics, domain, block, fields);
  const Index slots = block.slots();
  std::vector<Chunk> chunks = block.chunks();
  SharedTerms all_terms;
  std::vector<ChunkFlats> flats(physics.drying ? chunks.size() : 0);
  std::vector<float> weights(3 * slots, 0.0F);
  std::vector<double> depths(slots), shares(slots, 0.0), dry_depths(slots, HUGE_VAL);
  for (int k = 0; k < slots; ++k) depths[k] = domain.depth(block.cell(k).i, block.cell(k).j);
  for (std::size_t k = 0; k < chunks.size(); ++k) {
    ChunkTerms terms{};
    for (int lane = 0, slot = chunks[k].here; lane < chunk_cells; ++lane, ++slot) {
      const CellIndex at = block.cell(slot);
      if (!block.owns(at.i, at.j)) continue;
      shares[slot] = domain.share(at.i, at.j);
      if (shares[slot] > 0) {
        terms.per_share[lane] = static_cast<float>(1 / shares[slot]);
        dry_depths[slot] = domain.dry_depth(at.i, at.j);
      }
      weights[slot] = static_cast<float>(std::sqrt(gravity * shares[slot]));
      weights[slots + slot] = factors.fill(terms.x, lane, at, true);
      weights[2 * slots + slot] = factors.fill(terms.y, lane, at, false);
      if (!physics.drying) continue;
      factors.fill(flats[k].x, lane, at, true);
      factors.fill(flats[k].y, lane, at, false);
    }
    chunks[k].terms = all_terms.index_of(terms);
  }
  chunks_ = to_device("chunks", chunks);
  terms_ = all_terms.on_device();
  flats_ = to_device("factors of flats", flats);
  depth_ = to_device("depth", depths);
  shares_ = to_device("shares", shares);
  dry_depth_ = to_device("dry depth", dry_depths);
  single_weights_ = to_device("weights", weights);
  weights_ = to_device("weights", std::vector<double>(weights.begin(), weights.end()));
  viscosity_ = fields.viscosity;
  for (const double f : fields.coriolis)
    largest_coriolis_ = std::max(largest_coriolis_, std::abs(f));
  const float* const weight = single_weights_.data();
  water_ = {chunks_.data(),
            terms_.data(),
            static_cast<int>(chunks.size()),
            slots,
            !physics.manning.is_zero(),
            {depth_.data(), weight, weight + slots, weight + 2 * slots, 1 / domain.grid().dx(),
             1 / domain.grid().dy()}};
  water_.coefficients.damps_eddies = *physics.eddy_damping > 0 && domain.grid().ny > 1;
}

Water CoefficientStore::simplified() const {
  constexpr double typical_current = 0.4;
  Water simple = water_;
  simple.coefficients.advection = 0;
  simple.coefficients.least_speed_squared = typical_current * typical_current;
  return simple;
}

}  // namespace ampotis::detail::shallow_water
