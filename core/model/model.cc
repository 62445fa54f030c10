#include "core/model/model.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/base/check.h"
#include "core/base/spelling.h"
#include "core/base/status_macros.h"
#include "core/model/combinations.h"
#include "core/model/naming.h"
#include "core/model/wording.h"

namespace permea {
namespace {

// `named` is the lattice of a polymer's options, if they have one.
absl::StatusOr<const Lattice*> FindLattice(const Preset& preset, const Lattice* named,
                                           std::optional<int> dimension) {
  std::set<std::string> dimensions;
  for (const Lattice* lattice : named != nullptr ? std::vector{named} : preset.lattices) {
    if (dimension.value_or(lattice->dimension) == lattice->dimension) return lattice;
    dimensions.insert(absl::StrCat(lattice->dimension));
  }
  return absl::InvalidArgumentError(
      absl::StrCat("dimension ", *dimension, " is not supported for ",
                   named != nullptr ? absl::StrCat("the ", named->name, " lattice") : preset.name,
                   "; use ", Choices({dimensions.begin(), dimensions.end()})));
}

absl::Status TakesNoOptions(const Preset& preset) {
  PolymerOptions alike = {.height_rule = preset.height_rule};
  for (Slot q : kSlots) alike.varied[q] = preset.quantities[q] != nullptr;
  return absl::InvalidArgumentError(
      absl::StrCat("the model ", preset.name, " takes none of a polymer's options; leave them out",
                   preset.walk == WalkKind::kDirected ? "" : ", or give them to " + alike.Name()));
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
  PERMEA_ASSIGN_OR_RETURN(const ModelDescription plain, ReadTitle(description));
  PERMEA_ASSIGN_OR_RETURN(const Preset preset, PresetIn(plain.name));
  return FromPreset(preset, plain);
}

absl::StatusOr<Model> Model::FromPreset(const Preset& preset, const ModelDescription& description) {
  Model model;
  model.name_ = preset.name;
  model.options_ = {.walk = preset.walk, .height_rule = preset.height_rule};
  for (Slot q : kSlots) {
    const QuantityDefinition* quantity = preset.quantities[q];
    if (quantity == nullptr) continue;
    PERMEA_CHECK(quantity->source == kUsualQuantities[q]->source);
    model.quantities_[q] = quantity;
    model.roles_[q] = Role::kBinned;
  }
  if (preset.options != nullptr) {
    PERMEA_RETURN_IF_ERROR(model.ReadOptions(preset, description));
  } else {
    PERMEA_RETURN_IF_ERROR(model.ReadMethod(preset, OptionsIn(description.name)));
  }
  PERMEA_ASSIGN_OR_RETURN(model.options_.lattice,
                          FindLattice(preset, model.options_.lattice, description.dimension));
  if (model.polymer_) model.name_ = model.options_.Name();
  model.interface_dimension_ = description.interface_dimension.value_or(model.dimension() - 1);
  for (const auto& [weight_name, weight] : description.fixed) {
    PERMEA_RETURN_IF_ERROR(model.Fix(weight_name, weight));
  }
  for (Slot q : kSlots) model.options_.varied[q] = model.role(q) == Role::kBinned;
  PERMEA_RETURN_IF_ERROR(CheckCombination(model));
  return model;
}

absl::Status Model::ReadOptions(const Preset& preset, const ModelDescription& description) {
  polymer_ = true;
  const std::vector<absl::string_view> given = OptionsIn(description.name);
  std::vector<absl::string_view> defaults = WordsOf(preset.options);
  std::erase_if(defaults, [&](absl::string_view word) {
    return absl::EndsWith(word, "=") && absl::StrContains(description.name, word);
  });
  PERMEA_RETURN_IF_ERROR(options_.Read(defaults));
  // Fixing a weight overrules the preset, but not the user.
  for (Slot q : kSlots) options_.varied[q] &= !description.fixed.contains(quantity(q).weight);
  PERMEA_RETURN_IF_ERROR(options_.Read(given));
  for (Slot q : kSlots) roles_[q] = options_.varied[q] ? Role::kBinned : Role::kOmitted;
  return absl::OkStatus();
}

absl::Status Model::ReadMethod(const Preset& preset, const std::vector<absl::string_view>& words) {
  for (absl::string_view word : words) {
    if (!absl::StartsWith(word, kMethodOption)) return TakesNoOptions(preset);
  }
  PERMEA_RETURN_IF_ERROR(options_.Read(words));
  if (pivoted()) absl::StrAppend(&name_, " ", kPivotOption);
  return absl::OkStatus();
}

Model Model::WithOtherMethod() const {
  Model other = *this;
  other.options_.pivoted = !pivoted();
  const std::string option = absl::StrCat(" ", kPivotOption);
  other.name_ = pivoted() ? std::string(absl::StripSuffix(name_, option)) : name_ + option;
  return other;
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
    if (polymer_) names.emplace_back(quantity(q).*letter);
  }
  return absl::InvalidArgumentError(absl::StrCat("there is no ", kind, " ", InQuotes(name),
                                                 DidYouMean(name, names), "; use ",
                                                 Choices(names)));
}

absl::Status Model::Fix(const std::string& weight_name, double weight) {
  if (directed()) {
    return absl::InvalidArgumentError(
        "directed walks are exact at every weight, so there is nothing to fix; give the weight in "
        "the query");
  }
  PERMEA_ASSIGN_OR_RETURN(const Slot q, FindWeight(weight_name));
  if (!polymer_ && role(q) == Role::kOmitted) return OmittedWeightError(q);
  if (polymer_ && role(q) == Role::kBinned) {
    return absl::InvalidArgumentError(
        absl::StrCat(weight_name, " is both varied and fixed; choose one of the two"));
  }
  PERMEA_RETURN_IF_ERROR(CheckWeight(q, weight));
  roles_[q] = Role::kFixed;
  fixed_weights_[q] = weight == 0 ? 0 : weight;  // -0 must not name a second model
  return absl::OkStatus();
}

absl::Status Model::OmittedWeightError(Slot q) const {
  const bool in_full = !polymer_ && q <= Slot::kHeight;
  return absl::InvalidArgumentError(absl::StrCat("the model ", Title(), " omits the weight ",
                                                 quantity(q).weight, "; leave ", quantity(q).weight,
                                                 " out, or use a model that has it, such as ",
                                                 in_full ? "full" : "a polymer that varies it"));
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

int Model::Lowest(Slot q, int length) const {
  const bool is_signed = quantity(q).is_height() && height_rule() == HeightRule::kSigned;
  return is_signed && !wall() ? -length : 0;
}

int Model::Largest(Slot q, int length) const {
  // No walk that pivots can move comes near this bound.
  if (pivoted()) return std::min(length, static_cast<int>(64 * std::sqrt(length)));
  const int neighbours = lattice().neighbours();
  if (quantity(q).is_height()) {
    const bool from_below = height_rule() == HeightRule::kAbsolute && !wall();
    return from_below ? length : std::min(length, ceiling().value_or(length));
  }
  if (!quantity(q).is_contacts()) return length * quantity(q).LargestIncrement();
  // A trail needs a vertex for every neighbours / 2 of its steps. In a self-avoiding walk, the
  // chain takes up two neighbours of every vertex but the two ends.
  return trails() ? length + 1 - (2 * length + neighbours - 1) / neighbours
                  : ((neighbours - 2) * sequence().CountH(length) + 2) / 2;
}

bool Model::is_like_the_papers() const { return has_simplex_bins() && lattice().IsHypercubic(); }

bool Model::has_simplex_bins() const {
  const bool plain_walks = !trails() && sequence().empty() && !wall() && !ceiling().has_value();
  // An absolute height would count the steps below the interface a second time.
  const bool height_fits = height_rule() == HeightRule::kAbsolute
                               ? !counts(Slot::kBelow)
                               : height_rule() != HeightRule::kSigned;
  return quantities_ == kUsualQuantities && !counts(Slot::kContacts) && !counts(Slot::kTurns) &&
         !lattice().alternates && plain_walks && height_fits;
}

bool Model::is_in_bulk() const {
  return has_sides() && !wall() && !ceiling().has_value() &&
         std::ranges::none_of(Reported(),
                              [this](Slot q) { return quantity(q).DependsOnInterface(); });
}

bool Model::offers_height_rules() const {
  return has_simplex_bins() && !polymer_ && !directed() && role(Slot::kBelow) != Role::kOmitted &&
         role(Slot::kInterface) != Role::kOmitted && role(Slot::kHeight) == Role::kBinned;
}

absl::StatusOr<HeightRule> Model::ResolveHeightRule(std::optional<HeightRule> asked) const {
  if (!asked.has_value()) return height_rule();
  if (!counts(Slot::kHeight)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the model ", Title(), " has no height; leave the height rule out, or use the model full"));
  }
  if (*asked == height_rule() || offers_height_rules()) return *asked;
  return absl::InvalidArgumentError(absl::StrCat(
      Title(), " has the height rule ", HeightRuleName(height_rule()), " only; for ",
      HeightRuleName(*asked),
      polymer_ ? ", use a polymer with that rule" : ", use the model full without a fixed y"));
}

absl::Status Model::CheckWeight(Slot q, double weight) const {
  if (weight == 0 && Lowest(q, 1) < 0) {
    return absl::InvalidArgumentError(
        "y = 0 would give an infinite weight to a signed height below 0; use a y from 1e-6 up");
  }
  return quantity(q).CheckWeight(weight, /*allow_zero=*/polymer_);
}

absl::Status Model::CheckQueryWeight(Slot q, double weight) const {
  PERMEA_RETURN_IF_ERROR(CheckWeight(q, weight));
  if (role(q) == Role::kBinned || weight == fixed_weights_[q]) return absl::OkStatus();
  if (role(q) == Role::kOmitted) return OmittedWeightError(q);
  return absl::InvalidArgumentError(absl::StrCat(
      Title(), " applies ", quantity(q).weight, " during the run, so it has no answer at ",
      quantity(q).weight, " = ", FormatWeight(weight), "; leave ", quantity(q).weight,
      " out, or run a job that fixes that value"));
}

std::string Model::Key() const {
  return absl::StrCat(name_, ";", lattice().IsHypercubic() ? "hypercubic" : lattice().name,
                      ";d=", dimension(), ";k=", interface_dimension_, ";",
                      absl::StrJoin(FixedWeightTexts(*this), ","));
}

std::string Model::Title() const {
  std::vector<std::string> details = FixedWeightTexts(*this);
  if (polymer_ && !has_sides()) {
    details.push_back(absl::StrCat("interface of dimension ", interface_dimension_));
  } else if (!polymer_ && dimension() != 2) {
    details.push_back(absl::StrCat("d=", dimension(), ", k=", interface_dimension_));
  }
  constexpr size_t kMostLettersShown = 64;
  std::string title = name_;
  if (const std::string& letters = sequence().letters(); letters.size() > kMostLettersShown) {
    absl::StrReplaceAll({{letters, absl::StrCat(letters.substr(0, kMostLettersShown / 2), "...[",
                                                letters.size(), " letters]")}},
                        &title);
  }
  return details.empty() ? title : absl::StrCat(title, " (", absl::StrJoin(details, ", "), ")");
}

}  // namespace permea
