#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/connection/job_files.h"
#include "client/cli/export/histogram_file.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/input/values.h"
#include "client/cli/report/answers.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/message_differencer.h"

namespace permea::cli {
namespace {

absl::Status ExportJobFile(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(const std::string path, ReadJobFilePath(arguments));
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> lengths, arguments.List("--length", ParseSize));
  v1::ExportJobsRequest request;
  request.mutable_lengths()->Add(lengths.begin(), lengths.end());
  if (!arguments.Has("--job")) {
    PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), FindModel(invocation, HeightUse::kInName));
  } else if (NamesAModel(arguments)) {
    return absl::InvalidArgumentError("give a model or --job, and not both");
  } else {
    PERMEA_ASSIGN_OR_RETURN(const auto id, arguments.Sole("--job"));
    PERMEA_ASSIGN_OR_RETURN(*request.mutable_job_id(), Arguments::About("--job", ParseName(*id)));
  }
  return SaveJobs(invocation.service, request, path);
}

absl::StatusOr<Provenance> ProvenanceOf(const Client& client, const v1::Description& description,
                                        const v1::Model& model, v1::HeightRule rule) {
  Provenance provenance{.description = description,
                        .model = model,
                        .is_polymer = IsPolymer(model.spec()),
                        .height_rule = "none",
                        .product_version = ProductVersion()};
  if (rule != v1::HEIGHT_RULE_UNSPECIFIED) provenance.height_rule = HeightRuleText(rule);
  PERMEA_ASSIGN_OR_RETURN(provenance.jobs, client.ListJobs());
  std::erase_if(provenance.jobs, [&](const v1::Job& job) {
    return !google::protobuf::util::MessageDifferencer::Equals(job.spec().model(), model.spec());
  });
  return provenance;
}

absl::Status WriteHistograms(const Client& client, const v1::Description& description,
                             v1::ReadHistogramRequest request, std::vector<int> lengths,
                             const HistogramFormat& format, const std::string& path) {
  PERMEA_ASSIGN_OR_RETURN(const v1::Model model, client.GetModel(request.model()));
  const v1::Description::Preset& preset = FindPreset(description, model.spec().name());
  if (preset.solved()) {
    return absl::InvalidArgumentError(
        model.title() + " is solved exactly and has no histograms; use permea query --format csv");
  }
  if (lengths.empty()) lengths.assign(model.lengths().begin(), model.lengths().end());
  // The file has to name its rule, so the request names it too, and the service holds us to it.
  // A server of release 0.1.0 does not give the model's own.
  if (request.height_rule() == v1::HEIGHT_RULE_UNSPECIFIED) {
    request.set_height_rule(IsPolymer(model.spec()) ? model.height_rule() : preset.height_rule());
  }
  request.set_with_batches(format.holds_batches);
  PERMEA_ASSIGN_OR_RETURN(const Provenance provenance,
                          ProvenanceOf(client, description, model, request.height_rule()));
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<HistogramFile> file,
                          format.create(path, provenance));
  bool has_bins = false;
  for (int length : lengths) {
    request.set_length(length);
    PERMEA_RETURN_IF_ERROR(client.ReadHistogram(request, [&](const v1::HistogramChunk& chunk) {
      if (chunk.log_count().empty()) return absl::OkStatus();
      has_bins = true;
      return file->Add(length, chunk);
    }));
  }
  if (has_bins) return file->Commit();
  return NoSamplesYet(model);
}

// Here --job means that job alone, as it does for a .permea file.
absl::Status CheckHasOneJob(Service& service, const v1::ModelSpec& spec) {
  PERMEA_ASSIGN_OR_RETURN(const v1::Model model, GetModel(service, spec));
  if (model.jobs() == 1) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("histograms pool all jobs of a model; name it as ",
                                                 ShellName(spec),
                                                 ", or write the job to a .permea file"));
}

absl::Status ExportHistograms(Invocation& invocation, const HistogramFormat& format,
                              const std::string& path) {
  const Arguments& arguments = invocation.arguments;
  const bool one_job = arguments.Has("--job");
  v1::ReadHistogramRequest request;
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), FindModel(invocation));
  if (one_job) PERMEA_RETURN_IF_ERROR(CheckHasOneJob(invocation.service, request.model()));
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  request.set_height_rule(rule);
  PERMEA_ASSIGN_OR_RETURN(std::vector<int> lengths, arguments.List("--length", ParseSize));
  absl::c_sort(lengths);
  lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
  PERMEA_ASSIGN_OR_RETURN(const v1::Description description, invocation.service.Describe());
  return invocation.service.Call([&](const Client& client) {
    return WriteHistograms(client, description, request, lengths, format, path);
  });
}

absl::Status ExportByExtension(Invocation& invocation, const std::string& path) {
  if (absl::EndsWithIgnoreCase(path, kJobFileExtension)) return ExportJobFile(invocation);
  for (const HistogramFormat& format : {Hdf5Histograms(), CsvHistograms()}) {
    if (absl::EndsWithIgnoreCase(path, format.extension)) {
      return ExportHistograms(invocation, format, path);
    }
  }
  return absl::InvalidArgumentError(
      "give --output FILE, with a name that ends in .permea, .h5 or .csv");
}

absl::Status Export(Invocation& invocation) {
  const std::string path = invocation.arguments.Text("--output").value_or("");
  PERMEA_RETURN_IF_ERROR(ExportByExtension(invocation, path));
  Tell("Wrote " + OnOneLine(path));
  return absl::OkStatus();
}

}  // namespace

Command ExportCommand() {
  return {.name = "export",
          .summary = "Write a model's data to a .permea, HDF5 or CSV file",
          .details = R"(A .permea file holds the jobs without loss, for permea import. A running job
goes on, and is written as of its last checkpoint. With --length the file is
far smaller, and its jobs can be queried at those lengths, but not resumed.
A .h5 or .csv file holds the histograms of all jobs together, for other programs.

Examples:
  permea export full --output full.permea
  permea export --job 3 --output job-3.permea
  permea export full --length 64,128 --output part.permea
  permea export full --output full.h5
  permea export full --length 64,128 --height signed --output counts.csv)",
          .flags = WithModelFlags({{"--output", "FILE", "Ends in .permea, .h5 or .csv"},
                                   {"--job", "ID", "Only this job, in place of a model"},
                                   {"--length", "N,...", "Steps [all that are kept]"}}),
          .run = Export};
}

}  // namespace permea::cli
