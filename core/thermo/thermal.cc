#include "core/thermo/thermal.h"

#include <algorithm>
#include <cmath>

namespace permea {

Weights Thermal::WeightsFrom(Weights others) const {
  for (Slot q : kSlots) {
    if (energies[q].has_value()) others[q] = std::exp(-*energies[q] / temperature);
  }
  return others;
}

double Thermal::Energy(const Fields& fields) const {
  double energy = 0;
  for (Slot q : kSlots) energy += energies[q].value_or(0) * fields[DensityField(q)];
  return energy;
}

double Thermal::SpecificHeat(const Fields& fields) const {
  double variance = 0;
  for (Slot p : kSlots) {
    for (Slot q : kSlots) {
      variance += energies[p].value_or(0) * energies[q].value_or(0) * fields[CovarianceField(p, q)];
    }
  }
  return std::max(0.0, variance) / (temperature * temperature);
}

double Thermal::Entropy(const Fields& fields) const {
  return fields[Field::kFreeEnergy] + Energy(fields) / temperature;
}

}  // namespace permea
