#include "core/analysis/path.h"

#include <cmath>

namespace permea {

Path Path::AlongWeight(Slot q, const Weights& held, const std::optional<Thermal>& thermal) {
  return {Kind::kWeight, q, held, thermal};
}

std::optional<Path> Path::AlongTemperature(const Weights& held, const Thermal& thermal) {
  std::optional<Slot> leading;
  if (thermal.above_energy.value_or(0) != 0) leading = Slot::kBelow;
  for (Slot q : {Slot::kHeight, Slot::kTurns, Slot::kContacts, Slot::kBelow, Slot::kInterface}) {
    if (thermal.energies[q].value_or(0) != 0) leading = q;
  }
  if (!leading.has_value()) return std::nullopt;
  return Path{Kind::kTemperature, *leading, held, thermal};
}

Path Path::AlongForce(const Weights& held, const Thermal& thermal) {
  return {Kind::kForce, Slot::kHeight, held, thermal};
}

std::string Path::Name(const Model& model) const {
  if (kind == Kind::kWeight) return model.quantity(slot).weight;
  return kind == Kind::kForce ? kForceName : kTemperatureName;
}

Weights Path::WeightsAt(double x) const {
  if (kind == Kind::kTemperature) return ThermalAt(x)->WeightsFrom(held);
  Weights weights = held;
  weights[slot] = kind == Kind::kForce ? std::exp(x / thermal->temperature) : x;
  return weights;
}

double Path::AboveAt(double x) const { return thermal ? ThermalAt(x)->AboveFrom(above) : above; }

std::optional<Thermal> Path::ThermalAt(double x) const {
  std::optional<Thermal> here = thermal;
  if (kind == Kind::kTemperature) here->temperature = x;
  if (kind == Kind::kForce) here->set_force(x);
  return here;
}

std::vector<Slot> Path::OtherWeights(double x) const {
  const Weights weights = WeightsAt(x);
  std::vector<Slot> others;
  for (Slot q : kSlots) {
    if (q != slot && weights[q] != 0 && weights[q] != 1) others.push_back(q);
  }
  return others;
}

double Path::ConjugateDensity(const Fields& fields, double x) const {
  return kind == Kind::kTemperature ? thermal->Energy(fields) / x : fields[DensityField(slot)];
}

double Path::ConjugateVariance(const Fields& fields, double x) const {
  return kind == Kind::kTemperature ? ThermalAt(x)->SpecificHeat(fields)
                                    : fields[CovarianceField(slot, slot)];
}

}  // namespace permea
