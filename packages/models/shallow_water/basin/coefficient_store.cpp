#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/basin/coefficient_store.hpp>
#include <unordered_map>

namespace ampotis::detail::shallow_water {
namespace {

using BySlot = std::vector<double>;

/// Gives a weight to faces that are dry at rest.
constexpr double least_depth = 1e-12;

template <class Function>
BySlot tabulate(const Block& block, const Function& function) {
  BySlot values(block.slots());
  for (int k = 0; k < block.slots(); ++k) values[k] = function(k, block.cell(k).i, block.cell(k).j);
  return values;
}

/// Visits the slots that hold a cell, which may be several if x is periodic.
template <class Visit>
void for_each_copy(const Domain& domain, const Block& block, CellIndex at, const Visit& visit) {
  for (const int shift : {0, -domain.grid().nx, domain.grid().nx}) {
    const int slot = block.slot(at.i + shift, at.j);
    if (slot >= 0) visit(slot);
    if (!domain.grid().periodic_x) return;
  }
}

BySlot sample_non_negative(const Field& field, const Domain& domain, const Block& block) {
  field.require_steady();
  BySlot values = block.sample(field);
  const Lattice cells = domain.grid().cells();
  for (int k = 0; k < block.slots(); ++k) {
    if (values[k] >= 0) continue;
    throw InputError(field.entry(),
                     concat("must not be negative, but is ", values[k], " at ",
                            place({cells.x(block.cell(k).i), cells.y(block.cell(k).j)})));
  }
  return values;
}

// Advection next to a prescribed level has no stable inflow state, and stalls Newton's method. So
// it is off within a fifth of the fading distance, and rises smoothly from there.
BySlot advection_shares(const PhysicsOptions& physics, const Domain& domain, const Block& block) {
  const Grid& grid = domain.grid();
  const Lattice cells = grid.cells();
  const double side =
      std::max(grid.east - grid.west, grid.dimension == 2 ? grid.north - grid.south : 0);
  const double spacing = std::max(grid.nx > 1 ? cells.dx : 0, grid.ny > 1 ? cells.dy : 0);
  const double fade = physics.advection_fade.value_or(std::max(0.03 * side, 3 * spacing));
  BySlot nearest(block.slots(), fade * fade);
  const auto span = [&](double step, int count) {
    return static_cast<int>(std::min(fade / step + 2, 1.0 * count));
  };
  const int columns = span(cells.dx, grid.nx), rows = span(cells.dy, grid.ny);
  const Box& box = block.box();
  for (const OpenFace& face : domain.open_faces()) {
    const int north = std::min(face.inner.j + rows, box.j1),
              east = std::min(face.inner.i + columns, grid.nx - 1);
    for (int j = std::max(face.inner.j - rows, box.j0 - 1); physics.advection && j <= north; ++j) {
      for (int i = std::max(face.inner.i - columns, 0); i <= east; ++i) {
        const double x = cells.x(i) - face.centre.x, y = cells.y(j) - face.centre.y;
        for_each_copy(domain, block, {i, j},
                      [&](int slot) { nearest[slot] = std::min(nearest[slot], x * x + y * y); });
      }
    }
  }
  return tabulate(block, [&](int slot, int i, int j) {
    if (!physics.advection || !domain.is_water(i, j)) return 0.0;
    const double s =
        fade == 0 ? 1 : std::clamp((std::sqrt(nearest[slot]) / fade - 0.2) / 0.8, 0.0, 1.0);
    return s * s * (3 - 2 * s);
  });
}

/// The fields in each slot.
struct CellFields {
  BySlot drag, manning, coriolis, viscosity, advection;
  std::unordered_map<Index, double> radiation = {};  ///< By twice the slot, plus one for its u.
};

CellFields sample_fields(const PhysicsOptions& physics, const Domain& domain, const Block& block) {
  physics.coriolis.require_steady();
  CellFields fields{sample_non_negative(physics.linear_drag, domain, block),
                    sample_non_negative(physics.manning, domain, block),
                    block.sample(physics.coriolis),
                    sample_non_negative(physics.viscosity, domain, block),
                    advection_shares(physics, domain, block)};
  const BySlot fringe = sample_non_negative(physics.fringe, domain, block);
  std::transform(fields.drag.begin(), fields.drag.end(), fringe.begin(), fields.drag.begin(),
                 std::plus<>());
  for (const OpenFace& face : domain.open_faces()) {
    const int holder =
        block.slot(std::max(face.inner.i, face.outer.i), std::max(face.inner.j, face.outer.j));
    if (face.radiation > 0 && holder >= 0) {
      fields.radiation[2 * Index{holder} + (face.inner.j == face.outer.j ? 1 : 0)] = face.radiation;
    }
    // A river enters as a source behind a wall, whose zero velocity must not hold it back.
    if (!face.is_river) continue;
    for_each_copy(domain, block, face.inner,
                  [&](int slot) { fields.viscosity[slot] = fields.advection[slot] = 0; });
  }
  return fields;
}

// Fills one lane, for the face between the cell `at` and the one behind it. Returns its weight.
float fill_face(FaceTerms& terms, FaceRates& rates, int lane, bool along_x, CellIndex at,
                const CellFields& fields, const Domain& domain, const Block& block) {
  const int di = along_x ? 1 : 0, dj = 1 - di;
  const CellIndex back{at.i - di, at.j - dj};
  const int wet = (domain.is_water(at.i, at.j) ? 1 : 0) + (domain.is_water(back.i, back.j) ? 1 : 0);
  if (wet == 0 || domain.cover(at.i, at.j) == Cover::land ||
      domain.cover(back.i, back.j) == Cover::land)
    return 0;
  const int here = block.slot(at.i, at.j), behind = block.slot(back.i, back.j);
  const double along = along_x ? domain.grid().dx() : domain.grid().dy();
  const double across = along_x ? domain.grid().dy() : domain.grid().dx();
  const auto mean = [&](const BySlot& field) { return (field[here] + field[behind]) / wet; };
  terms.gate[lane] = 2.0 / wet;
  terms.pull[lane] = terms.gate[lane] * gravity / along;
  const auto radiating =
      wet < 2 ? fields.radiation.find(2 * Index{here} + di) : fields.radiation.end();
  rates.drag[lane] =
      mean(fields.drag) + (radiating == fields.radiation.end() ? 0 : radiating->second);
  rates.manning[lane] = gravity * mean(fields.manning) * mean(fields.manning);
  rates.turning[lane] = (along_x ? -0.25 : 0.25) * mean(fields.coriolis);
  const double advection = std::min(fields.advection[here], fields.advection[behind]);
  terms.advect_along[lane] = advection / (2 * along);
  terms.viscous_ahead[lane] = terms.gate[lane] * fields.viscosity[here] / (along * along);
  terms.viscous_behind[lane] = terms.gate[lane] * fields.viscosity[behind] / (along * along);
  for (const int side : {1, -1}) {
    const CellIndex next{at.i + side * dj, at.j + side * di}, next_back{next.i - di, next.j - dj};
    if (wet < 2 || !domain.is_water(next.i, next.j) || !domain.is_water(next_back.i, next_back.j))
      continue;
    const double beyond = (fields.viscosity[block.slot(next.i, next.j)] +
                           fields.viscosity[block.slot(next_back.i, next_back.j)]) /
                          2;
    (side > 0 ? terms.advect_high : terms.advect_low)[lane] = advection / (4 * across);
    (side > 0 ? terms.viscous_high : terms.viscous_low)[lane] =
        (mean(fields.viscosity) + beyond) / (2 * across * across);
  }
  return static_cast<float>(std::sqrt(
      std::max((domain.depth(at.i, at.j) + domain.depth(back.i, back.j)) / 2, least_depth)));
}

/// The distinct factors of all chunks.
template <class Factors>
class SharedFactors {
 public:
  int index_of(const Factors& factors) {
    const auto [entry, is_new] =
        indices_.try_emplace(std::string(reinterpret_cast<const char*>(&factors), sizeof factors),
                             static_cast<int>(distinct_.size()));
    if (is_new) distinct_.push_back(factors);
    return entry->second;
  }

  /// With zeros for the members `left_out`.
  [[nodiscard]] Array<Factors> on_device(
      std::initializer_list<ByCell decltype(Factors::x)::*> left_out = {}) const {
    std::vector<Factors> kept = distinct_;
    for (Factors& chunk : kept) {
      for (const auto member : left_out) {
        std::fill_n(chunk.x.*member, chunk_cells, 0.0);
        std::fill_n(chunk.y.*member, chunk_cells, 0.0);
      }
    }
    return to_device("factors of terms", kept);
  }

 private:
  std::vector<Factors> distinct_;
  std::unordered_map<std::string, int> indices_;
};

}  // namespace

CoefficientStore::CoefficientStore(const PhysicsOptions& physics, const Domain& domain,
                                   const Block& block)
    : depth_(to_device("depth", tabulate(block, [&](int /*slot*/, int i, int j) {
                         return domain.depth(i, j);
                       }))) {
  const CellFields fields = sample_fields(physics, domain, block);
  const Index slots = block.slots();
  std::vector<Chunk> chunks = block.chunks();
  SharedFactors<ChunkTerms> all_terms;
  SharedFactors<ChunkRates> all_rates;
  std::vector<float> weights(3 * slots, 0.0F);
  for (Chunk& chunk : chunks) {
    ChunkTerms terms{};
    ChunkRates rates{};
    for (int lane = 0, slot = chunk.here; lane < chunk_cells; ++lane, ++slot) {
      const CellIndex at = block.cell(slot);
      if (!block.owns(at.i, at.j)) continue;
      terms.is_water[lane] = domain.is_water(at.i, at.j) ? 1 : 0;
      weights[slot] = terms.is_water[lane] * static_cast<float>(std::sqrt(gravity));
      weights[slots + slot] = fill_face(terms.x, rates.x, lane, true, at, fields, domain, block);
      weights[2 * slots + slot] =
          fill_face(terms.y, rates.y, lane, false, at, fields, domain, block);
    }
    chunk.terms = all_terms.index_of(terms);
    chunk.rates = all_rates.index_of(rates);
  }
  using Face = FaceTerms;
  chunks_ = to_device("chunks", chunks);
  terms_ = all_terms.on_device();
  rates_ = all_rates.on_device();
  simplified_terms_ =
      all_terms.on_device({&Face::advect_along, &Face::advect_high, &Face::advect_low});
  friction_terms_ = all_terms.on_device({&Face::advect_along, &Face::advect_high, &Face::advect_low,
                                         &Face::viscous_ahead, &Face::viscous_behind,
                                         &Face::viscous_high, &Face::viscous_low});
  friction_rates_ = all_rates.on_device({&FaceRates::turning});
  single_weights_ = to_device("weights", weights);
  weights_ = to_device("weights", std::vector<double>(weights.begin(), weights.end()));
  viscosity_ = fields.viscosity;
  const float* const weight = single_weights_.data();
  water_ = {chunks_.data(),
            terms_.data(),
            rates_.data(),
            static_cast<int>(chunks.size()),
            slots,
            !physics.manning.is_zero(),
            {depth_.data(), weight, weight + slots, weight + 2 * slots, 1 / domain.grid().dx(),
             1 / domain.grid().dy(), least_speed * least_speed}};
}

Water CoefficientStore::simplified() const {
  constexpr double typical_current = 0.4;
  Water simple = water_;
  simple.terms = simplified_terms_.data();
  simple.coefficients.least_speed_squared = typical_current * typical_current;
  return simple;
}

Water CoefficientStore::friction_only(Water water) const {
  water.terms = friction_terms_.data();
  water.rates = friction_rates_.data();
  return water;
}

}  // namespace ampotis::detail::shallow_water
