#include "server/specs/energies.h"

#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/directed/weights.h"
#include "server/specs/description.h"

namespace permea::server {
namespace {

// An energy gives a fixed weight if their logarithms differ by no more than this.
constexpr double kSameLogWeight = 1e-9;

absl::Status GivenBothWays(const std::string& weight, const std::string& source) {
  return absl::InvalidArgumentError(absl::StrCat("the weight ", weight, " is given, and so is ",
                                                 source, ", from which it follows; leave one out"));
}

absl::Status AddEnergy(const Model& model, const std::string& weight, double energy,
                       Thermal& thermal) {
  if (weight == kAboveWeightName) {
    PERMEA_RETURN_IF_ERROR(CheckAboveWeight(model, 1));
    thermal.above_energy = energy;
  } else {
    const absl::StatusOr<Slot> q = model.FindWeight(weight);
    if (!q.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("among the energies, ", q.status().message()));
    }
    if (*q == Slot::kHeight) {
      return absl::InvalidArgumentError(absl::StrCat(
          weight, " takes no energy, since it is exp(force / T); give a force instead"));
    }
    thermal.energies[*q] = energy;
  }
  if (std::isfinite(energy)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("the energy of ", weight, " is ",
                                                 FormatWeight(energy), "; give a finite number"));
}

// Rounds up to three digits.
double RoundedUp(double positive) {
  const double unit = std::pow(10, std::floor(std::log10(positive)) - 2);
  return std::ceil(positive / unit) * unit;
}

// `source` names the energy or the force, with its value.
absl::Status CheckReach(const std::string& weight, const std::string& source, double energy,
                        double temperature) {
  const double value = std::exp(-energy / temperature);
  if (value >= kSmallestWeight && value <= kLargestWeight) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "at T = ", FormatWeight(temperature), ", ", source, " makes ", weight,
      value > 1 ? " larger than 1e6" : " smaller than 1e-6", "; use a temperature of at least ",
      RoundedUp(std::abs(energy) / std::log(kLargestWeight))));
}

absl::Status CheckDerivedWeight(const Model& model, Slot q, double energy, double temperature) {
  const std::string weight = model.quantity(q).weight;
  const std::string kind = q == Slot::kHeight ? "force" : "energy";
  const std::string source =
      absl::StrCat("the ", kind, " ", FormatWeight(q == Slot::kHeight ? 0 - energy : energy));
  if (model.role(q) == Role::kBinned) return CheckReach(weight, source, energy, temperature);

  const double log_fixed = std::log(model.fixed_weights()[q]);
  if (std::abs(log_fixed + energy / temperature) <= kSameLogWeight) return absl::OkStatus();
  if (model.role(q) == Role::kOmitted) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the model ", model.Title(), " omits the weight ", weight, ", on which ", source,
        " would act; leave that ", kind, " out, or use a model that has ", weight));
  }
  const double matching = -energy / log_fixed;
  return absl::InvalidArgumentError(absl::StrCat(
      model.Title(), " applies ", weight, " during the run, and ", source, " gives that value ",
      matching > 0 && std::isfinite(matching) ? "only at T = " + FormatWeight(matching)
                                              : "at no temperature",
      "; leave that ", kind, " out, or use a model in which ", weight, " is not fixed"));
}

}  // namespace

absl::StatusOr<std::optional<Thermal>> ParseEnergies(
    const Model& model, const google::protobuf::Map<std::string, double>& energies,
    const std::set<std::string>& given) {
  const bool pulled = given.contains(kForceName);
  if (!given.contains(kTemperatureName)) {
    if (!pulled && energies.empty()) return std::nullopt;
    return absl::InvalidArgumentError(absl::StrCat(
        pulled ? "a force" : "an energy", " makes no weight without a temperature; give one"));
  }
  if (!pulled && energies.empty()) {
    return absl::InvalidArgumentError(
        "a temperature alone changes no weight; give an energy, such as -1 for a weight that "
        "attracts, or a force");
  }
  Thermal thermal;
  for (const auto& [weight, energy] :
       std::map<std::string, double>(energies.begin(), energies.end())) {
    PERMEA_RETURN_IF_ERROR(AddEnergy(model, weight, energy, thermal));
    if (given.contains(weight)) return GivenBothWays(weight, "its energy");
  }
  const std::string height_weight = model.quantity(Slot::kHeight).weight;
  if (pulled && given.contains(height_weight)) return GivenBothWays(height_weight, "the force");
  return thermal;
}

absl::Status CheckThermal(const Model& model, const Thermal& thermal) {
  const double temperature = thermal.temperature;
  if (!(temperature >= kTemperatureLimits.low && temperature <= kTemperatureLimits.high)) {
    return absl::InvalidArgumentError(
        absl::StrCat("T = ", FormatWeight(temperature),
                     " is not a valid temperature; use a positive number, from 1e-100 to 1e100"));
  }
  if (!std::isfinite(thermal.force())) {
    return absl::InvalidArgumentError("a force must be a finite number; give one, such as 0.5");
  }
  for (Slot q : kSlots) {
    if (!thermal.energies[q].has_value()) continue;
    PERMEA_RETURN_IF_ERROR(CheckDerivedWeight(model, q, *thermal.energies[q], temperature));
  }
  if (!thermal.above_energy.has_value()) return absl::OkStatus();
  return CheckReach(kAboveWeightName, "the energy " + FormatWeight(*thermal.above_energy),
                    *thermal.above_energy, temperature);
}

absl::Status CheckAboveWeight(const Model& model, double weight) {
  if (model.directed()) return CheckDirectedWeight(DirectedWeight::kA, weight);
  return absl::InvalidArgumentError(
      "only directed walks have the weight a; leave it out, or use the model directed");
}

}  // namespace permea::server
