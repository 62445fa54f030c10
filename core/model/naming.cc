#include "core/model/naming.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/spelling.h"
#include "core/base/status_macros.h"
#include "core/model/wording.h"

namespace permea {
namespace {

constexpr char kInterfaceDetail[] = "interface-dimension";

bool IsDetail(absl::string_view key) {
  return key == "d" || key == "dimension" || key == kInterfaceDetail ||
         std::ranges::any_of(kSlots, [&](Slot q) { return key == kUsualQuantities[q]->weight; });
}

absl::Status GivenTwice(absl::string_view detail) {
  return absl::InvalidArgumentError(absl::StrCat("the name has ", InQuotes(detail),
                                                 ", and another value is given as well; give one"));
}

absl::Status ReadDetail(absl::string_view detail, bool k_is_a_weight,
                        ModelDescription& description) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(detail, absl::MaxSplits('=', 1));
  const auto& [key, text] = parts;
  const bool of_interface = key == kInterfaceDetail || (key == "k" && !k_is_a_weight);
  if (of_interface || key == "d" || key == "dimension") {
    std::optional<int>& field =
        of_interface ? description.interface_dimension : description.dimension;
    if (int number = 0; absl::SimpleAtoi(text, &number)) {
      if (field.value_or(number) != number) return GivenTwice(detail);
      field = number;
      return absl::OkStatus();
    }
  } else if (double weight = 0; absl::SimpleAtod(text, &weight)) {
    const auto [entry, added] = description.fixed.emplace(key, weight);
    return added || entry->second == weight ? absl::OkStatus() : GivenTwice(detail);
  }
  return absl::InvalidArgumentError(absl::StrCat("the name has ", InQuotes(detail),
                                                 "; give one number there, as in w=0.5 or d=3"));
}

}  // namespace

std::vector<absl::string_view> WordsOf(absl::string_view text) {
  return absl::StrSplit(text, ' ', absl::SkipEmpty());
}

std::vector<absl::string_view> OptionsIn(absl::string_view name) {
  return WordsOf(name.substr(std::min(name.size(), name.find(' '))));
}

absl::StatusOr<Preset> PresetIn(absl::string_view name) {
  const absl::string_view first_word = name.substr(0, name.find(' '));
  std::vector<std::string> names;
  for (const Preset& preset : Presets()) {
    if (first_word != names.emplace_back(preset.name)) continue;
    if (preset.options_if_sized == nullptr ||
        std::ranges::count(OptionsIn(name), kSizeOption) == 0) {
      return preset;
    }
    PERMEA_ASSIGN_OR_RETURN(Preset polymer, PresetIn(kPolymerName));
    polymer.options = polymer.options_if_sized = preset.options_if_sized;
    return polymer;
  }
  return absl::InvalidArgumentError(absl::StrCat("unknown model ", InQuotes(first_word),
                                                 DidYouMean(first_word, names), "; use one of ",
                                                 absl::StrJoin(names, ", ")));
}

absl::StatusOr<ModelDescription> ReadTitle(ModelDescription description) {
  const std::string title = absl::StrReplaceAll(
      description.name, {{"interface of dimension ", absl::StrCat(kInterfaceDetail, "=")}});
  description.name = title.substr(0, title.find(' '));
  PERMEA_ASSIGN_OR_RETURN(const Preset preset, PresetIn(description.name));
  for (absl::string_view word : OptionsIn(title)) {
    const absl::string_view details = absl::StripSuffix(absl::StripPrefix(word, "("), ")");
    if (!IsDetail(details.substr(0, details.find('=')))) {
      absl::StrAppend(&description.name, " ", word);
      continue;
    }
    for (absl::string_view detail : absl::StrSplit(details, ',', absl::SkipEmpty())) {
      PERMEA_RETURN_IF_ERROR(ReadDetail(detail, preset.options != nullptr, description));
    }
  }
  return description;
}

}  // namespace permea
