#include "core/model/model.h"

#include <algorithm>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"

namespace permea {
namespace {

// Joins names for a message, as in "b, w or y".
std::string Choices(std::vector<std::string> names) {
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : absl::StrCat(absl::StrJoin(names, ", "), " or ", last);
}

std::string InQuotes(absl::string_view name) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(name.substr(0, 64)), "\"");
}

absl::StatusOr<const Lattice*> FindLattice(const Preset& preset, std::optional<int> dimension) {
  std::vector<std::string> dimensions;
  for (const Lattice* lattice : preset.lattices) {
    if (dimension.value_or(lattice->dimension) == lattice->dimension) return lattice;
    dimensions.push_back(absl::StrCat(lattice->dimension));
  }
  return absl::InvalidArgumentError(absl::StrCat("dimension ", *dimension, " is not supported for ",
                                                 preset.name, "; use ", Choices(dimensions)));
}

absl::Status CheckInterface(const Model& model) {
  if (model.has_sides()) return absl::OkStatus();
  const int dimension = model.dimension();
  const int interface = model.interface_dimension();
  const int lowest = model.lattice().IsHypercubic() ? 1 : dimension - 1;
  if (interface < lowest || interface >= dimension) {
    return absl::InvalidArgumentError(absl::StrCat(
        "an interface of dimension ", interface, " does not fit a lattice of dimension ", dimension,
        "; use an interface dimension from ", lowest, " to ", dimension - 1));
  }
  for (Slot q : model.Reported()) {
    if (!model.quantity(q).DependsOnSide()) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("an interface of dimension ", interface, " does not divide ", dimension,
                     " dimensions, so there is no \"below\" and no height for ", model.name(),
                     "; use the model localisation, or interface dimension ", dimension - 1));
  }
  return absl::OkStatus();
}

std::vector<std::string> FixedWeightTexts(const Model& model) {
  std::vector<std::string> texts;
  for (Slot q : model.WithRole(Role::kFixed)) {
    texts.push_back(
        absl::StrCat(model.quantity(q).weight, "=", FormatWeight(model.fixed_weights()[q])));
  }
  return texts;
}

}  // namespace

absl::StatusOr<Model> Model::Create(const ModelDescription& description) {
  std::vector<std::string> names;
  for (const Preset& preset : Presets()) {
    if (description.name == preset.name) return FromPreset(preset, description);
    names.emplace_back(preset.name);
  }
  return absl::InvalidArgumentError(absl::StrCat("unknown model ", InQuotes(description.name),
                                                 "; use one of ", absl::StrJoin(names, ", ")));
}

absl::StatusOr<Model> Model::FromPreset(const Preset& preset, const ModelDescription& description) {
  Model model;
  model.name_ = preset.name;
  model.walk_ = preset.walk;
  model.height_rule_ = preset.height_rule;
  PERMEA_CHECK(model.directed() || preset.height_rule == HeightRule::kClamped ||
               preset.height_rule == HeightRule::kAbsolute);
  for (Slot q : kSlots) {
    if (preset.quantities[q] == nullptr) continue;
    PERMEA_CHECK(q == Slot::kThird || !preset.quantities[q]->is_height());
    model.quantities_[q] = preset.quantities[q];
    model.roles_[q] = Role::kBinned;
  }
  PERMEA_ASSIGN_OR_RETURN(model.lattice_, FindLattice(preset, description.dimension));
  model.interface_dimension_ = description.interface_dimension.value_or(model.dimension() - 1);
  PERMEA_RETURN_IF_ERROR(CheckInterface(model));
  for (const auto& [weight_name, weight] : description.fixed) {
    PERMEA_RETURN_IF_ERROR(model.Fix(weight_name, weight));
  }
  return model;
}

absl::StatusOr<Slot> Model::FindWeight(absl::string_view name) const {
  return Find(&QuantityDefinition::weight, "weight", name);
}

absl::StatusOr<Slot> Model::FindQuantity(absl::string_view name) const {
  return Find(&QuantityDefinition::name, "quantity", name);
}

// An empty slot may stand for a quantity that another slot counts, so the reported ones come first.
absl::StatusOr<Slot> Model::Find(const char* QuantityDefinition::*letter, absl::string_view kind,
                                 absl::string_view name) const {
  std::vector<std::string> names;
  for (Slot q : Reported()) {
    if (name == names.emplace_back(quantity(q).*letter)) return q;
  }
  for (Slot q : WithRole(Role::kOmitted)) {
    if (name == quantity(q).*letter) return q;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("there is no ", kind, " ", InQuotes(name), "; use ", Choices(names)));
}

absl::Status Model::Fix(const std::string& weight_name, double weight) {
  if (directed()) {
    return absl::InvalidArgumentError(
        "directed walks are exact at every weight, so there is nothing to fix; give the weight in "
        "the query");
  }
  PERMEA_ASSIGN_OR_RETURN(const Slot q, FindWeight(weight_name));
  if (role(q) == Role::kOmitted) return OmittedWeightError(q);
  PERMEA_RETURN_IF_ERROR(quantity(q).CheckWeight(weight));
  roles_[q] = Role::kFixed;
  fixed_weights_[q] = weight == 0 ? 0 : weight;  // -0 must not name a second model
  return absl::OkStatus();
}

absl::Status Model::OmittedWeightError(Slot q) const {
  return absl::InvalidArgumentError(absl::StrCat("the model ", name_, " omits the weight ",
                                                 quantity(q).weight, "; leave ", quantity(q).weight,
                                                 " out, or use a model that has it, such as full"));
}

std::vector<Slot> Model::WithRole(Role role) const {
  std::vector<Slot> found;
  for (Slot q : kSlots) {
    if (roles_[q] == role) found.push_back(q);
  }
  return found;
}

std::vector<Slot> Model::Reported() const {
  std::vector<Slot> found;
  for (Slot q : kSlots) {
    if (roles_[q] != Role::kOmitted) found.push_back(q);
  }
  return found;
}

bool Model::is_like_the_papers() const {
  return quantities_ == kPaperQuantities && lattice_->IsHypercubic();
}

bool Model::has_simplex_bins() const {
  // An absolute height would count the steps below the interface a second time.
  return quantities_ == kPaperQuantities && !lattice_->alternates &&
         (height_rule_ != HeightRule::kAbsolute || role(Slot::kBelow) == Role::kOmitted);
}

bool Model::DependsOnTurns() const {
  return std::ranges::any_of(kSlots, [this](Slot q) { return quantity(q).DependsOnTurns(); });
}

bool Model::offers_height_rules() const {
  return has_simplex_bins() && !directed() && role(Slot::kBelow) != Role::kOmitted &&
         role(Slot::kInterface) != Role::kOmitted && role(Slot::kHeight) == Role::kBinned;
}

absl::StatusOr<HeightRule> Model::ResolveHeightRule(std::optional<HeightRule> asked) const {
  if (!asked.has_value()) return height_rule_;
  if (role(Slot::kThird) == Role::kOmitted || !quantity(Slot::kThird).is_height()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the model ", name_, " has no height; leave the height rule out, or use the model full"));
  }
  if (*asked == height_rule_ || offers_height_rules()) return *asked;
  return absl::InvalidArgumentError(
      absl::StrCat(Title(), " has the height rule ", HeightRuleName(height_rule_), " only; for ",
                   HeightRuleName(*asked), ", use the model full without a fixed y"));
}

absl::Status Model::CheckQueryWeight(Slot q, double weight) const {
  PERMEA_RETURN_IF_ERROR(quantity(q).CheckWeight(weight));
  if (role(q) == Role::kBinned || weight == fixed_weights_[q]) return absl::OkStatus();
  if (role(q) == Role::kOmitted) return OmittedWeightError(q);
  return absl::InvalidArgumentError(absl::StrCat(
      Title(), " applies ", quantity(q).weight, " during the run, so it has no answer at ",
      quantity(q).weight, " = ", FormatWeight(weight), "; leave ", quantity(q).weight,
      " out, or run a job that fixes that value"));
}

std::string Model::Key() const {
  return absl::StrCat(name_, ";", lattice_->IsHypercubic() ? "hypercubic" : lattice_->name,
                      ";d=", dimension(), ";k=", interface_dimension_, ";",
                      absl::StrJoin(FixedWeightTexts(*this), ","));
}

std::string Model::Title() const {
  std::vector<std::string> details = FixedWeightTexts(*this);
  if (dimension() != 2) {
    details.push_back(absl::StrCat("d=", dimension(), ", k=", interface_dimension_));
  }
  if (details.empty()) return name_;
  return absl::StrCat(name_, " (", absl::StrJoin(details, ", "), ")");
}

}  // namespace permea
