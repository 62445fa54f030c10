#include "core/model/model.h"

#include <algorithm>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace permea {
namespace {

struct Family {
  const char* name;
  PerSlot<bool> counted;
  HeightRule height_rule;
};

constexpr std::array<Family, 6> kFamilies = {{
    {"full", {true, true, true}, HeightRule::kClamped},
    {"pulled-bisolvent", {true, false, true}, HeightRule::kClamped},
    {"pulled-localised", {false, true, true}, HeightRule::kAbsolute},
    {"localised-bisolvent", {true, true, false}, HeightRule::kClamped},
    {"localisation", {false, true, false}, HeightRule::kClamped},
    {"directed", {true, true, true}, HeightRule::kAbove},
}};

absl::StatusOr<Family> FindFamily(const std::string& name) {
  std::vector<std::string> names;
  for (const Family& family : kFamilies) {
    if (name == family.name) return family;
    names.emplace_back(family.name);
  }
  return absl::InvalidArgumentError(absl::StrCat("unknown model \"",
                                                 absl::Utf8SafeCEscape(name.substr(0, 64)),
                                                 "\"; use one of ", absl::StrJoin(names, ", ")));
}

absl::Status CheckGeometry(const Model& model) {
  const int dimension = model.dimension();
  const int interface = model.interface_dimension();
  if (model.directed() && dimension != 2) {
    return absl::InvalidArgumentError(
        "directed walks are defined in two dimensions only; leave the dimension out");
  }
  if (dimension < 2 || dimension > kLargestDimension) {
    return absl::InvalidArgumentError(
        absl::StrCat("dimension ", dimension, " is not supported; use 2, 3 or 4"));
  }
  if (interface < 1 || interface >= dimension) {
    return absl::InvalidArgumentError(absl::StrCat(
        "an interface of dimension ", interface, " does not fit a lattice of dimension ", dimension,
        "; use an interface dimension from 1 to ", dimension - 1));
  }
  const bool needs_sides = model.role(Slot::kBelow) != Role::kOmitted ||
                           model.role(Slot::kHeight) != Role::kOmitted;
  if (needs_sides && interface < dimension - 1) {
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
    texts.push_back(absl::StrCat(WeightName(q), "=", FormatWeight(model.fixed_weights()[q])));
  }
  return texts;
}

}  // namespace

absl::StatusOr<Model> Model::Create(const ModelDescription& description) {
  const absl::StatusOr<Family> family = FindFamily(description.name);
  if (!family.ok()) return family.status();
  Model model;
  model.name_ = family->name;
  model.height_rule_ = family->height_rule;
  model.dimension_ = description.dimension.value_or(2);
  model.interface_dimension_ =
      description.interface_dimension.value_or(std::max(model.dimension_, 1) - 1);
  for (Slot q : kSlots) {
    model.roles_[q] = family->counted[q] ? Role::kBinned : Role::kOmitted;
  }
  if (absl::Status status = CheckGeometry(model); !status.ok()) return status;
  for (const auto& [weight_name, weight] : description.fixed) {
    if (absl::Status status = model.Fix(weight_name, weight); !status.ok()) return status;
  }
  return model;
}

absl::Status Model::Fix(const std::string& weight_name, double weight) {
  if (directed()) {
    return absl::InvalidArgumentError(
        "directed walks are exact at every weight, so there is nothing to fix; give the weight in "
        "the query");
  }
  const absl::StatusOr<Slot> q = ParseWeightName(weight_name);
  if (!q.ok()) return q.status();
  if (role(*q) == Role::kOmitted) return OmittedWeightError(*q);
  if (absl::Status status = CheckWeight(*q, weight); !status.ok()) return status;
  roles_[*q] = Role::kFixed;
  fixed_weights_[*q] = weight == 0 ? 0 : weight;  // -0 must not name a second model
  return absl::OkStatus();
}

absl::Status Model::OmittedWeightError(Slot q) const {
  return absl::InvalidArgumentError(absl::StrCat("the model ", name_, " omits the weight ",
                                                 WeightName(q), "; leave ", WeightName(q),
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

bool Model::offers_height_rules() const {
  return name_ == "full" && role(Slot::kHeight) == Role::kBinned;
}

absl::StatusOr<HeightRule> Model::ResolveHeightRule(std::optional<HeightRule> asked) const {
  if (!asked.has_value()) return height_rule_;
  if (role(Slot::kHeight) == Role::kOmitted) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the model ", name_, " has no height; leave the height rule out, or use the model full"));
  }
  if (*asked == height_rule_ || offers_height_rules()) return *asked;
  return absl::InvalidArgumentError(
      absl::StrCat(Title(), " has the height rule ", HeightRuleName(height_rule_), " only; for ",
                   HeightRuleName(*asked), ", use the model full without a fixed y"));
}

absl::Status Model::CheckQueryWeight(Slot q, double weight) const {
  if (absl::Status status = CheckWeight(q, weight); !status.ok()) return status;
  if (role(q) == Role::kBinned || weight == fixed_weights_[q]) return absl::OkStatus();
  if (role(q) == Role::kOmitted) return OmittedWeightError(q);
  return absl::InvalidArgumentError(
      absl::StrCat(Title(), " applies ", WeightName(q), " during the run, so it has no answer at ",
                   WeightName(q), " = ", FormatWeight(weight), "; leave ", WeightName(q),
                   " out, or run a job that fixes that value"));
}

std::string Model::Key() const {
  return absl::StrCat(name_, ";hypercubic;d=", dimension_, ";k=", interface_dimension_, ";",
                      absl::StrJoin(FixedWeightTexts(*this), ","));
}

std::string Model::Title() const {
  std::vector<std::string> details = FixedWeightTexts(*this);
  if (dimension_ != 2) {
    details.push_back(absl::StrCat("d=", dimension_, ", k=", interface_dimension_));
  }
  if (details.empty()) return name_;
  return absl::StrCat(name_, " (", absl::StrJoin(details, ", "), ")");
}

}  // namespace permea
