// The commands that bring work into a store, and that back one up.

#include <map>

#include "absl/strings/str_cat.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/connection/job_files.h"
#include "client/cli/flags/model_flags.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// Merging reads every job of a model, so it is worth doing at once only after a large import.
constexpr int kFewestJobsToMerge = 8;
constexpr int kMostJobsPerImportedJob = 4;

absl::Status Backup(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const std::string path, ReadJobFilePath(invocation.arguments));
  PERMEA_ASSIGN_OR_RETURN(
      const std::vector<v1::Job> jobs,
      invocation.service.Call([](const Client& client) { return client.ListJobs(); }));
  // The first released server would write an empty backup in the place of a good one.
  if (jobs.empty()) return absl::NotFoundError("the store has no jobs, so nothing was written");
  PERMEA_RETURN_IF_ERROR(SaveJobs(invocation.service, {}, path));
  Tell("Wrote " + OnOneLine(path));
  return absl::OkStatus();
}

// A query pools the jobs at each length, and the service keeps the pools.
absl::Status Merge(const Client& client, const v1::ModelSpec& spec, int imported) {
  PERMEA_ASSIGN_OR_RETURN(const v1::Model model, client.GetModel(spec));
  if (imported * kMostJobsPerImportedJob < model.jobs()) return absl::OkStatus();
  Tell(absl::StrCat("Merging the ", model.jobs(), " jobs of ", model.title(), "."));
  v1::QueryRequest request;
  *request.mutable_model() = spec;
  *request.mutable_lengths() = model.lengths();
  return client.Query(request).status();
}

class Importer {
 public:
  Importer(Invocation& invocation, bool restore)
      : service_(invocation.service),
        restore_(restore),
        rows_(RowWriter::Create(invocation.format,
                                {{"file", Field::Kind::kKey},
                                 {"added_jobs"},
                                 {"replaced_jobs"},
                                 {"skipped_jobs"},
                                 {"added_tours"}},
                                StandardOutput())) {}

  absl::Status Run(const std::vector<std::string>& paths) {
    absl::Status status;
    for (size_t i = 0; i < paths.size() && status.ok(); ++i) status = Take(paths[i]);
    if (std::cmp_less(refused_, paths.size())) status.Update(rows_->Finish());
    PERMEA_RETURN_IF_ERROR(status);
    for (const auto& [title, model] : models_) {
      if (model.imported < kFewestJobsToMerge) continue;
      const absl::Status merged = service_.Call([&model = model](const Client& client) {
        return Merge(client, model.spec, model.imported);
      });
      if (merged.ok()) continue;
      Tell(absl::StrCat("The jobs are stored, and the first query will merge them. It failed now: ",
                        merged.message()));
    }
    if (refused_ == 0) return absl::OkStatus();
    return absl::AbortedError(paths.size() == 1
                                  ? "nothing was changed"
                                  : absl::StrCat(refused_, " of ", paths.size(),
                                                 " files were refused, and changed nothing"));
  }

 private:
  struct ImportedModel {
    v1::ModelSpec spec;
    int imported = 0;
  };

  // Fails only if the next file would fare no better.
  absl::Status Take(const std::string& path) {
    const absl::StatusOr<v1::ImportJobsResponse> outcome = LoadJobs(service_, path, restore_);
    if (!outcome.ok()) {
      const absl::Status& status = outcome.status();
      const std::string message = absl::StrCat(ShellWord(OnOneLine(path)), ": ", status.message());
      if (!absl::IsDataLoss(status) && !absl::IsFailedPrecondition(status)) {
        return {status.code(), message};
      }
      Tell("permea: " + message);
      ++refused_;
      return absl::OkStatus();
    }
    for (const v1::ModelSpec& spec : outcome->models()) {
      ImportedModel& model = models_[ShortTitle(spec)];
      model.spec = spec;
      model.imported += outcome->added_jobs() + outcome->replaced_jobs();
    }
    return rows_->Add({path, int64_t{outcome->added_jobs()}, int64_t{outcome->replaced_jobs()},
                       int64_t{outcome->skipped_jobs()}, outcome->added_tours()});
  }

  Service& service_;
  const bool restore_;
  const std::unique_ptr<RowWriter> rows_;
  std::map<std::string, ImportedModel> models_;
  int refused_ = 0;
};

absl::Status Import(Invocation& invocation) {
  const std::vector<std::string> paths = invocation.arguments.Words("FILE...");
  if (paths.empty()) return absl::InvalidArgumentError("name the .permea files to import");
  return Importer(invocation, /*restore=*/false).Run(paths);
}

absl::Status Restore(Invocation& invocation) {
  const std::vector<std::string> paths = invocation.arguments.Words("FILE");
  if (paths.size() != 1) return absl::InvalidArgumentError("name one backup to restore");
  return Importer(invocation, /*restore=*/true).Run(paths);
}

}  // namespace

Command ImportCommand() {
  return {.name = "import",
          .summary = "Add the jobs of .permea files",
          .details = R"(Each file goes in whole or not at all, and their order does not matter.
Of two runs of one random stream, only the longer counts.

Examples:
  permea import shards/*.permea)",
          .flags = {{"FILE...", "FILE", "From permea export, shard or backup"}},
          .run = Import};
}

Command BackupCommand() {
  return {.name = "backup",
          .summary = "Write the whole store to one file",
          .details = R"(Running jobs go on, and are written as of their last checkpoint.

Examples:
  permea backup --output monday.permea)",
          .flags = {{"--output", "FILE", "The .permea file to write"}},
          .run = Backup};
}

Command RestoreCommand() {
  return {.name = "restore",
          .summary = "Fill a new store from a backup",
          .details = R"(Jobs keep their ids, and those that were running can be resumed.
To add a backup to a store that has jobs, use permea import.

Examples:
  permea restore monday.permea --data new-data)",
          .flags = {{"FILE", "FILE", "From permea backup"}},
          .run = Restore};
}

}  // namespace permea::cli
