// The layout of --help. CLI11's own changes with its version, and the manual pages and the shell's
// completion are made from this text.
#ifndef PERMEA_COMPAT_CLI11_HELP_H_
#define PERMEA_COMPAT_CLI11_HELP_H_

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "CLI/App.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace permea::compat {

// Returns the option's names and value, and its description in a second column.
inline std::string HelpEntry(const CLI::Option& option) {
  constexpr size_t kColumn = 30;
  const std::string next_line = "\n" + std::string(kColumn, ' ');
  const bool positional = option.get_positional();
  std::string entry =
      absl::StrCat("  ", option.get_name(positional, !positional), " ", option.get_option_text());
  absl::StripTrailingAsciiWhitespace(&entry);
  entry += entry.size() < kColumn ? std::string(kColumn - entry.size(), ' ') : next_line;
  return entry + absl::StrReplaceAll(option.get_description(), {{"\n", next_line}}) + "\n";
}

inline std::string HelpText(const CLI::App& app) {
  std::string usage = absl::StrCat("Usage: ", app.get_name(), " [OPTIONS]");
  std::vector<std::string> headings = {"Arguments", "Options"};
  std::map<std::string, std::string> entries;
  for (const CLI::Option* option : app.get_options()) {
    std::string heading = option->get_group();
    if (heading.empty()) continue;  // which is how CLI11 hides an option
    if (heading == "OPTIONS") heading = "Options";
    if (option->get_positional()) {
      heading = "Arguments";
      absl::StrAppend(&usage, " [", option->get_name(/*positional=*/true), "]");
    }
    if (std::count(headings.begin(), headings.end(), heading) == 0) headings.push_back(heading);
    entries[heading] += HelpEntry(*option);
  }
  std::string text = absl::StrCat(app.get_description(), "\n", usage, "\n");
  for (const std::string& heading : headings) {
    if (entries.contains(heading)) absl::StrAppend(&text, "\n", heading, ":\n", entries[heading]);
  }
  return app.get_footer().empty() ? text : absl::StrCat(text, "\n", app.get_footer(), "\n");
}

}  // namespace permea::compat

#endif  // PERMEA_COMPAT_CLI11_HELP_H_
