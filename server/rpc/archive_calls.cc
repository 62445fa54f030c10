#include "server/rpc/archive_calls.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <set>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/archive/archive.h"
#include "server/archive/extracts.h"
#include "server/manager/importing.h"
#include "server/query/model_jobs.h"
#include "server/specs/specs.h"
#include "server/store/failures.h"
#include "server/transport/known_fields.h"

namespace permea::server {
namespace {

constexpr size_t kFileChunkBytes = 1 << 20;

class ArchiveChunks final : public Chunks<v1::FileChunk> {
 public:
  ArchiveChunks(std::unique_ptr<Snapshot> snapshot, std::vector<JobRecord> jobs,
                std::string product_version)
      : writer_(std::move(snapshot), std::move(jobs), std::move(product_version)) {}

  bool done() const override { return writer_.done() && sent_ == bytes_.size(); }

  absl::StatusOr<v1::FileChunk> Next(const StopFlag& stop) override {
    if (sent_ == bytes_.size()) {
      bytes_.clear();
      sent_ = 0;
    }
    while (bytes_.size() < kFileChunkBytes && !writer_.done()) {
      if (stop) return absl::CancelledError();
      PERMEA_RETURN_IF_ERROR(writer_.WritePart(bytes_));
    }
    v1::FileChunk chunk;
    chunk.set_data(bytes_.substr(sent_, kFileChunkBytes));
    sent_ += chunk.data().size();
    return chunk;
  }

 private:
  ArchiveWriter writer_;
  std::string bytes_;
  size_t sent_ = 0;
};

// The file waits on the disk until it is whole, so that a slow sender holds no thread.
class FileUpload final : public Upload<v1::ImportJobsRequest, v1::ImportJobsResponse> {
 public:
  explicit FileUpload(JobManager& jobs) : jobs_(jobs) {}

  absl::Status Take(const v1::ImportJobsRequest& request) override {
    PERMEA_RETURN_IF_ERROR(CheckFieldsAreKnown(request));
    if (!spool_.is_open()) {
      const DataDirectory& directory = jobs_.store().directory();
      PERMEA_RETURN_IF_ERROR(directory.CheckWritable());
      restore_ = request.restore();
      const std::string path =
          absl::StrCat(directory.staging_folder(), "/upload-", reinterpret_cast<uintptr_t>(this));
      spool_.open(path, std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
      if (spool_.is_open()) std::remove(path.c_str());
    }
    if (spool_ << request.data() << std::flush) return absl::OkStatus();
    const int cause = errno != 0 ? errno : EIO;
    return WriteOutcome(jobs_.store().directory().path(), "the uploaded file", cause);
  }

  absl::StatusOr<v1::ImportJobsResponse> Finish(const StopFlag& stop) override {
    spool_.seekg(0);
    return ImportJobs(jobs_, spool_, restore_, stop);
  }

 private:
  JobManager& jobs_;
  bool restore_ = false;
  std::fstream spool_;
};

absl::StatusOr<std::vector<JobRecord>> ChooseJobs(const JobCatalog& catalog,
                                                  const v1::ExportJobsRequest& request,
                                                  std::vector<JobRecord> jobs) {
  if (request.has_job_id()) {
    PERMEA_ASSIGN_OR_RETURN(const v1::Job job, catalog.Get(request.job_id()));
    std::erase_if(jobs, [&](const JobRecord& record) { return record.job().id() != job.id(); });
  } else if (request.has_model()) {
    PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(request.model()));
    if (model.directed()) {
      return absl::InvalidArgumentError(
          "directed walks are solved exactly and have no jobs to export; query the model instead");
    }
    const std::string key = model.Key();
    std::erase_if(jobs, [&](const JobRecord& record) { return record.model_key() != key; });
    if (jobs.empty()) {
      return absl::NotFoundError(absl::StrCat("the store holds nothing of ", model.Title(),
                                              "; list the models that it has"));
    }
  } else if (jobs.empty()) {
    // A mistyped directory must not put an empty backup in the place of a good one.
    return absl::NotFoundError("the store has no jobs, so there is nothing to back up");
  }
  return jobs;
}

absl::StatusOr<std::vector<JobRecord>> ExtractLengths(const v1::ExportJobsRequest& request,
                                                      const std::vector<JobRecord>& jobs) {
  if (request.selection_case() == v1::ExportJobsRequest::SELECTION_NOT_SET) {
    return absl::InvalidArgumentError("a backup has every length; name a model or a job");
  }
  const std::set<int> wanted(request.lengths().begin(), request.lengths().end());
  std::set<int> stored;
  std::vector<JobRecord> extracts;
  for (const JobRecord& record : jobs) {
    const absl::Span<const int> own = StoredLengths(record);
    stored.insert(own.begin(), own.end());
    std::vector<int> lengths;
    std::ranges::set_intersection(own, wanted, std::back_inserter(lengths));
    if (!lengths.empty()) extracts.push_back(ExtractOf(record, lengths));
  }
  for (int length : wanted) {
    if (stored.contains(length)) continue;
    return absl::NotFoundError(absl::StrCat(
        "no samples are stored at length ", length, "; ",
        stored.empty() ? "wait for a job's first checkpoint"
                       : "ask for some of " + CompactList({stored.begin(), stored.end()})));
  }
  return extracts;
}

}  // namespace

ChunksOr<v1::FileChunk> HandleExportJobs(JobManager& jobs, const v1::ExportJobsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<Snapshot> snapshot, jobs.store().TakeSnapshot());
  PERMEA_ASSIGN_OR_RETURN(std::vector<JobRecord> chosen,
                          ChooseJobs(jobs.catalog(), request, snapshot->jobs()));
  if (!request.lengths().empty()) {
    PERMEA_ASSIGN_OR_RETURN(chosen, ExtractLengths(request, chosen));
  }
  return std::make_unique<ArchiveChunks>(std::move(snapshot), std::move(chosen),
                                         jobs.options().product_version);
}

std::unique_ptr<Upload<v1::ImportJobsRequest, v1::ImportJobsResponse>> HandleImportJobs(
    JobManager& jobs) {
  return std::make_unique<FileUpload>(jobs);
}

}  // namespace permea::server
