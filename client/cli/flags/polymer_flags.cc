#include "client/cli/flags/polymer_flags.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/cli/connection/environment.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/input_file.h"
#include "client/cli/input/sequence_file.h"
#include "client/cli/input/values.h"
#include "client/cli/output/text.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr char kSequenceFlag[] = "--sequence";

absl::StatusOr<std::string> SequenceIn(const std::string& given) {
  if (!absl::StartsWith(given, "@")) {
    return ReadSequence([text = given]() mutable { return std::exchange(text, ""); });
  }
  PERMEA_ASSIGN_OR_RETURN(TextLines::Source source, OpenInput(UsersPath(given.substr(1))));
  return ReadSequence(std::move(source));
}

// Returns the one value of an option. That of --vary is a list, which may come in parts.
absl::StatusOr<std::string> OptionValue(const Arguments& arguments, const std::string& flag) {
  std::string value = absl::StrJoin(arguments.Items(flag), ",");
  if (flag != "--vary") {
    PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> given, arguments.Sole(flag));
    value = given.value_or("");
  }
  if (flag == "--height") absl::AsciiStrToLower(&value);
  // A blank would begin another option, and the service takes only UTF-8. It judges a sequence,
  // which is UTF-8 by now, letter by letter.
  if (flag == kSequenceFlag || std::ranges::all_of(value, absl::ascii_isgraph)) return value;
  return absl::InvalidArgumentError(
      absl::StrCat(flag, ": ", Quoted(value), " is not one word; see --help for the values"));
}

}  // namespace

std::vector<Flag> PolymerFlags() {
  std::vector<Flag> flags;
  for (const v1::Description::Option& option : OwnDescription().options()) {
    Flag& flag = flags.emplace_back(
        Flag{"--" + option.name(), option.example(), option.meaning(), "Naming a polymer"});
    if (flag.name == kSequenceFlag) flag.help += ";\n@FILE reads a text or FASTA file";
    if (option.choices().empty()) continue;
    flag.value = "NAME";
    absl::StrAppend(&flag.help, " [", option.choices(0), "]:\n",
                    Alternatives({option.choices().begin(), option.choices().end()}));
  }
  return flags;
}

std::vector<std::string> PolymerOptionNames() {
  std::vector<std::string> names;
  for (const auto& option : OwnDescription().options()) names.push_back(option.name());
  return names;
}

absl::Status ReadSequenceFile(Arguments& arguments) {
  PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> given, arguments.Sole(kSequenceFlag));
  if (!given.has_value()) return absl::OkStatus();
  const absl::StatusOr<std::string> sequence = SequenceIn(*given);
  if (!sequence.ok()) {
    return {sequence.status().code(),
            absl::StrCat(kSequenceFlag, " ", Quoted(*given), ": ", sequence.status().message())};
  }
  arguments.Remove(kSequenceFlag);
  arguments.Add(kSequenceFlag, {*sequence});
  return absl::OkStatus();
}

absl::StatusOr<std::string> ReadPolymerOptions(const Arguments& arguments, bool with_height) {
  std::string words;
  for (const v1::Description::Option& option : OwnDescription().options()) {
    const std::string flag = "--" + option.name();
    if (!arguments.Has(flag) || (flag == "--height" && !with_height)) continue;
    absl::StrAppend(&words, " ", option.name());
    if (option.example().empty()) continue;
    PERMEA_ASSIGN_OR_RETURN(const std::string value, OptionValue(arguments, flag));
    absl::StrAppend(&words, "=", value);
  }
  return words;
}

std::vector<std::string> WordsOfName(const std::string& name) {
  std::vector<std::string> words;
  for (absl::string_view option : absl::StrSplit(name, ' ', absl::SkipEmpty())) {
    const std::vector<std::string> parts = absl::StrSplit(option, absl::MaxSplits('=', 1));
    if (!words.empty() && std::ranges::count(PolymerOptionNames(), parts[0]) == 0) return {name};
    words.push_back((words.empty() ? "" : "--") + parts[0]);
    words.insert(words.end(), parts.begin() + 1, parts.end());
  }
  return words;
}

}  // namespace permea::cli
