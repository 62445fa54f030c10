#include "core/thermo/thermal.h"

#include <algorithm>
#include <cmath>

namespace permea {
namespace {

// Returns what each quantity adds to E. There are n - v - m vertices above the interface.
PerSlot<double> EnergyPerCount(const Thermal& thermal) {
  PerSlot<double> energies;
  for (Slot q : kSlots) energies[q] = thermal.energies[q].value_or(0);
  energies.below -= thermal.above_energy.value_or(0);
  energies.interface -= thermal.above_energy.value_or(0);
  return energies;
}

}  // namespace

FieldDescription DescribeField(ThermalField field) {
  if (field == ThermalField::kEnergy) return {"energy", "⟨E⟩/n", "energy"};
  if (field == ThermalField::kSpecificHeat) return {"specific_heat", "C/n", "specific heat"};
  return {"entropy", "S/n", "entropy"};
}

Weights Thermal::WeightsFrom(Weights others) const {
  for (Slot q : kSlots) {
    if (energies[q].has_value()) others[q] = std::exp(-*energies[q] / temperature);
  }
  return others;
}

double Thermal::AboveFrom(double otherwise) const {
  return above_energy.has_value() ? std::exp(-*above_energy / temperature) : otherwise;
}

double Thermal::Energy(const Fields& fields) const {
  const PerSlot<double> per_count = EnergyPerCount(*this);
  double energy = above_energy.value_or(0);
  for (Slot q : kSlots) energy += per_count[q] * fields[DensityField(q)];
  return energy;
}

double Thermal::SpecificHeat(const Fields& fields) const {
  const PerSlot<double> per_count = EnergyPerCount(*this);
  double variance = 0;
  for (Slot p : kSlots) {
    if (per_count[p] == 0) continue;
    for (Slot q : kSlots) variance += per_count[p] * per_count[q] * fields[CovarianceField(p, q)];
  }
  return std::max(0.0, variance) / (temperature * temperature);
}

double Thermal::Entropy(const Fields& fields) const {
  return fields[Field::kFreeEnergy] + Energy(fields) / temperature;
}

ThermalEstimates Thermal::Exactly(const Fields& fields) const {
  return {{{Energy(fields)}, {SpecificHeat(fields)}, {Entropy(fields)}}};
}

ThermalEstimates Thermal::WithErrors(const ReplicatedAnswer& result) const {
  Fields shifted = result.answer.value;
  for (int i = 0; i < kFieldCount; ++i) shifted.numbers[i] += result.unseen_shift.numbers[i];
  const auto estimate = [&](double (Thermal::*function)(const Fields&) const) {
    const double value = (this->*function)(result.answer.value);
    std::array<double, kMostReplicates> replicates;
    for (int k = 0; k < kMostReplicates; ++k)
      replicates[k] = (this->*function)(result.replicates[k]);
    const double unseen = std::abs((this->*function)(shifted)-value);
    return Estimate{value, std::max(JackknifeError(value, replicates), unseen)};
  };
  return {estimate(&Thermal::Energy), estimate(&Thermal::SpecificHeat),
          estimate(&Thermal::Entropy)};
}

}  // namespace permea
