#include <ampotis/models/shallow_water/basin/face_factors.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// Gives a weight to faces that are dry at rest.
constexpr double least_weighing_depth = 1e-12;
/// The ridge of a wall, which no water tops.
constexpr float wall_height = 1e6F;
/// In m/s. Times the cell size, the viscosity along an open boundary.
constexpr double sea_mixing = 1;

double passage(const FaceCut& cut) { return cut.is_weir ? 0 : cut.open; }

// From 0 where the coast around a node is straight, to 1 at a sharp corner. A cell's closed sides
// add up to the normal of its coast, and those of the node's four cells are compared.
double sharpness(const Domain& domain, CellIndex node) {
  constexpr double least_wall = 0.3;           // Of a cell; shorter ones count for less.
  constexpr double blunt = 0.55, sharp = 0.9;  // The squared sines of about 48 and 72 degrees.
  const double aspect = std::sqrt(domain.grid().dy() / domain.grid().dx());
  std::array<Point, 4> normals;
  double most = 0;
  for (int k = 0; k < 4; ++k) {
    const int i = node.i - k % 2, j = node.j - k / 2;
    const Point own =
        normals[k] = {aspect * (domain.face(i + 1, j, true).open - domain.face(i, j, true).open),
                      (domain.face(i, j + 1, false).open - domain.face(i, j, false).open) / aspect};
    for (int other = 0; other < k; ++other) {
      const auto square = [&](Point n) {
        return std::max(n.x * n.x + n.y * n.y, least_wall * least_wall);
      };
      most = std::max(most, std::pow(own.x * normals[other].y - own.y * normals[other].x, 2) /
                                (square(own) * square(normals[other])));
    }
  }
  return std::clamp((most - blunt) / (sharp - blunt), 0.0, 1.0);
}

/// A face with the cells and faces around it. Places are counted along its normal and across it
/// from its own cell, which lies ahead of it.
class FaceSite {
 public:
  FaceSite(const Domain& domain, const Block& block, bool drying, CellIndex cell, bool along_x)
      : length(along_x ? domain.grid().dx() : domain.grid().dy()),
        width(along_x ? domain.grid().dy() : domain.grid().dx()),
        domain_(domain),
        block_(block),
        drying_(drying),
        cell_(cell),
        along_x_(along_x),
        own(parallel(0, 0)),
        gate(own.open == 0 ? 0 : (is_water(0, 0) && is_water(-1, 0) ? 1 : 2)) {}

  [[nodiscard]] CellIndex cell(int along, int across) const {
    return along_x_ ? CellIndex{cell_.i + along, cell_.j + across}
                    : CellIndex{cell_.i + across, cell_.j + along};
  }
  [[nodiscard]] bool is_water(int along, int across) const {
    return domain_.is_water(cell(along, across).i, cell(along, across).j);
  }
  /// The faces behind and below a cell.
  [[nodiscard]] FaceCut parallel(int along, int across) const {
    return domain_.face(cell(along, across).i, cell(along, across).j, along_x_);
  }
  [[nodiscard]] FaceCut crossing(int along, int across) const {
    return domain_.face(cell(along, across).i, cell(along, across).j, !along_x_);
  }
  [[nodiscard]] FaceCut beside(int k) const {
    return k < to_high ? parallel(k == to_ahead ? 1 : -1, 0) : parallel(0, k == to_high ? 1 : -1);
  }
  /// What a face counts for: its still section, or with drying, where that may be none, its width.
  [[nodiscard]] double bulk(const FaceCut& cut) const {
    return drying_ ? passage(cut) : cut.section();
  }
  [[nodiscard]] double radius(const FaceCut& cut) const {
    return drying_ ? 1 : cut.depth * cut.conveyance;
  }

  [[nodiscard]] double at(const CellFields::BySlot& field, int along, int across) const {
    return field[block_.slot(cell(along, across).i, cell(along, across).j)];
  }
  [[nodiscard]] double mean(const CellFields::BySlot& field) const {
    return gate * (at(field, 0, 0) + at(field, -1, 0)) / 2;
  }
  /// Over the water around an end.
  [[nodiscard]] double at_end(const CellFields::BySlot& field, int end) const {
    double sum = 0, count = 0;
    for (int k = 0; k < 4; ++k) {
      sum += at(field, -(k % 2), end - k / 2);
      count += is_water(-(k % 2), end - k / 2) ? 1 : 0;
    }
    return sum / count;
  }

  /// The sum over a cell's two faces of one direction. A square wall counts like the face opposite.
  [[nodiscard]] double pair_sum(int along, bool is_parallel, double first, double second) const {
    const bool has_wall = (first == 0) != (second == 0) &&
                          has_square_wall(domain_, cell(along, 0), is_parallel == along_x_);
    return (has_wall ? 2 : 1) * (first + second);
  }

  /// From 1 down to 0 where a neighbour is cut off by the coast; up to 2 for a larger neighbour.
  [[nodiscard]] double contact(int k) const {
    const double other = bulk(beside(k)), mine = bulk(own);
    if (k >= to_high) {
      const int across = k == to_high ? 1 : -1;
      if (gate == 2 || beside(k).open == 0 || !is_water(0, across) || !is_water(-1, across))
        return 0;
    } else if (other == 0 && has_square_wall(domain_, cell(k == to_ahead ? 0 : -1, 0), along_x_)) {
      return 1;
    }
    return mine == 0 ? 1 : 2 * other / (other + mine);
  }

  /// The same between two faces of a straight open boundary; 0 elsewhere.
  [[nodiscard]] double contact_along_sea(int k) const {
    const int across = k == to_high ? 1 : -1;
    if (gate != 2 || is_water(0, across) != is_water(0, 0) ||
        is_water(-1, across) != is_water(-1, 0))
      return 0;
    return 2 * bulk(beside(k)) / (bulk(beside(k)) + bulk(own));
  }

  double length, width;

 private:
  const Domain& domain_;
  const Block& block_;
  bool drying_;
  CellIndex cell_;
  bool along_x_;

 public:
  FaceCut own;
  int gate;
};

void fill_sections(FaceTerms& terms, int lane, const FaceSite& site) {
  const FaceCut ahead = site.parallel(1, 0);
  terms.section[lane] = site.own.section();
  terms.widening[lane] = site.own.widening();
  terms.section_ahead[lane] = ahead.section();
  terms.widening_ahead[lane] = ahead.widening();
}

// Under one slope the velocities go as the radii to the power 2/3. Returns the weights' common
// factor.
double fill_cross_weights(FaceTerms& terms, int lane, const FaceSite& site) {
  const auto conveyance = [&](const FaceCut& cut) {
    return cut.open == 0 ? 0 : site.bulk(cut) * std::cbrt(std::pow(site.radius(cut), 2));
  };
  double sum = 0;
  for (const int along : {0, -1}) {
    if (site.is_water(along, 0))
      sum += site.pair_sum(along, false, conveyance(site.crossing(along, 0)),
                           conveyance(site.crossing(along, 1)));
  }
  if (sum == 0) return 0;
  const double scale = std::cbrt(std::pow(site.radius(site.own), 2)) / sum;
  for (int k = 0; k < 4; ++k) {
    if (site.is_water(-(k % 2), 0))
      terms.cross[k / 2][k % 2][lane] =
          static_cast<float>(scale * site.bulk(site.crossing(-(k % 2), k / 2)));
  }
  return scale;
}

void fill_kinetic(FaceTerms& terms, int lane, const FaceSite& site, double advection,
                  double cross_scale) {
  const double own = site.bulk(site.own);
  for (const int along : {0, -1}) {
    const double factor = (along == 0 ? 0.5 : -0.5) * advection / site.length;
    const double other = site.bulk(site.beside(along == 0 ? to_ahead : to_behind));
    const double sum = site.pair_sum(along, true, own, other);
    terms.kinetic_own[lane] += static_cast<float>(factor * own / sum);
    (along == 0 ? terms.kinetic_ahead : terms.kinetic_behind)[lane] =
        static_cast<float>(factor * other / sum);
    const double across = site.pair_sum(along, false, site.bulk(site.crossing(along, 0)),
                                        site.bulk(site.crossing(along, 1)));
    if (across > 0)
      terms.kinetic_cross[-along][lane] = static_cast<float>(factor / (across * cross_scale));
  }
}

/// Over the four faces that meet at an end of a face.
struct EndSections {
  double mean = 0, least = HUGE_VAL, least_open = HUGE_VAL, shallowest = HUGE_VAL;
  bool touches_sea = false;

  EndSections(const Domain& domain, const FaceSite& site, int end) {
    int open = 0;
    for (const FaceCut& cut : {site.parallel(0, end), site.parallel(0, end - 1),
                               site.crossing(0, end), site.crossing(-1, end)}) {
      mean += site.bulk(cut);
      if (cut.open > 0) least = std::min(least, site.bulk(cut));
      if (cut.open > 0) shallowest = std::min<double>(shallowest, cut.depth);
      least_open = std::min<double>(least_open, cut.open);
      open += cut.open > 0 ? 1 : 0;
    }
    const CellIndex node = site.cell(0, end);
    for (int k = 0; k < 4; ++k)
      touches_sea = touches_sea || domain.cover(node.i - k % 2, node.j - k / 2) == Cover::sea;
    mean /= touches_sea ? open : 4;
  }
};

}  // namespace

bool has_square_wall(const Domain& domain, CellIndex cell, bool along_x) {
  const CellIndex step{along_x ? 0 : 1, along_x ? 1 : 0};
  return domain.share(cell.i, cell.j) == 1 ||
         std::abs(passage(domain.face_towards(cell, step)) -
                  passage(domain.face_towards(cell, {-step.i, -step.j}))) < 1e-4;
}

float FaceFactors::fill(FaceTerms& terms, int lane, CellIndex cell, bool along_x) const {
  const FaceSite site(domain_, block_, physics_.drying, cell, along_x);
  if (site.is_water(0, 0)) fill_sections(terms, lane, site);
  if (site.gate == 0) return 0;
  const auto set = [lane](ByCell& factors, double value) {
    factors[lane] = static_cast<float>(value);
  };
  const FaceCut& own = site.own;
  set(terms.pull, site.gate * gravity / site.length);
  const auto radiating =
      site.gate == 2
          ? fields_.radiation.find(2 * Index{block_.slot(cell.i, cell.j)} + (along_x ? 1 : 0))
          : fields_.radiation.end();
  set(terms.drag,
      site.mean(fields_.drag) + (radiating == fields_.radiation.end() ? 0 : radiating->second));
  // Friction's depth is give (radius / give + rise); with drying, conveyance times the face's
  // depth.
  const double folded = physics_.drying ? own.conveyance : own.give;
  set(terms.manning, gravity * std::pow(site.mean(fields_.manning), 2) *
                         (folded == 1 ? 1 : std::pow(folded, -4.0 / 3)));
  set(terms.twice_radius, 2 * site.radius(own) / own.give);
  const double cross_scale = fill_cross_weights(terms, lane, site);
  for (const int along : {0, -1}) {
    const int k = along == 0 ? to_ahead : to_behind;
    set(terms.viscous[k], site.gate * site.contact(k) * site.at(fields_.viscosity, along, 0) /
                              std::pow(site.length, 2));
  }
  for (const int end : {low_end, high_end}) {
    const int k = end == low_end ? to_low : to_high;
    set(terms.viscous[k],
        site.contact(k) * site.at_end(fields_.viscosity, end) / std::pow(site.width, 2));
  }
  const auto weight =
      static_cast<float>(std::sqrt(own.open * std::max<double>(own.depth, least_weighing_depth)));
  if (physics_.drying) return weight;

  // Where advection fades in, inflow gets its kinetic energy for nothing, so a jet along a coast
  // would feed itself. A viscosity between the boundary's own faces evens it out.
  for (const int k : {to_low, to_high}) {
    if (physics_.advection && site.contact_along_sea(k) > 0)
      set(terms.viscous[k], site.contact_along_sea(k) * sea_mixing / site.width);
  }
  const double advection =
      std::min(site.at(fields_.advection, 0, 0), site.at(fields_.advection, -1, 0));
  if (advection > 0) fill_kinetic(terms, lane, site, advection, cross_scale);
  const double cell_size = std::sqrt(site.length * site.width);
  const double eddy_length = *physics_.eddy_damping * cell_size;
  for (int end = low_end; cross_scale > 0 && end <= high_end; ++end) {
    const EndSections sections(domain_, site, end);
    const double per_carried = 0.25 / (sections.mean * cross_scale);
    set(terms.turning[end],
        (along_x ? -1 : 1) * site.gate * site.at_end(fields_.coriolis, end) * per_carried);
    if (sections.touches_sea) continue;
    // A smooth coast has no vorticity. A corner sheds it, which lets a jet leave and lose its head.
    // Half its faces are closed, so a half makes the flux of vorticity Kutta's, u^2 / 2.
    const double corner =
        sections.least_open < 0.5 ? 0.5 * sharpness(domain_, site.cell(0, end)) : 0;
    const double shed = std::max(sections.least_open, corner);
    set(terms.spin[end], advection * shed * per_carried);
    if (eddy_length == 0) continue;
    set(terms.eddy[end], eddy_length * sections.least * (sections.least_open > 0 ? 1 : corner) /
                             (site.bulk(own) * site.width));
    const double start = site.at_end(fields_.viscosity, end) / eddy_length;
    set(terms.eddy_start[end], start);
    // At a corner it is a drag, which must not outlast the jet.
    const double slack =
        sections.least_open > 0 ? slack_eddy_speed(sections.shallowest, cell_size) : 0;
    set(terms.eddy_rest[end], start * start + slack * slack);
  }
  return weight;
}

void FaceFactors::fill(FlatTerms& terms, int lane, CellIndex cell, bool along_x) const {
  const FaceSite site(domain_, block_, true, cell, along_x);
  const auto set = [lane](ByCell& factors, double value) {
    factors[lane] = static_cast<float>(value);
  };
  const auto ridge = [](const FaceCut& cut) { return cut.open == 0 ? wall_height : cut.ridge; };
  set(terms.ridge, ridge(site.own));
  set(terms.ridge_ahead, ridge(site.beside(to_ahead)));
  if (site.gate == 0) return;
  const CellIndex back = site.cell(-1, 0);
  set(terms.gate, site.gate);
  set(terms.open, site.own.open);
  set(terms.per_bulk,
      1 / std::max<double>(
              site.own.open,
              site.gate * (domain_.share(cell.i, cell.j) + domain_.share(back.i, back.j)) / 2));
  set(terms.shoal,
      static_cast<float>((domain_.depth(cell.i, cell.j) + domain_.depth(back.i, back.j)) / 2) -
          site.own.depth);
  set(terms.advection,
      std::min(site.at(fields_.advection, 0, 0), site.at(fields_.advection, -1, 0)));
  set(terms.coriolis, (along_x ? -1 : 1) * site.mean(fields_.coriolis));
  for (int k = 0; k < besides; ++k) set(terms.joined[k], std::min(site.contact(k), 1.0));
}

}  // namespace ampotis::detail::shallow_water
