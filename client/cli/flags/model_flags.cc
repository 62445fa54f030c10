#include "client/cli/flags/model_flags.h"

#include <functional>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/polymer_flags.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/output/text.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

std::string PresetNames(
    const std::function<bool(const v1::Description::Preset&)>& wanted = nullptr) {
  std::vector<std::string> names;
  for (const auto& preset : OwnDescription().presets()) {
    if (!wanted || wanted(preset)) names.push_back(preset.name());
  }
  return Alternatives(names);
}

std::string DimensionHelp() {
  std::set<std::string> dimensions;
  for (const auto& lattice : OwnDescription().lattices())
    dimensions.insert(absl::StrCat(lattice.dimension()));
  return absl::StrCat("Of the lattice: ", Alternatives({dimensions.begin(), dimensions.end()}),
                      " [", OwnDescription().lattices(0).dimension(), "]");
}

std::string HeightRuleNames() {
  std::vector<std::string> names;
  for (int rule = v1::HEIGHT_RULE_UNSPECIFIED + 1; rule <= v1::HeightRule_MAX; ++rule) {
    names.push_back(HeightRuleText(static_cast<v1::HeightRule>(rule)));
  }
  return Alternatives(names);
}

Flag WeightFlag(const v1::Description::Weight& weight) {
  Flag flag = {"-" + weight.name(), "X", "The weight of " + weight.meaning()};
  if (!weight.quantity().empty()) return flag;
  absl::StrAppend(&flag.help, ",\nfor ", PresetNames([&](const auto& preset) {
    return absl::c_linear_search(preset.weights(), weight.name());
  }));
  return flag;
}

absl::StatusOr<v1::HeightRule> ParseHeightRule(const std::string& text) {
  v1::HeightRule rule = v1::HEIGHT_RULE_UNSPECIFIED;
  const bool known = v1::HeightRule_Parse("HEIGHT_RULE_" + absl::AsciiStrToUpper(text), &rule);
  if (known && rule != v1::HEIGHT_RULE_UNSPECIFIED) return rule;
  return absl::InvalidArgumentError(Quoted(text) + " is no height rule; use " + HeightRuleNames());
}

absl::StatusOr<std::string> ReadModelName(const Arguments& arguments) {
  std::vector<std::string> names = arguments.Words("MODEL");
  for (const std::string& name : arguments.Words("--model")) names.push_back(name);
  std::ranges::sort(names);
  if (names.empty()) {
    return absl::InvalidArgumentError("name a model with --model: " + OnOneLine(PresetNames()));
  }
  if (names.front() != names.back()) {
    return absl::InvalidArgumentError(absl::StrCat("both ", Quoted(names.front()), " and ",
                                                   Quoted(names.back()),
                                                   " stand as the model; give one"));
  }
  return Arguments::About("--model", ParseName(names.front()));
}

}  // namespace

std::vector<Flag> WithModelFlags(const std::vector<Flag>& own) {
  const std::string heading = "Naming a model";
  std::vector<Flag> flags = {
      {"MODEL", "NAME", "Short for --model MODEL"},
      {"--model", "NAME", PresetNames(), heading},
      {"--fix", "w=6,...", "Weights that are applied during the run", heading},
      {"--dimension", "D", DimensionHelp(), heading},
      {"--interface-dimension", "K", "Of the interface [D - 1]", heading}};
  for (Flag& flag : PolymerFlags()) {
    if (flag.name == "--height") {
      absl::StrAppend(&flag.help, ".\nA query of ",
                      PresetNames(&v1::Description::Preset::offers_height_rules),
                      " chooses among\n", HeightRuleNames());
    }
    if (flag.name == "--method") flag.heading = heading;
    flags.push_back(std::move(flag));
  }
  flags.insert(flags.end(), own.begin(), own.end());
  return flags;
}

std::vector<Flag> WithQuestionFlags(std::vector<Flag> own) {
  for (const auto& weight : OwnDescription().weights()) own.push_back(WeightFlag(weight));
  for (Flag& flag : ThermalFlags()) own.push_back(std::move(flag));
  return WithModelFlags(own);
}

bool NamesAModel(const Arguments& arguments) {
  return std::ranges::any_of(WithModelFlags({}),
                             [&](const Flag& flag) { return arguments.Has(flag.name); });
}

absl::StatusOr<v1::ModelSpec> ReadModel(const Arguments& arguments, HeightUse height) {
  v1::ModelSpec model;
  PERMEA_ASSIGN_OR_RETURN(*model.mutable_name(), ReadModelName(arguments));
  const bool height_names = height == HeightUse::kInName || IsPolymer(model);
  PERMEA_ASSIGN_OR_RETURN(const std::string options, ReadPolymerOptions(arguments, height_names));
  *model.mutable_name() += options;
  PERMEA_ASSIGN_OR_RETURN(const auto dimension, arguments.Optional("--dimension", ParseSize));
  if (dimension) model.set_dimension(*dimension);
  PERMEA_ASSIGN_OR_RETURN(const auto interface,
                          arguments.Optional("--interface-dimension", ParseSize));
  if (interface) model.set_interface_dimension(*interface);
  PERMEA_ASSIGN_OR_RETURN(const auto fixed, arguments.List("--fix", ParseAssignment));
  for (const auto& [name, text] : fixed) {
    if (model.fixed().contains(name)) {
      return absl::InvalidArgumentError("--fix: " + name + " is fixed twice; give one value");
    }
    PERMEA_ASSIGN_OR_RETURN((*model.mutable_fixed())[name],
                            Arguments::About("--fix", ParseNumber(text)));
  }
  return model;
}

absl::StatusOr<v1::HeightRule> ReadHeightRule(const Arguments& arguments) {
  PERMEA_ASSIGN_OR_RETURN(const auto rule, arguments.Optional("--height", ParseHeightRule));
  return rule.value_or(v1::HEIGHT_RULE_UNSPECIFIED);
}

std::string HeightRuleText(v1::HeightRule rule) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::HeightRule_Name(rule), "HEIGHT_RULE_"));
}

std::vector<std::string> ModelWords(const v1::ModelSpec& model) {
  std::vector<std::string> words = WordsOfName(model.name());
  words.insert(words.begin(), "--model");
  if (!model.fixed().empty()) words.insert(words.end(), {"--fix", FixedWeightsText(model)});
  if (model.has_dimension())
    words.insert(words.end(), {"--dimension", absl::StrCat(model.dimension())});
  if (model.has_interface_dimension()) {
    words.insert(words.end(), {"--interface-dimension", absl::StrCat(model.interface_dimension())});
  }
  return words;
}

absl::StatusOr<int> ParseLength(const std::string& text) {
  if (text == "inf") return kInfiniteLength;
  if (text == "0") return 0;  // the service knows where the empty walk has a meaning
  return ParseSize(text);
}

std::string LengthText(int length) {
  return length == kInfiniteLength ? "inf" : absl::StrCat(length);
}

std::string RunsText(absl::Span<const int> numbers) {
  const int count = static_cast<int>(numbers.size());
  std::vector<std::string> runs;
  for (int first = 0; first < count;) {
    int last = std::min(first + 1, count - 1);
    const int step = numbers[last] - numbers[first];
    while (last + 1 < count && numbers[last + 1] - numbers[last] == step) ++last;
    if (last - first < 2) last = first;
    runs.push_back(absl::StrCat(numbers[first]));
    if (last > first) {
      absl::StrAppend(&runs.back(), "-", numbers[last], step > 1 ? absl::StrCat("/", step) : "");
    }
    first = last + 1;
  }
  return absl::StrJoin(runs, ",");
}

std::string FixedWeightsText(const v1::ModelSpec& model) {
  std::vector<std::string> texts;
  for (const auto& [name, value] : model.fixed()) texts.push_back(name + "=" + ExactText(value));
  std::sort(texts.begin(), texts.end());
  return absl::StrJoin(texts, ",");
}

std::string ShortTitle(const v1::ModelSpec& model) {
  constexpr size_t kLongestWord = 80;
  std::vector<std::string> words = absl::StrSplit(model.name(), ' ');
  for (std::string& word : words) {
    if (word.size() > kLongestWord) word = word.substr(0, kLongestWord / 2) + "...";
  }
  std::string title = absl::StrJoin(words, " ");
  if (!model.fixed().empty()) absl::StrAppend(&title, " ", FixedWeightsText(model));
  if (IsPolymer(model)) {
    if (model.has_interface_dimension() && model.interface_dimension() + 1 < model.dimension()) {
      absl::StrAppend(&title, " interface-dimension=", model.interface_dimension());
    }
  } else if (model.dimension() > 2) {
    absl::StrAppend(&title, " d=", model.dimension(), " k=", model.interface_dimension());
  }
  return title;
}

}  // namespace permea::cli
