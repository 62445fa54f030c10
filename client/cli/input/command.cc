#include "client/cli/input/command.h"

#include "absl/strings/str_split.h"
#include "client/cli/input/values.h"

namespace permea::cli {

void Arguments::Add(const std::string& flag, std::vector<std::string> values) {
  values_[flag] = std::move(values);
}

std::optional<std::string> Arguments::Text(const std::string& flag) const {
  if (!Has(flag)) return std::nullopt;
  return values_.at(flag).back();
}

absl::StatusOr<std::optional<std::string>> Arguments::Sole(const std::string& flag) const {
  for (const std::string& word : Words(flag)) {
    if (word == Text(flag)) continue;
    return absl::InvalidArgumentError(flag + " is given as " + Quoted(word) + " and as " +
                                      Quoted(*Text(flag)) + "; give one, or run two commands");
  }
  return Text(flag);
}

std::vector<std::string> Arguments::Words(const std::string& flag) const {
  return Has(flag) ? values_.at(flag) : std::vector<std::string>();
}

std::vector<std::string> Arguments::Items(const std::string& flag) const {
  std::vector<std::string> items;
  for (const std::string& value : Words(flag)) {
    for (absl::string_view item : absl::StrSplit(value, ',')) items.emplace_back(item);
  }
  return items;
}

}  // namespace permea::cli
