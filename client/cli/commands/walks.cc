#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands/commands.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/process/signals.h"
#include "client/cli/report/walk_file.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr size_t kMostPointsOfWalks = 1000;

struct WalkQuestion {
  v1::DrawWalksRequest request;  // complete but for its model and its weights
  // Every combination of the values that the flags give, with the first variable slowest.
  std::vector<std::map<std::string, double>> points = {{}};
  std::vector<std::string> varied;
};

absl::Status ReadPointsOfWalks(const Arguments& arguments, WalkQuestion& question) {
  for (const std::string& name : VariableNames()) {
    const std::string flag = FlagOfVariable(name);
    if (!arguments.Has(flag)) continue;
    PERMEA_ASSIGN_OR_RETURN(const std::vector<double> values,
                            Arguments::About(flag, ParseValues(arguments.Items(flag))));
    if (values.empty() || values.size() * question.points.size() > kMostPointsOfWalks) {
      return absl::InvalidArgumentError(absl::StrCat(flag, ": walks are drawn at 1 to ",
                                                     kMostPointsOfWalks, " points, not at ",
                                                     values.size() * question.points.size()));
    }
    if (values.size() > 1) question.varied.push_back(name);
    std::vector<std::map<std::string, double>> points;
    for (const auto& point : question.points) {
      for (const double value : values) points.emplace_back(point)[name] = value;
    }
    question.points = std::move(points);
  }
  return absl::OkStatus();
}

absl::StatusOr<WalkQuestion> ReadWalkQuestion(const Arguments& arguments) {
  WalkQuestion question;
  v1::DrawWalksRequest& request = question.request;
  PERMEA_RETURN_IF_ERROR(ReadPointsOfWalks(arguments, question));
  PERMEA_RETURN_IF_ERROR(ReadEnergies(arguments, *request.mutable_energies()));
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  request.set_height_rule(rule);
  PERMEA_RETURN_IF_ERROR(arguments.Sole("--length").status());
  PERMEA_ASSIGN_OR_RETURN(const auto length, arguments.Optional("--length", ParseSize));
  request.set_length(length.value_or(0));
  PERMEA_ASSIGN_OR_RETURN(const auto count, arguments.Optional("--count", ParseSize));
  request.set_count(count.value_or(1));
  PERMEA_ASSIGN_OR_RETURN(const auto seed, arguments.Optional("--seed", ParseCount));
  if (seed.has_value()) request.set_seed(*seed);
  return question;
}

// The writers index into these lists.
bool IsWellFormed(const v1::DrawWalksResponse& response, const v1::Walk& walk) {
  const int64_t vertices = walk.sides_size();
  const auto is_vertex = [&](int vertex) { return vertex >= 0 && vertex < vertices; };
  const auto has_value = [](const v1::WeightValues& weight) { return weight.values_size() == 1; };
  return response.dimension() >= 2 && vertices > 0 &&
         walk.positions_size() == vertices * response.dimension() &&
         (response.letters().empty() || std::ssize(response.letters()) == vertices) &&
         std::ranges::all_of(walk.contacts(), is_vertex) &&
         std::ranges::all_of(response.weights(), has_value);
}

// Passes the walks on as they come. The first response settles the seed and the length, so a
// request that has to start again brings the same walks, and those that were written are skipped.
absl::Status FetchWalks(Service& service, WalkQuestion& question,
                        const std::vector<WalkWriter*>& writers) {
  v1::DrawWalksRequest& settled = question.request;
  std::set<std::string> doubts;
  int64_t written = 0;
  int64_t received = 0;
  const auto pass_on = [&](const v1::DrawWalksResponse& response) -> absl::Status {
    settled.set_seed(response.seed());
    settled.set_length(response.length());
    if (!response.reliable() && doubts.insert(response.reason()).second) {
      Tell("Some walks are not reliable: " + response.reason());
    }
    for (const v1::Walk& walk : response.walks()) {
      if (++received <= written) continue;
      if (!IsWellFormed(response, walk))
        return absl::InternalError("the server sent a broken walk");
      ++written;
      for (WalkWriter* writer : writers) {
        PERMEA_RETURN_IF_ERROR(writer->Add({written, walk, response}));
      }
    }
    return absl::OkStatus();
  };
  for (const auto& point : question.points) {
    const int64_t before = written;
    PERMEA_RETURN_IF_ERROR(service.Call([&](const Client& client) {
      v1::DrawWalksRequest request = settled;
      request.mutable_weights()->insert(point.begin(), point.end());
      received = before;
      return client.DrawWalks(request, pass_on);
    }));
    if (written != before + settled.count()) {
      return absl::InternalError("the server did not send every walk");
    }
  }
  return absl::OkStatus();
}

absl::Status ShowWalks(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(WalkQuestion question, ReadWalkQuestion(arguments));
  PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> path, arguments.Sole("--output"));
  if (!path.has_value() && arguments.Has("--title")) {
    return absl::InvalidArgumentError("--title: only a picture has one; add --output walks.png");
  }
  PERMEA_ASSIGN_OR_RETURN(*question.request.mutable_model(), FindModel(invocation));

  std::vector<WalkWriter*> writers;
  std::unique_ptr<WalkFile> file;
  if (path.has_value()) {
    PERMEA_ASSIGN_OR_RETURN(file, WalkFile::Create(*path, {.walks = std::ssize(question.points) *
                                                                    question.request.count(),
                                                           .model = question.request.model(),
                                                           .energies = question.request.energies(),
                                                           .pulled = arguments.Has("--force"),
                                                           .varied = question.varied,
                                                           .title = arguments.Text("--title")}));
    writers.push_back(file.get());
  }
  const auto printer = CreateWalkWriter(invocation.format, StandardOutput());
  writers.push_back(printer.get());

  absl::Status status = FetchWalks(invocation.service, question, writers);
  status.Update(printer->Finish());
  if (status.ok() && file != nullptr) status = file->Finish();
  if (!status.ok()) return StopRequested() ? absl::CancelledError("interrupted") : status;
  if (file != nullptr) Tell("Wrote " + absl::StrJoin(file->paths(), " and ") + ".");
  return absl::OkStatus();
}

}  // namespace

Command WalksCommand() {
  const std::string heading = "The file";
  std::vector<Flag> flags = WithQuestionFlags(
      {{"--length", "N", "Steps, up to the length of the model's jobs [the longest]"},
       {"--count", "K", "Independent walks at each point [1]"},
       {"--seed", "S", "The same seed gives the same walks [drawn, and printed]"}});
  flags.insert(flags.end(),
               {{"--output", "FILE", "A picture (.png, .svg, .pdf), or a .xyz or .csv", heading},
                {"--title", "TEXT", "Replace the picture's title", heading}});
  return {
      .name = "walks",
      .summary = "Draw typical walks at given weights, as pictures or coordinates",
      .details =
          R"(The walks follow the Boltzmann distribution. X is one value, or a list for a panel each.
A table has each walk's quantities, and --format json or csv has its vertices too.
A picture's data are written beside it, as a .csv file of the same name.

Examples:
  permea walks localisation -w 2 --count 4 --output walks.png
  permea walks full -b 0.5 -w 1,3 -y 1,2 --length 64 --output phases.pdf
  permea walks collapse --lattice cubic --energy u=-1 -T 2 --count 10 --output globules.xyz)",
      .flags = std::move(flags),
      .run = ShowWalks};
}

}  // namespace permea::cli
