// The deck's Oil list, and the viscosity that it gives at each temperature.
#pragma once

#include <ampotis/core/detail/schema.hpp>

namespace ampotis::detail::lubrication {

/// In degrees Celsius. The upper end lies below any such temperature in kelvin.
inline constexpr Interval oil_temperatures = between(-50, 200);

struct OilOptions {
  std::optional<int> grade;
  std::vector<double> kinematic_viscosities, viscosities, temperatures;
  std::optional<double> temperature, supply_temperature, flow;
  double density = 870, specific_heat = 1950, heat_share = 0.8;

  [[nodiscard]] bool given() const {
    return grade || !kinematic_viscosities.empty() || !viscosities.empty() ||
           !temperatures.empty() || temperature || supply_temperature || flow;
  }
};

void declare_oil(Schema& deck, OilOptions& oil);

/// Walther's law: log log (nu + 0.7 mm^2/s) is linear in the logarithm of the absolute temperature.
class Oil {
 public:
  /// Throws InputError.
  explicit Oil(const OilOptions& options);

  /// In Pa s.
  [[nodiscard]] double viscosity(double celsius) const;

 private:
  double density_, intercept_, slope_;
};

}  // namespace ampotis::detail::lubrication
