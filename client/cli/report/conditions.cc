#include "client/cli/report/conditions.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/cli/flags/description.h"
#include "client/cli/output/text.h"

namespace permea::cli {

bool FollowsTemperature(const v1::Description::Weight& weight, const Energies& energies,
                        bool pulled) {
  const bool weighs_height = weight.follows_height_rule() && !weight.quantity().empty();
  return energies.contains(weight.name()) || (pulled && weighs_height);
}

Conditions::Conditions(const v1::Description& description,
                       const google::protobuf::RepeatedPtrField<v1::WeightValues>& reported,
                       const std::vector<std::string>& varied, const Energies& energies,
                       bool pulled)
    : energies_(energies.begin(), energies.end()) {
  for (const v1::WeightValues& variable : reported) {
    const std::string& name = variable.name();
    if (absl::c_linear_search(varied, name) || (name == "force" && !pulled) ||
        FollowsTemperature(FindWeight(description, name), energies, pulled)) {
      continue;
    }
    held_.push_back({name, SymbolOf(description, name), variable.values(0)});
  }
}

std::string Conditions::TitleText(const v1::ModelSpec& model) const {
  std::string text;
  for (const auto& [name, symbol, value] : held_) {
    if (!model.fixed().contains(name))
      absl::StrAppend(&text, ",  ", symbol, " = ", ExactText(value));
  }
  for (const auto& [name, energy] : energies_) {
    absl::StrAppend(&text, ",  energy(", name, ") = ", ExactText(energy));
  }
  return absl::StrReplaceAll(text, {{"= -", "= −"}});
}

v1::TraceDirectedBoundariesRequest Conditions::DirectedPlane() const {
  v1::TraceDirectedBoundariesRequest plane;
  for (const Held& held : held_) (*plane.mutable_weights())[held.name] = held.value;
  plane.mutable_energies()->insert(energies_.begin(), energies_.end());
  return plane;
}

v1::TraceDirectedBoundariesRequest::Axis DirectedAxis(const std::string& name, const Axis& axis) {
  v1::TraceDirectedBoundariesRequest::Axis side;
  side.set_name(name);
  side.set_low(axis.low);
  side.set_high(axis.high);
  side.set_logarithmic(axis.logarithmic);
  return side;
}

std::string DirectedBoundaryLabel(const v1::PhaseBoundary& boundary) {
  return absl::StrCat("directed walks, ", boundary.first_order() ? "first-order" : "continuous");
}

}  // namespace permea::cli
