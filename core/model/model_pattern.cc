#include "core/model/model_pattern.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/model/naming.h"

namespace permea {
namespace {

bool BeginsWithAnOption(absl::string_view name) {
  const std::vector<absl::string_view> words = WordsOf(name);
  return words.empty() || absl::StrContains(words[0], '=') ||
         std::ranges::count(AllPolymerOptions(), words[0], &PolymerOption::name) > 0;
}

bool Fixes(const Model& model, const std::string& weight, double value) {
  const absl::StatusOr<Slot> q = model.FindWeight(weight);
  return q.ok() && model.role(*q) == Role::kFixed && model.fixed_weights()[*q] == value;
}

// Returns a name for all but the roles of the weights.
std::string SystemName(const Model& model) {
  PolymerOptions options = model.options();
  options.varied = {};
  return absl::StrCat(model.is_polymer() ? "" : WordsOf(model.name())[0], ";", options.Name(), ";",
                      model.interface_dimension());
}

}  // namespace

absl::StatusOr<ModelPattern> ModelPattern::Parse(ModelDescription description) {
  ModelPattern pattern;
  const bool has_preset = !BeginsWithAnOption(description.name);
  if (!has_preset) description.name = absl::StrCat(kPolymerName, " ", description.name);
  absl::StrReplaceAll({{" letters]", ""}}, &description.name);
  PERMEA_ASSIGN_OR_RETURN(pattern.description_, ReadTitle(std::move(description)));
  PERMEA_ASSIGN_OR_RETURN(const Preset preset, PresetIn(pattern.description_.name));
  if (has_preset) pattern.preset_ = preset;
  if (preset.options != nullptr) {
    PERMEA_RETURN_IF_ERROR(pattern.ReadOptions(WordsOf(preset.options)));
  }
  for (Slot q : kSlots) {
    pattern.options_.varied[q] &= !pattern.description_.fixed.contains(kUsualQuantities[q]->weight);
  }
  PERMEA_RETURN_IF_ERROR(pattern.ReadOptions(OptionsIn(pattern.description_.name)));
  return pattern;
}

absl::Status ModelPattern::ReadOptions(const std::vector<absl::string_view>& words) {
  std::vector<absl::string_view> whole;
  for (absl::string_view word : words) {
    absl::string_view letters = word;
    if (!absl::ConsumePrefix(&letters, "sequence=") ||
        !(letters.empty() || absl::StrContains(letters, "..."))) {
      whole.push_back(word);
      given_options_.emplace(word.substr(0, word.find('=')));
      continue;
    }
    const std::pair<std::string, std::string> parts = absl::StrSplit(letters, "...");
    first_letters_ = parts.first;
    if (size_t count = 0; absl::SimpleAtoi(absl::StripPrefix(parts.second, "["), &count)) {
      letter_count_ = count;
    }
    given_options_.erase("sequence");
  }
  return options_.Read(whole);
}

bool ModelPattern::MatchesSequence(const std::string& letters) const {
  return !first_letters_.has_value() || (!letters.empty() && letters.starts_with(*first_letters_) &&
                                         letter_count_.value_or(letters.size()) == letters.size());
}

bool ModelPattern::Matches(const Model& model) const {
  if (preset_.has_value()) {
    const char* first_word = preset_->options != nullptr ? kPolymerName : preset_->name;
    if (WordsOf(model.name())[0] != first_word) return false;
  }
  const auto has_option = [&](const PolymerOption& option) {
    return !given_options_.contains(option.name) ||
           option.write(options_) == option.write(model.options());
  };
  const auto has_fixed = [&](const auto& fixed) { return Fixes(model, fixed.first, fixed.second); };
  return description_.dimension.value_or(model.dimension()) == model.dimension() &&
         description_.interface_dimension.value_or(model.interface_dimension()) ==
             model.interface_dimension() &&
         std::ranges::all_of(AllPolymerOptions(), has_option) &&
         std::ranges::all_of(description_.fixed, has_fixed) &&
         MatchesSequence(model.sequence().letters());
}

bool ModelPattern::names_a_whole_system() const {
  return preset_.has_value() &&
         (preset_->options == nullptr || preset_->options_if_sized != nullptr);
}

bool QuestionWeights::Suit(const Model& model) const {
  return std::ranges::all_of(kSlots, [&](Slot q) {
    const std::string weight = model.quantity(q).weight;
    if (model.role(q) == Role::kBinned) return true;
    const auto found = held.find(weight);
    return !varied.contains(weight) &&
           (found == held.end() || found->second == model.fixed_weights()[q]);
  });
}

bool QuestionWeights::HaveSameAnswers(const Model& model, const Model& other) const {
  const auto same_in = [&](Slot q) {
    if (held.contains(model.quantity(q).weight)) return model.counts(q) == other.counts(q);
    return model.role(q) == other.role(q) && model.fixed_weights()[q] == other.fixed_weights()[q];
  };
  return SystemName(model) == SystemName(other) && Suit(model) && Suit(other) &&
         std::ranges::all_of(kSlots, same_in);
}

}  // namespace permea
