#include "client/cli/flags/model_flags.h"

#include <functional>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/polymer_flags.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/output/text.h"
#include "core/base/spelling.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr char kNameWords[] = "MODEL...";
constexpr char kModelHeading[] = "Naming a model";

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

std::vector<std::string> HeightRuleNames() {
  std::vector<std::string> names;
  for (int rule = v1::HEIGHT_RULE_UNSPECIFIED + 1; rule <= v1::HeightRule_MAX; ++rule) {
    names.push_back(HeightRuleText(static_cast<v1::HeightRule>(rule)));
  }
  return names;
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
  return absl::InvalidArgumentError(absl::StrCat(Quoted(text), " is no height rule",
                                                 DidYouMean(text, HeightRuleNames()), "; use ",
                                                 Alternatives(HeightRuleNames())));
}

// Returns whether a word can only follow a preset in a name, as "size" and "w=6" do.
bool IsNameDetail(const std::string& word) {
  return absl::StrContains(word.substr(0, word.find(' ')), '=') || word.starts_with('(') ||
         absl::c_linear_search(PolymerOptionNames(), word);
}

// A name that is pasted without quotes comes as several words.
absl::StatusOr<std::string> ReadModelName(const Arguments& arguments) {
  std::vector<std::string> names = arguments.Words("--model");
  std::string details;
  for (const std::string& word : arguments.Words(kNameWords)) {
    const bool in_brackets = absl::StrContains(details, " (") || absl::StrContains(details, '[');
    if (in_brackets || IsNameDetail(word)) {
      absl::StrAppend(&details, " ", word);
    } else {
      names.push_back(word);
    }
  }
  for (const std::string& name : names) {
    if (name == names.front()) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("both ", Quoted(names.front()), " and ", Quoted(name),
                     DidYouMean(name, PolymerOptionNames()),
                     " stand as the model; give one, and put its flag before any other value"));
  }
  if (names.empty() && details.empty()) return "";
  return Arguments::About("--model", ParseName((names.empty() ? "" : names.front()) + details));
}

// The name of a polymer has its lattice, and so its dimension.
v1::ModelSpec WithoutDefaults(v1::ModelSpec model) {
  if (model.interface_dimension() + 1 == model.dimension()) model.clear_interface_dimension();
  if (IsPolymer(model) || model.dimension() == OwnDescription().lattices(0).dimension()) {
    model.clear_dimension();
  }
  return model;
}

}  // namespace

std::vector<Flag> WithModelFlags(const std::vector<Flag>& own) {
  const std::string heading = kModelHeading;
  std::vector<Flag> flags = {
      {kNameWords, "NAME", "Short for --model MODEL; also a name as permea models prints it"},
      {"--model", "NAME", PresetNames(), heading},
      {"--fix", "w=6,...", "Weights that are applied during the run", heading},
      {"--dimension", "D", DimensionHelp(), heading},
      {"--interface-dimension", "K", "Of the interface [D - 1]", heading}};
  for (Flag& flag : PolymerFlags()) {
    if (flag.name == "--height") {
      absl::StrAppend(&flag.help, ".\nA query of ",
                      PresetNames(&v1::Description::Preset::offers_height_rules),
                      " chooses among\n", Alternatives(HeightRuleNames()));
    }
    if (flag.name == "--method") flag.heading = heading;
    flags.push_back(std::move(flag));
  }
  flags.insert(flags.end(), own.begin(), own.end());
  return flags;
}

std::vector<Flag> WithQuestionFlags(std::vector<Flag> own) {
  own.push_back(ModelOfJobFlag());
  for (const auto& weight : OwnDescription().weights()) own.push_back(WeightFlag(weight));
  for (Flag& flag : ThermalFlags()) own.push_back(std::move(flag));
  return WithModelFlags(own);
}

Flag ModelOfJobFlag() {
  return {
      "--job", "ID",
      "The model of this job, with all its jobs.\nAny flags that single out a stored model do too",
      kModelHeading};
}

bool NamesAModel(const Arguments& arguments) {
  return std::ranges::any_of(WithModelFlags({}),
                             [&](const Flag& flag) { return arguments.Has(flag.name); });
}

absl::StatusOr<v1::ModelSpec> ReadModel(const Arguments& arguments, HeightUse height) {
  PERMEA_ASSIGN_OR_RETURN(v1::ModelSpec model, ReadPartialModel(arguments, height));
  if (!model.name().empty() && !model.name().starts_with(' ')) return model;
  return absl::InvalidArgumentError("name a model with --model: " + OnOneLine(PresetNames()));
}

absl::StatusOr<v1::ModelSpec> ReadPartialModel(const Arguments& arguments, HeightUse height) {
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

void SetModel(const v1::ModelSpec& model, Arguments& arguments) {
  for (const Flag& flag : WithModelFlags({ModelOfJobFlag()})) {
    if (flag.name != "--height" || IsPolymer(model)) arguments.Remove(flag.name);
  }
  const v1::ModelSpec brief = WithoutDefaults(model);
  arguments.Add("--model", {brief.name()});
  if (!brief.fixed().empty()) arguments.Add("--fix", {FixedWeightsText(brief)});
  if (brief.has_dimension()) arguments.Add("--dimension", {absl::StrCat(brief.dimension())});
  if (brief.has_interface_dimension()) {
    arguments.Add("--interface-dimension", {absl::StrCat(brief.interface_dimension())});
  }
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

std::string ShellName(const v1::ModelSpec& model) {
  const std::vector<std::string> words = ModelWords(WithoutDefaults(model));
  return absl::StrJoin(
      words.begin() + 1, words.end(), " ",
      [](std::string* text, const std::string& word) { *text += ShellWord(word); });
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
