#include "core/model/polymer.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/base/spelling.h"
#include "core/base/status_macros.h"
#include "core/lattice/lattices.h"
#include "core/model/wording.h"

namespace permea {
namespace {

using Value = std::optional<std::string>;

Value ValueIf(bool given, absl::string_view value = "") {
  return given ? Value(value) : std::nullopt;
}

absl::Status ReadVaried(absl::string_view value, PolymerOptions& options) {
  std::vector<std::string> weights;
  weights.reserve(kSlots.size());
  for (Slot q : kSlots) weights.emplace_back(kUsualQuantities[q]->weight);
  options.varied = {};
  for (absl::string_view name : absl::StrSplit(value, ',')) {
    const auto found = std::ranges::find(weights, name);
    if (found == weights.end()) {
      return absl::InvalidArgumentError(absl::StrCat("there is no weight ", InQuotes(name),
                                                     " to vary", DidYouMean(name, weights),
                                                     "; use ", Choices(weights)));
    }
    if (std::exchange(options.varied[kSlots[found - weights.begin()]], true)) {
      return absl::InvalidArgumentError(absl::StrCat(name, " is varied twice; name it once"));
    }
  }
  return absl::OkStatus();
}

Value WriteVaried(const PolymerOptions& options) {
  std::vector<std::string> weights;
  for (Slot q : kSlots) {
    if (options.varied[q]) weights.emplace_back(kUsualQuantities[q]->weight);
  }
  return ValueIf(!weights.empty(), absl::StrJoin(weights, ","));
}

PolymerOption LatticeOption() {
  PolymerOption option = {"lattice",
                          "The lattice",
                          "cubic",
                          {},
                          [](absl::string_view value, PolymerOptions& options) {
                            options.lattice = *std::ranges::find(kLattices, value, &Lattice::name);
                            return absl::OkStatus();
                          },
                          [](const PolymerOptions& options) {
                            return options.lattice == nullptr
                                       ? std::nullopt
                                       : ValueIf(options.lattice != kLattices.front(),
                                                 options.lattice->name);
                          }};
  for (const Lattice* lattice : kLattices) option.choices.emplace_back(lattice->name);
  return option;
}

absl::Status ReadCeiling(absl::string_view value, PolymerOptions& options) {
  if (absl::SimpleAtoi(value, &options.ceiling.emplace()) && *options.ceiling >= 0) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(InQuotes(value),
                   " is no layer for a ceiling; the walk starts in layer 0, so give a whole "
                   "number from 0 up"));
}

absl::Status ReadRule(absl::string_view value, PolymerOptions& options) {
  for (HeightRule rule : {HeightRule::kClamped, HeightRule::kAbsolute, HeightRule::kSigned}) {
    if (value == HeightRuleName(rule)) options.height_rule = rule;
  }
  return absl::OkStatus();
}

template <bool PolymerOptions::*kSwitch>
PolymerOption Switch(const char* name, const char* meaning) {
  return {name,
          meaning,
          "",
          {},
          [](absl::string_view, PolymerOptions& options) {
            options.*kSwitch = true;
            return absl::OkStatus();
          },
          [](const PolymerOptions& options) { return ValueIf(options.*kSwitch); }};
}

std::vector<PolymerOption> MakeOptions() {
  return {
      {"vary", "Up to three weights that a query may choose", "w,u", {}, ReadVaried, WriteVaried},
      LatticeOption(),
      {"walks",
       "The kind of walk",
       "trails",
       {"self-avoiding", "trails"},
       [](absl::string_view value, PolymerOptions& options) {
         options.walk = value == "trails" ? WalkKind::kTrail : WalkKind::kSelfAvoiding;
         return absl::OkStatus();
       },
       [](const PolymerOptions& options) {
         return ValueIf(options.walk == WalkKind::kTrail, "trails");
       }},
      {"sequence",
       "The letters of a copolymer, which repeat",
       "(HP)2PH2",
       {},
       [](absl::string_view value, PolymerOptions& options) {
         PERMEA_ASSIGN_OR_RETURN(options.sequence, Sequence::Parse(value));
         return absl::OkStatus();
       },
       [](const PolymerOptions& options) {
         return ValueIf(!options.sequence.empty(), options.sequence.letters());
       }},
      Switch<&PolymerOptions::wall>("wall", "No vertex lies below the interface"),
      {"ceiling",
       "No vertex lies above this layer",
       "8",
       {},
       ReadCeiling,
       [](const PolymerOptions& options) {
         return ValueIf(options.ceiling.has_value(), absl::StrCat(options.ceiling.value_or(0)));
       }},
      {"height",
       "The rule for the height",
       "signed",
       {"clamped", "absolute", "signed"},
       ReadRule,
       [](const PolymerOptions& options) {
         return ValueIf(options.height_rule != HeightRule::kClamped,
                        HeightRuleName(options.height_rule));
       }},
      Switch<&PolymerOptions::sized>(kSizeOption, "Also measure the size of the walks"),
      {kMethodOption,
       "How it is sampled; pivots suit long walks of localisation",
       "pivot",
       {"flatperm", "pivot"},
       [](absl::string_view value, PolymerOptions& options) {
         options.pivoted = value == "pivot";
         return absl::OkStatus();
       },
       [](const PolymerOptions& options) { return ValueIf(options.pivoted, "pivot"); }},
  };
}

absl::StatusOr<const PolymerOption*> FindOption(absl::string_view name) {
  std::vector<std::string> names;
  for (const PolymerOption& option : AllPolymerOptions()) {
    if (name == names.emplace_back(option.name)) return &option;
  }
  return absl::InvalidArgumentError(absl::StrCat("a polymer has no option ", InQuotes(name),
                                                 DidYouMean(name, names), "; use ",
                                                 Choices(names)));
}

absl::Status CheckValue(const PolymerOption& option, absl::string_view word,
                        absl::string_view value) {
  if (option.example.empty() ? word != option.name : value.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the option ", option.name,
        option.example.empty() ? " takes no value; give its name alone"
                               : " needs a value; give one such as " + option.example));
  }
  if (option.choices.empty() || std::ranges::count(option.choices, value) > 0) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("there is no ", option.name, " ", InQuotes(value),
                                                 DidYouMean(value, option.choices), "; use ",
                                                 Choices(option.choices)));
}

}  // namespace

const std::vector<PolymerOption>& AllPolymerOptions() {
  static const auto* const kOptions = new std::vector(MakeOptions());
  return *kOptions;
}

absl::Status PolymerOptions::Read(const std::vector<absl::string_view>& words) {
  std::set<const PolymerOption*> given;
  for (absl::string_view word : words) {
    const std::pair<absl::string_view, absl::string_view> parts =
        absl::StrSplit(word, absl::MaxSplits('=', 1));
    PERMEA_ASSIGN_OR_RETURN(const PolymerOption* option, FindOption(parts.first));
    if (!given.insert(option).second) {
      return absl::InvalidArgumentError(
          absl::StrCat("the option ", option->name, " is given twice; give it once"));
    }
    PERMEA_RETURN_IF_ERROR(CheckValue(*option, word, parts.second));
    PERMEA_RETURN_IF_ERROR(option->read(parts.second, *this));
  }
  return absl::OkStatus();
}

std::string PolymerOptions::Name() const {
  std::string name = kPolymerName;
  for (const PolymerOption& option : AllPolymerOptions()) {
    const Value value = option.write(*this);
    if (value.has_value())
      absl::StrAppend(&name, " ", option.name, value->empty() ? "" : "=", *value);
  }
  return name;
}

}  // namespace permea
