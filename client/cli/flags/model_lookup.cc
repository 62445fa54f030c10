#include "client/cli/flags/model_lookup.h"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/input_file.h"
#include "client/cli/input/points_file.h"
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

void AddQuestionWeight(const std::string& name, const std::vector<double>& values,
                       v1::FindModelsRequest& request) {
  if (!values.empty() && std::ranges::count(values, values[0]) == std::ssize(values)) {
    (*request.mutable_held_weights())[name] = values[0];
  } else {
    request.add_varied_weights(name);
  }
}

// Whatever does not parse here is left for the command to refuse.
void AddQuestion(const Arguments& arguments, v1::FindModelsRequest& request) {
  for (const std::string& name : WeightNames()) {
    if (!arguments.Has("-" + name)) continue;
    AddQuestionWeight(name, arguments.List("-" + name, ParseNumber).value_or(std::vector<double>()),
                      request);
  }
  if (const auto energies = arguments.List("--energy", ParseAssignment); energies.ok()) {
    for (const auto& [name, text] : *energies) request.add_varied_weights(name);
  }
  if (arguments.Has("--force")) request.add_varied_weights("y");
  if (const auto lengths = arguments.List("--length", ParseSize); lengths.ok()) {
    request.mutable_lengths()->Add(lengths->begin(), lengths->end());
  }
}

// Returns whether the columns of --points could be added. A pipe can be read only once.
bool AddPointColumns(const Arguments& arguments, v1::FindModelsRequest& request) {
  const std::string path = arguments.Text("--points").value_or("-");
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return false;
  absl::StatusOr<TextLines::Source> source = OpenInput(path);
  if (!source.ok()) return false;
  const auto& own = PresetOf(request.model()).weights();
  const absl::StatusOr<PointsFile> file = ReadPointsFile(
      *std::move(source), own.empty() ? WeightNames() : std::vector(own.begin(), own.end()));
  if (!file.ok()) return false;
  for (const auto& [name, values] : file->weights) AddQuestionWeight(name, values, request);
  return true;
}

// A number in the place of a name is a job's id.
absl::StatusOr<v1::FindModelsRequest> ReadLookup(const Arguments& arguments, HeightUse height) {
  v1::FindModelsRequest request;
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), ReadPartialModel(arguments, height));
  PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> id, arguments.Sole("--job"));
  if (id) {
    PERMEA_ASSIGN_OR_RETURN(*request.mutable_job_id(), Arguments::About("--job", ParseName(*id)));
  } else if (absl::c_all_of(request.model().name(), absl::ascii_isdigit)) {
    request.mutable_job_id()->swap(*request.mutable_model()->mutable_name());
  }
  AddQuestion(arguments, request);
  return request;
}

// A server of release 0.1.0 lacks the call. It then finds nothing, but for the model of a job.
absl::StatusOr<v1::FindModelsResponse> Search(Service& service,
                                              const v1::FindModelsRequest& request) {
  return service.Call([&](const Client& client) -> absl::StatusOr<v1::FindModelsResponse> {
    absl::StatusOr<v1::FindModelsResponse> found = client.FindModels(request);
    if (!absl::IsUnimplemented(found.status())) return found;
    v1::FindModelsResponse response;
    if (request.job_id().empty()) return response;
    if (request.model().ByteSizeLong() > 0) {
      return absl::UnimplementedError(
          "the server is too old to match a job with a name; give only one of the two");
    }
    PERMEA_ASSIGN_OR_RETURN(const v1::Job job, client.GetJob(request.job_id()));
    PERMEA_ASSIGN_OR_RETURN(*response.add_models(), client.GetModel(job.spec().model()));
    return response;
  });
}

// Without a preset it is open whether --height is part of a name, so the service was not told.
absl::Status KeepHeightRule(const Arguments& arguments, const v1::FindModelsRequest& request,
                            std::vector<v1::Model>& models) {
  if (IsPolymer(request.model())) return absl::OkStatus();
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  const auto has_another = [&](const v1::Model& model) {
    return rule != v1::HEIGHT_RULE_UNSPECIFIED && IsPolymer(model.spec()) &&
           model.height_rule() != rule;
  };
  if (models.empty() || !std::ranges::all_of(models, has_another)) {
    std::erase_if(models, has_another);
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("--height ", HeightRuleText(rule), " is not the rule of", ModelLines(models)));
}

// To name no model is a wrong request, while a model without data is a failure of another kind.
absl::Status NotSingledOut(const absl::StatusOr<v1::ModelSpec>& name, const std::string& message) {
  return name.ok() ? absl::FailedPreconditionError(message) : absl::InvalidArgumentError(message);
}

void TellOfChoice(const v1::FindModelsRequest& request, const v1::FindModelsResponse& response,
                  const v1::Model& model) {
  if (!request.job_id().empty()) {
    Tell(absl::StrCat(
        "Using ", ShellName(model.spec()), ", the model of job ", request.job_id(),
        model.jobs() > 1 ? absl::StrCat(", with all its ", model.jobs(), " jobs.") : "."));
  } else if (!response.named_in_full()) {
    Tell(absl::StrCat("Using ", ShellName(model.spec()), ", the only stored model that fits."));
  }
  for (const v1::Model& longer : response.longer()) {
    Tell(absl::StrCat("Note: ", ShellName(longer.spec()), " answers this too, at the lengths ",
                      RunsText(longer.lengths()), "."));
  }
}

// The jobs of --fix-across each fix one more weight than the name does.
v1::ModelSpec WithoutFixedAcross(v1::ModelSpec model, const v1::FindModelsRequest& request) {
  for (const std::string& name : request.varied_weights()) model.mutable_fixed()->erase(name);
  return model;
}

}  // namespace

absl::StatusOr<v1::ModelSpec> FindModel(Invocation& invocation, HeightUse height) {
  Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(v1::FindModelsRequest request, ReadLookup(arguments, height));
  absl::StatusOr<v1::ModelSpec> name = ReadModel(arguments, height);
  const bool across = arguments.Has("--fix-across");
  if (across && request.job_id().empty()) return name;

  PERMEA_ASSIGN_OR_RETURN(v1::FindModelsResponse response, Search(invocation.service, request));
  if (!response.named_in_full() && AddPointColumns(arguments, request)) {
    PERMEA_ASSIGN_OR_RETURN(response, Search(invocation.service, request));
  }
  std::vector<v1::Model> models(response.models().begin(), response.models().end());
  PERMEA_RETURN_IF_ERROR(KeepHeightRule(arguments, request, models));
  if (models.empty() && !name.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat(NamesAModel(arguments) ? "no stored model fits; " : "",
                     name.status().message(), ". `permea models` lists those that have data"));
  }
  if (models.empty()) return name;
  if (models.size() > 1) {
    return NotSingledOut(
        name,
        absl::StrCat(models.size(), " stored models fit; name one of them:", ModelLines(models)));
  }
  v1::Model& model = models.front();
  if (across) *model.mutable_spec() = WithoutFixedAcross(model.spec(), request);
  TellOfChoice(request, response, model);
  if (!response.named_in_full() || !request.job_id().empty()) SetModel(model.spec(), arguments);
  return model.spec();
}

absl::StatusOr<v1::ModelSpec> ReadWholeModel(Invocation& invocation) {
  v1::FindModelsRequest request;
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(),
                          ReadPartialModel(invocation.arguments, HeightUse::kInName));
  absl::StatusOr<v1::ModelSpec> name = ReadModel(invocation.arguments, HeightUse::kInName);
  PERMEA_ASSIGN_OR_RETURN(const v1::FindModelsResponse response,
                          Search(invocation.service, request));
  if (response.named_in_full() || response.models().empty()) return name;
  return NotSingledOut(name, "nothing was done; name the model in full. These fit:" +
                                 ModelLines({response.models().begin(), response.models().end()}));
}

std::string ModelLines(const std::vector<v1::Model>& models) {
  constexpr size_t kMostLines = 20;
  std::string lines;
  for (size_t i = 0; i < std::min(models.size(), kMostLines); ++i) {
    absl::StrAppend(&lines, "\n  ", ShellName(models[i].spec()));
  }
  if (models.size() <= kMostLines) return lines;
  return absl::StrCat(lines, "\nand ", models.size() - kMostLines,
                      " more, which `permea models` lists");
}

}  // namespace permea::cli
