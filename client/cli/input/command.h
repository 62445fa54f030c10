// A command as plain data, and the words that the user gave it. Only command_line.cc sees CLI11.
#ifndef PERMEA_CLIENT_CLI_INPUT_COMMAND_H_
#define PERMEA_CLIENT_CLI_INPUT_COMMAND_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/status_macros.h"

namespace permea::cli {

struct Flag {
  std::string name;   // "--length", "-b", "ID" for a word without a flag, or "FILE..." for several
  std::string value;  // its placeholder in the help; empty for a switch
  std::string help;
  std::string heading = "Options";

  bool NamesAPath() const { return value == "FILE" || value == "DIR"; }
};

// The values of a command's flags, by Flag::name. A value that does not parse fails with
// kInvalidArgument and the flag's name.
class Arguments {
 public:
  void Add(const std::string& flag, std::vector<std::string> values);
  void Remove(const std::string& flag) { values_.erase(flag); }

  bool Has(const std::string& flag) const { return values_.contains(flag); }

  // Returns the last value, if the flag was given: a later setting replaces an earlier one.
  std::optional<std::string> Text(const std::string& flag) const;

  // Returns Text(), but refuses a second value. It is for a flag that names what to work on, where
  // no value may be dropped.
  absl::StatusOr<std::optional<std::string>> Sole(const std::string& flag) const;

  // Returns every value, as it was given.
  std::vector<std::string> Words(const std::string& flag) const;

  // Returns the items of a flag that can be repeated and takes lists with commas.
  std::vector<std::string> Items(const std::string& flag) const;

  // Returns Text(), parsed.
  template <typename T>
  absl::StatusOr<std::optional<T>> Optional(const std::string& flag,
                                            absl::StatusOr<T> (*parse)(const std::string&)) const {
    const std::optional<std::string> text = Text(flag);
    if (!text) return std::optional<T>();
    PERMEA_ASSIGN_OR_RETURN(T value, About(flag, parse(*text)));
    return std::optional<T>(std::move(value));
  }

  // Returns Items(), each parsed.
  template <typename T>
  absl::StatusOr<std::vector<T>> List(const std::string& flag,
                                      absl::StatusOr<T> (*parse)(const std::string&)) const {
    std::vector<T> list;
    for (const std::string& item : Items(flag)) {
      PERMEA_ASSIGN_OR_RETURN(T value, About(flag, parse(item)));
      list.push_back(std::move(value));
    }
    return list;
  }

  // Puts the flag's name before an error.
  template <typename T>
  static absl::StatusOr<T> About(const std::string& flag, absl::StatusOr<T> value) {
    if (value.ok()) return value;
    return absl::InvalidArgumentError(flag + ": " + std::string(value.status().message()));
  }

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Invocation;

struct Command {
  std::string name;
  std::string summary;  // one line; a command without one is left out of the help
  std::string details;  // remarks and examples, below the flags in the help
  std::vector<Flag> flags;
  absl::Status (*run)(Invocation& invocation) = nullptr;
};

struct Program {
  std::string summary;
  std::string details;
  std::string version;
  std::vector<Command> commands;
  std::vector<Flag> flags_of_every_command;
};

// What the command line asks for: a command to run, or else a text (help, version) to print.
struct Request {
  const Command* command = nullptr;
  Arguments arguments;
  std::string text;
};

// `words` are those after the program's name. The result points into `program`.
absl::StatusOr<Request> ParseCommandLine(const Program& program, std::vector<std::string> words);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_COMMAND_H_
