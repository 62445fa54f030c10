#include "client/cli/report/advice.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/output/text.h"

namespace permea::cli {
namespace {

// Lists the stored models of the same kind, if there are any, and if `model` itself has no data.
std::string StoredInstead(Service& service, const v1::ModelSpec& model) {
  std::vector<v1::Model> alike =
      service
          .Call([&](const Client& client) {
            const bool lacking = absl::IsNotFound(client.GetModel(model).status());
            return lacking ? client.ListModels() : std::vector<v1::Model>();
          })
          .value_or(std::vector<v1::Model>());
  std::erase_if(alike, [&](const v1::Model& other) {
    return IsPolymer(model) ? !IsPolymer(other.spec())
                            : PresetOf(model).name() != PresetOf(other.spec()).name();
  });
  return alike.empty() ? "" : absl::StrCat("It does have:", ModelLines(alike), "\n");
}

}  // namespace

std::string AdviceOnMissingData(Invocation& invocation) {
  constexpr int kUsualLength = 64;
  const Arguments& arguments = invocation.arguments;
  const absl::StatusOr<v1::ModelSpec> model = ReadModel(arguments);
  if (!model.ok() || PresetOf(*model).name().empty() || arguments.Has("--job")) {
    return "`permea jobs` lists the store's jobs.";
  }
  const std::vector<int> lengths =
      arguments.List("--length", ParseLength).value_or(std::vector<int>());
  std::string command = "permea run";
  for (const std::string& word : ModelWords(*model))
    absl::StrAppend(&command, " ", ShellWord(word));
  return absl::StrCat(StoredInstead(invocation.service, *model),
                      "`permea models` lists what the store has, and `", command, " --length ",
                      lengths.empty() ? kUsualLength : std::ranges::max(lengths),
                      " --time 30s` adds to it.");
}

}  // namespace permea::cli
