// Weights in terms of energies, a force and a temperature, and the fields that go with those.
// Boltzmann's constant and the distance between layers are 1.
#ifndef PERMEA_CORE_THERMO_THERMAL_H_
#define PERMEA_CORE_THERMO_THERMAL_H_

#include <optional>

#include "core/model/slots.h"
#include "core/thermo/fields.h"

namespace permea {

inline constexpr char kTemperatureName[] = "temperature";
inline constexpr char kForceName[] = "force";

struct Thermal {
  // The energy of one count of each quantity that has one. That of the height is minus the force.
  PerSlot<std::optional<double>> energies;
  double temperature = 1;

  void set_force(double force) { energies.height = -force; }
  double force() const { return 0 - energies.height.value_or(0); }

  // Returns `others`, with exp(-energy / T) for each quantity that has an energy.
  Weights WeightsFrom(Weights others) const;

  // These three are per step: <E> / n, var(E) / (n T^2) and (ln Z + <E> / T) / n.
  double Energy(const Fields& fields) const;
  double SpecificHeat(const Fields& fields) const;
  double Entropy(const Fields& fields) const;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_THERMAL_H_
