#include <ampotis/models/common/periodic_series.hpp>
#include <ampotis/models/shallow_water/results/constituent_maps.hpp>

namespace ampotis::detail::shallow_water {
namespace {

/// A current as the sum of two that turn, one each way.
struct CurrentEllipse {
  double major, minor, inclination, phase;

  /// `u` and `v` are A exp(-i g).
  CurrentEllipse(std::complex<double> u, std::complex<double> v) {
    const std::complex<double> i(0, 1), left = (u + i * v) / 2.0,
                                        right = std::conj(u - i * v) / 2.0;
    major = std::abs(left) + std::abs(right);
    minor = std::abs(left) - std::abs(right);
    const double axis = std::fmod((std::arg(left) + std::arg(right)) / 2 + 2 * pi, pi);
    inclination = axis * 180 / pi;
    const std::complex<double> along = u * std::cos(axis) + v * std::sin(axis);
    phase = phase_in_degrees(along.real(), -along.imag());
  }
};

template <class Value>
void write_map(const ConstituentMaps& maps, const Variable& variable, const Value& value_in) {
  std::vector<double> row(maps.basin.block.slots());
  for (std::size_t slot = 0; slot < row.size(); ++slot) row[slot] = value_in(slot);
  maps.fields.write(variable, maps.output.patch(row.data()));
}

std::string lag_name(const Basin& basin) {
  const TimeOptions& time = basin.options.time;
  return time.end && !time.start ? "phase lag" : "Greenwich phase lag";
}

void write_ellipses(const ConstituentMaps& maps, const std::string& name,
                    const std::vector<std::complex<double>>& flow) {
  const std::size_t slots = maps.basin.block.slots();
  std::vector<CurrentEllipse> ellipses;
  ellipses.reserve(slots);
  for (std::size_t k = 0; k < slots; ++k)
    ellipses.emplace_back(flow[slots + k], flow[2 * slots + k]);
  const auto write_part = [&](const char* part, double CurrentEllipse::*member, const char* units,
                              const std::string& meaning) {
    write_map(maps, {"current_" + name + "_" + part, units, name + " current: " + meaning},
              [&](std::size_t slot) { return ellipses[slot].*member; });
  };
  write_part("major", &CurrentEllipse::major, "m s-1", "semi-major axis");
  write_part("minor", &CurrentEllipse::minor, "m s-1",
             "semi-minor axis, positive if it turns anticlockwise");
  write_part("inclination", &CurrentEllipse::inclination, "degree",
             "direction of the major axis, anticlockwise from x");
  write_part("phase", &CurrentEllipse::phase, "degree",
             lag_name(maps.basin) + " of the flow in that direction");
}

}  // namespace

void ConstituentMaps::write_mean(const std::vector<double>& flow) const {
  for (Index field = 0; field < 3; ++field) {
    const Variable& variable = flow_variables[field];
    fields.write({variable.name + "_mean", variable.units, "mean " + variable.long_name},
                 output.patch(flow.data() + field * basin.block.slots()));
  }
}

void ConstituentMaps::write(const Constituent& tide, bool is_forced,
                            const std::vector<std::complex<double>>& flow) const {
  const std::string& name = tide.name;
  write_map(*this, {"elevation_" + name + "_amplitude", "m", name + " amplitude of the surface"},
            [&](std::size_t slot) { return std::abs(flow[slot]); });
  write_map(
      *this,
      {"elevation_" + name + "_phase", "degree", name + " " + lag_name(basin) + " of the surface"},
      [&](std::size_t slot) { return phase_in_degrees(flow[slot].real(), -flow[slot].imag()); });
  write_ellipses(*this, name, flow);
  double largest = 0;
  const std::vector<double> shares = to_host(basin.coefficients.shares());
  for (std::size_t slot = 0; slot < shares.size(); ++slot)
    largest = std::max(largest, shares[slot] > 0 ? std::norm(flow[slot]) : 0);
  Summary& record = summary["constituents"][name];
  record["period"] = 1 / doodson_frequency(tide.doodson);
  record["forced"] = is_forced;
  record["largest_amplitude"] = std::sqrt(basin.ranks.all.max(largest));
}

}  // namespace ampotis::detail::shallow_water
