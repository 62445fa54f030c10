#include "client/cli/report/advice.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/output/text.h"

namespace permea::cli {

std::string AdviceOnMissingData(const Arguments& arguments) {
  constexpr int kUsualLength = 64;
  const absl::StatusOr<v1::ModelSpec> model = ReadModel(arguments);
  if (!model.ok()) return "`permea jobs` lists the store's jobs.";
  const std::vector<int> lengths =
      arguments.List("--length", ParseLength).value_or(std::vector<int>());
  std::string command = "permea run";
  for (const std::string& word : ModelWords(*model))
    absl::StrAppend(&command, " ", ShellWord(word));
  return absl::StrCat("`permea models` lists what the store has, and `", command, " --length ",
                      lengths.empty() ? kUsualLength : std::ranges::max(lengths),
                      " --time 30s` adds to it.");
}

}  // namespace permea::cli
