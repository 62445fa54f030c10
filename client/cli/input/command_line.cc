#include <algorithm>
#include <memory>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/input/command.h"
#include "client/cli/input/values.h"
#include "compat/cli11_help.h"
#include "core/base/spelling.h"

namespace permea::cli {
namespace {

std::vector<Flag> FlagsOf(const Program& program, const Command& command) {
  std::vector<Flag> flags = command.flags;
  flags.insert(flags.end(), program.flags_of_every_command.begin(),
               program.flags_of_every_command.end());
  return flags;
}

// Values stay text, which Arguments parses, so that `-b -1` is judged as a weight.
void Declare(const Flag& flag, CLI::App& parser) {
  if (flag.value.empty()) {
    parser.add_flag(flag.name, flag.help)->group(flag.heading)->disable_flag_override();
    return;
  }
  CLI::Option* option = parser.add_option(flag.name, flag.help);
  option->group(flag.heading)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (option->get_positional()) {
    option->option_text(" ")->allow_extra_args(absl::EndsWith(flag.name, "..."));
  } else {
    option->option_text(flag.value);
  }
}

std::string Overview(const Program& program) {
  std::string text =
      absl::StrCat(program.summary, "\nUsage: permea COMMAND [OPTIONS]\n\nCommands:\n");
  for (const Command& command : program.commands) {
    if (command.summary.empty()) continue;
    std::string name = command.name;
    name.resize(12, ' ');
    absl::StrAppend(&text, "  ", name, command.summary, "\n");
  }
  return absl::StrCat(text, "\n", program.details, "\n");
}

absl::Status NoSuchCommand(const Program& program, const std::string& word) {
  std::vector<std::string> names;
  for (const Command& command : program.commands) {
    if (!command.summary.empty()) names.push_back(command.name);
  }
  const std::string cause = absl::StartsWith(word, "-")
                                ? "options come after the command's name"
                                : "unknown command " + Quoted(word) + DidYouMean(word, names);
  return absl::InvalidArgumentError(
      absl::StrCat(cause, "; the commands are ", absl::StrJoin(names, ", ")));
}

// A flag may also have been called by what it means, as -T is by --temperature.
std::string NearestFlag(const std::string& word, const std::vector<Flag>& flags) {
  const std::string typed = word.substr(0, word.find('='));
  std::vector<std::string> names = {"--help"};
  for (const Flag& flag : flags) {
    if (!flag.name.starts_with('-')) continue;
    if (PlainSpelling(flag.help) == "the " + PlainSpelling(typed)) {
      return DidYouMean(flag.name, {flag.name});
    }
    names.push_back(flag.name);
  }
  return DidYouMean(typed, names);
}

absl::StatusOr<Request> ParseFlags(const Program& program, const Command& command,
                                   std::vector<std::string> words) {
  CLI::App parser(command.summary, "permea " + command.name);
  parser.footer(command.details)->allow_extras();
  parser.set_help_flag("-h,--help", "Print this help");
  const std::vector<Flag> flags = FlagsOf(program, command);
  for (const Flag& flag : flags) Declare(flag, parser);

  const std::string remedy = absl::StrCat("; see permea ", command.name, " --help");
  std::reverse(words.begin(), words.end());  // CLI11 takes them from the back
  try {
    parser.parse(words);
  } catch (const CLI::CallForHelp&) {
    return Request{.text = compat::HelpText(parser)};
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string message = error.what();
    const size_t end = message.find(": 1 required");
    return absl::InvalidArgumentError(
        (end == std::string::npos ? message : message.substr(0, end) + " needs a value") + remedy);
  } catch (const CLI::ParseError& error) {
    return absl::InvalidArgumentError(error.what() + remedy);
  }
  for (const std::string& word : parser.remaining()) {
    if (word == "--") continue;
    return absl::InvalidArgumentError(absl::StrCat(command.name, " does not take ", Quoted(word),
                                                   NearestFlag(word, flags), remedy));
  }
  Request request{.command = &command};
  for (const Flag& flag : flags) {
    const CLI::Option* option = parser.get_option(flag.name);
    if (!option->empty()) request.arguments.Add(flag.name, option->results());
  }
  return request;
}

}  // namespace

absl::StatusOr<Request> ParseCommandLine(const Program& program, std::vector<std::string> words) {
  if (words.empty()) return absl::InvalidArgumentError("no command\n\n" + Overview(program));
  if (words.front() == "--version") return Request{.text = "permea " + program.version + "\n"};
  if (words.front() == "help" || words.front() == "--help" || words.front() == "-h") {
    if (words.size() == 1) return Request{.text = Overview(program)};
    words = {words[1], "--help"};
  }
  for (const Command& command : program.commands) {
    if (command.name == words.front()) {
      return ParseFlags(program, command, {words.begin() + 1, words.end()});
    }
  }
  return NoSuchCommand(program, words.front());
}

}  // namespace permea::cli
