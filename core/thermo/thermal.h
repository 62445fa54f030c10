// Weights in terms of energies, a force and a temperature, and the fields that go with those.
// Boltzmann's constant and the distance between layers are 1.
#ifndef PERMEA_CORE_THERMO_THERMAL_H_
#define PERMEA_CORE_THERMO_THERMAL_H_

#include <array>
#include <optional>

#include "core/model/slots.h"
#include "core/thermo/answer.h"
#include "core/thermo/fields.h"

namespace permea {

inline constexpr char kTemperatureName[] = "temperature";
inline constexpr char kForceName[] = "force";

// Within these limits, no square of an energy leaves the range of a double.
inline constexpr WeightRange kTemperatureLimits = {1e-100, 1e100};

enum class ThermalField { kEnergy, kSpecificHeat, kEntropy };
inline constexpr std::array kThermalFields = {ThermalField::kEnergy, ThermalField::kSpecificHeat,
                                              ThermalField::kEntropy};
FieldDescription DescribeField(ThermalField field);

// These are in the order of kThermalFields.
using ThermalEstimates = std::array<Estimate, kThermalFields.size()>;

struct Thermal {
  // The energy of one count of each quantity that has one. That of the height is minus the force.
  PerSlot<std::optional<double>> energies;
  double temperature = 1;
  // That of a vertex above the interface, which only directed walks weigh.
  std::optional<double> above_energy;

  void set_force(double force) { energies.height = -force; }
  double force() const { return 0 - energies.height.value_or(0); }

  // Returns `others`, with exp(-energy / T) for each quantity that has an energy.
  Weights WeightsFrom(Weights others) const;
  // Does the same for the weight a of directed walks.
  double AboveFrom(double otherwise) const;

  // These three are per step: <E> / n, var(E) / (n T^2) and (ln Z + <E> / T) / n.
  double Energy(const Fields& fields) const;
  double SpecificHeat(const Fields& fields) const;
  double Entropy(const Fields& fields) const;

  // Returns all three, with errors of 0.
  ThermalEstimates Exactly(const Fields& fields) const;
  // Returns all three, with errors from the replicates, which know how the fields are correlated.
  ThermalEstimates WithErrors(const ReplicatedAnswer& result) const;
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_THERMAL_H_
