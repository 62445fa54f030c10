// The commands that read or remove what the store holds of a model.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/export/bin_rows.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/report/answers.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

absl::Status ShowModels(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(
      const std::vector<v1::Model> models,
      invocation.service.Call([](const Client& client) { return client.ListModels(); }));
  std::vector<Row> rows;
  if (invocation.format == Format::kTable) {
    if (models.empty()) Tell("No model has data yet; permea run makes some.");
    for (const v1::Model& model : models) {
      rows.push_back({ShortTitle(model.spec()), absl::StrJoin(model.free_weights(), ","),
                      RunsText(model.lengths()), RunsText(model.exact_lengths()),
                      int64_t{model.jobs()}, model.tours(), DurationText(model.cpu_seconds())});
    }
    return WriteRows(Format::kTable,
                     {{"model", Field::Kind::kKey},
                      {"weights"},
                      {"lengths"},
                      {"exact"},
                      {"jobs"},
                      {"tours"},
                      {"cpu"}},
                     rows, StandardOutput());
  }
  for (const v1::Model& model : models) {
    const v1::ModelSpec& spec = model.spec();
    rows.push_back({spec.name(), FixedWeightsText(spec), int64_t{spec.dimension()},
                    int64_t{spec.interface_dimension()}, absl::StrJoin(model.free_weights(), ","),
                    absl::StrJoin(model.lengths(), ","), absl::StrJoin(model.exact_lengths(), ","),
                    int64_t{model.jobs()}, model.tours(), model.cpu_seconds()});
  }
  return WriteRows(invocation.format,
                   {{"model"},
                    {"fixed"},
                    {"dimension"},
                    {"interface_dimension"},
                    {"free_weights"},
                    {"lengths"},
                    {"exact_lengths"},
                    {"jobs"},
                    {"tours"},
                    {"cpu_seconds"}},
                   rows, StandardOutput());
}

absl::Status PrintDeleted(const v1::ModelSpec& model, int64_t jobs, Format format) {
  return WriteRecord(format, {{"model"}, {"deleted_jobs"}}, {model.name(), jobs}, StandardOutput());
}

absl::Status DeleteOneJob(Invocation& invocation, const std::string& id) {
  if (NamesAModel(invocation.arguments)) {
    return absl::InvalidArgumentError("name a model or a job to remove, and not both");
  }
  const bool meant = invocation.arguments.Has("--yes");
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, invocation.service.Call([&](const Client& client) {
    return meant ? client.DeleteJob(id) : client.GetJob(id);
  }));
  if (meant) return PrintDeleted(job.spec().model(), 1, invocation.format);
  return absl::InvalidArgumentError(absl::StrCat(
      "this would remove job ", job.id(), " of ", ShortTitle(job.spec().model()),
      " for good (CPU time: ", DurationText(job.cpu_seconds()), "); add --yes if you mean it"));
}

absl::Status Delete(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> id, invocation.arguments.Sole("--job"));
  if (id) return DeleteOneJob(invocation, *id);
  PERMEA_ASSIGN_OR_RETURN(const v1::ModelSpec spec, ReadWholeModel(invocation));
  if (!invocation.arguments.Has("--yes")) {
    PERMEA_ASSIGN_OR_RETURN(const v1::Model model, GetModel(invocation.service, spec));
    if (model.jobs() == 0) {
      return absl::NotFoundError("the store holds nothing of " + model.title() + " to remove");
    }
    return absl::InvalidArgumentError(absl::StrCat(
        "this would remove ", model.title(), " for good (jobs: ", model.jobs(),
        ", CPU time: ", DurationText(model.cpu_seconds()), "); add --yes if you mean it"));
  }
  PERMEA_ASSIGN_OR_RETURN(
      const v1::DeleteModelResponse deleted,
      invocation.service.Call([&](const Client& client) { return client.DeleteModel(spec); }));
  return PrintDeleted(spec, deleted.deleted_jobs(), invocation.format);
}

absl::Status ShowHistogram(Invocation& invocation) {
  v1::ReadHistogramRequest request;
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), FindModel(invocation));
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(invocation.arguments));
  request.set_height_rule(rule);
  PERMEA_ASSIGN_OR_RETURN(const v1::Model model, GetModel(invocation.service, request.model()));
  PERMEA_ASSIGN_OR_RETURN(const int length, ChooseLength(invocation.arguments, model));
  // A model without jobs has no histogram, which the service is to say first.
  request.set_length(model.jobs() == 0 ? 1 : length);

  // The chunks are gathered first. A running job adds bins, so a stream that broke could not be
  // picked up again.
  std::vector<v1::HistogramChunk> chunks;
  PERMEA_RETURN_IF_ERROR(invocation.service.Call([&](const Client& client) {
    chunks.clear();
    return client.ReadHistogram(request, [&](const v1::HistogramChunk& chunk) {
      chunks.push_back(chunk);
      return absl::OkStatus();
    });
  }));
  if (chunks.empty()) chunks.emplace_back();
  const std::unique_ptr<RowWriter> writer =
      RowWriter::Create(invocation.format, BinFields(chunks.front()), StandardOutput());
  for (const v1::HistogramChunk& chunk : chunks) {
    for (int bin = 0; bin < chunk.log_count_size(); ++bin) {
      PERMEA_RETURN_IF_ERROR(writer->Add(BinRow(chunk, bin)));
    }
  }
  return writer->Finish();
}

}  // namespace

Command HistogramCommand() {
  return {
      .name = "histogram",
      .summary = "Print the number of walks in each bin",
      .details = R"(Counts are natural logarithms, over all jobs. Bins with no samples are left out.
Pivots give log_fraction instead, the bin's part of all walks.

Examples:
  permea histogram pulled-localised --length 16
  permea histogram full --length 64 --height signed --format csv > counts.csv)",
      .flags = WithModelFlags({ModelOfJobFlag(), {"--length", "N", "Steps [the longest kept]"}}),
      .run = ShowHistogram};
}

Command ModelsCommand() {
  return {.name = "models",
          .summary = "List the models that have data, and their lengths",
          .details = R"(Any command takes a model's name as the table prints it.
In a table, 40-128/8 stands for every eighth length from 40 to 128.

Examples:
  permea models
  permea models --data ~/runs --format json)",
          .run = ShowModels};
}

Command DeleteCommand() {
  return {.name = "delete",
          .summary = "Remove one job, or all jobs of a model, for good",
          .details = R"(Without --yes, nothing is removed and you are told what would be.
The model must be named in full.

Examples:
  permea delete localised-bisolvent --fix w=6 --yes
  permea delete --job 7 --yes)",
          .flags = WithModelFlags({{"--job", "ID", "One job, instead of a model"},
                                   {"--yes", "", "Really remove them"}}),
          .run = Delete};
}

}  // namespace permea::cli
