// A line through the space of weights, along one weight, the temperature or the force. The analysis
// calls the variable a weight, whichever it is.
//
// A small step along the line multiplies the weight of a walk by exp(Q step / Unit()). This defines
// the *conjugate* Q: it is the quantity whose weight varies, h along the force, and E / T along the
// temperature.
#ifndef PERMEA_CORE_ANALYSIS_PATH_H_
#define PERMEA_CORE_ANALYSIS_PATH_H_

#include <optional>
#include <string>
#include <vector>

#include "core/model/model.h"
#include "core/thermo/fields.h"
#include "core/thermo/thermal.h"

namespace permea {

struct Path {
  enum class Kind { kWeight, kTemperature, kForce };

  // `held` must have the weights that follow from energies too, as they are at some point of the
  // path.
  static Path AlongWeight(Slot q, const Weights& held, const std::optional<Thermal>& thermal = {});
  // Returns nothing if every energy and the force are 0, so that the temperature changes nothing.
  static std::optional<Path> AlongTemperature(const Weights& held, const Thermal& thermal);
  static Path AlongForce(const Weights& held, const Thermal& thermal);

  // Returns "w", "temperature" or "force".
  std::string Name(const Model& model) const;
  Weights WeightsAt(double x) const;
  double AboveAt(double x) const;
  std::optional<Thermal> ThermalAt(double x) const;

  // Lists the slots, apart from `slot`, whose weights are neither 0 nor 1. Only such a weight, or
  // a, can bring the path close to a point where several phases meet, without leading through it.
  std::vector<Slot> OtherWeights(double x) const;
  bool HasOtherWeights(double x) const { return AboveAt(x) != 1 || !OtherWeights(x).empty(); }

  double Unit(double x) const { return kind == Kind::kForce ? thermal->temperature : x; }
  // These two return <Q> / n and var(Q) / n.
  double ConjugateDensity(const Fields& fields, double x) const;
  double ConjugateVariance(const Fields& fields, double x) const;

  Kind kind = Kind::kWeight;
  // The quantity whose weight varies. Along the temperature several may, and this is the one that
  // best marks a transition.
  Slot slot = Slot::kInterface;
  Weights held = kUnitWeights;
  std::optional<Thermal> thermal;
  double above = 1;  // the weight a of directed walks
};

}  // namespace permea

#endif  // PERMEA_CORE_ANALYSIS_PATH_H_
