#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/models/shallow_water/basin/forcing.hpp>

namespace ampotis::detail::shallow_water {
namespace {

// Compares times a period apart. The tolerance lets a period be rounded to five digits.
void require_periodic(const Field& field, double period, const Communicator& comm,
                      const std::function<std::vector<double>(double)>& sample) {
  if (!field.varies_in_time()) return;
  double size = 0;
  double mismatch = 0;
  comm.together([&] {
    for (const double fraction : {0.0731, 0.3917, 0.8263}) {
      const std::vector<double> now = sample(fraction * period);
      const std::vector<double> later = sample((fraction + 1) * period);
      for (std::size_t k = 0; k < now.size(); ++k) {
        size = std::max(size, std::abs(now[k]));
        mismatch = std::max(mismatch, std::abs(later[k] - now[k]));
      }
    }
  });
  mismatch = comm.max(mismatch);
  if (mismatch <= 5e-4 * comm.max(size) + 1e-12) return;
  throw InputError(
      field.entry(),
      concat("does not repeat with the period of ", period, " s: a period later it differs by ",
             format("%.3g", mismatch), ". Write it in multiples of 2*pi*t/", period,
             ", or give End and Steps for a transient run"));
}

}  // namespace

Forcing::Forcing(const Options& options, const Domain& domain, const Block& block)
    : options_(options), block_(block) {
  for (const OpenFace& face : domain.open_faces()) {
    const bool own_water = block.owns(face.inner.i, face.inner.j);
    if (!own_water && (face.is_river || !block.owns(face.outer.i, face.outer.j))) continue;
    const double width = own_water ? face.width : 0;
    const int inner = block.slot(face.inner.i, face.inner.j);
    const int outer = block.slot(face.outer.i, face.outer.j);
    const int component = face.is_along_x() ? 1 : 2;
    faces_.push_back(face);
    const Field& initial = options.physics.initial_level;
    const double rest = initial.unchecked_at(
        {domain.grid().cells().x(face.inner.i), domain.grid().cells().y(face.inner.j)});
    resting_levels_.push_back(std::isfinite(rest) ? rest : 0);
    openings_.push_back({inner, face.is_river ? -1 : outer,
                         component * block.slots() + std::max(inner, outer), face.boundary,
                         outer < inner ? width : -width, face.cut.section(), face.cut.widening(),
                         1 / domain.share(face.inner.i, face.inner.j)});
  }
  on_device_ = to_device("openings", openings_);
}

std::vector<double> Forcing::values(double time, double dt) const {
  std::vector<double> values(faces_.size());
  for (std::size_t k = 0; k < faces_.size(); ++k) {
    const OpenFace& face = faces_[k];
    const Boundary& boundary = options_.boundaries[face.boundary];
    // Marching asks at every step, and most seas have one level all along.
    const bool as_before = k > 0 && face.boundary == faces_[k - 1].boundary && !face.is_river &&
                           !boundary.elevation.varies_in_space() && !boundary.velocity.given();
    values[k] = as_before ? values[k - 1]
                          : boundary_value(boundary, face, face.is_river ? time - dt / 2 : time);
  }
  return values;
}

void Forcing::check_in_time(const Ground& ground) const {
  if (options_.time.end) return;
  const auto check = [&](const Field& field,
                         const std::function<std::vector<double>(double)>& sample) {
    if (options_.time.period)
      return require_periodic(field, *options_.time.period, block_.comm(), sample);
    if (field.varies_in_time())
      throw InputError(field.entry(), "depends on t, so Time needs a Period, or an End and Steps");
  };
  check(options_.physics.ground_motion, [&](double time) { return to_host(ground.at(time)); });
  for (const Boundary& boundary : options_.boundaries) {
    for (const Field* const field :
         {&boundary.elevation, &boundary.velocity, &boundary.discharge}) {
      check(*field, [&](double time) {
        std::vector<double> samples;
        for (const OpenFace& face : faces_) {
          if (&options_.boundaries[face.boundary] == &boundary)
            samples.push_back(field->at(face.centre, time));
        }
        return samples;
      });
    }
  }
}

}  // namespace ampotis::detail::shallow_water
