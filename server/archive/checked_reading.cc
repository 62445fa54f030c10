#include "server/archive/checked_reading.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/histogram/pool.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/archive/extracts.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// This bound is far above any real count, and low enough that sums and JSON keep it.
constexpr uint64_t kLargestCount = uint64_t{1} << 53;
constexpr size_t kLongestText = 4096;

// Fails unless this version would have made the same record from the job's spec.
absl::Status CheckIdentity(const JobRecord& record) {
  v1::JobSpec spec = record.job().spec();
  if (IsEnumeration(record)) spec.clear_kept_lengths();
  const absl::StatusOr<JobRecord> expected = NewJobRecord(spec);
  if (!expected.ok()) {
    return absl::FailedPreconditionError(
        absl::StrCat("the file has a job that this Permea cannot take (",
                     expected.status().message(), "); if a newer one wrote it, use that"));
  }
  if (expected->model_key() != record.model_key() ||
      expected->random_stream() != record.random_stream() ||
      !google::protobuf::util::MessageDifferencer::Equals(expected->job().spec(),
                                                          record.job().spec())) {
    return DamagedFile("a job does not match its model or its random stream");
  }
  return absl::OkStatus();
}

bool HasPossibleProgress(const JobRecord& record) {
  const v1::Job& job = record.job();
  for (double value :
       {job.cpu_seconds(), job.elapsed_seconds(), job.fraction_done(), job.remaining_seconds(),
        job.worst_error(), job.median_error(), record.learning_steps()}) {
    if (!(std::isfinite(value) && value >= 0)) return false;
  }
  if (std::max({record.number(), record.units(), job.tours()}) > kLargestCount ||
      std::max({job.failure().size(), job.product_version().size(), job.guide_origin().size(),
                job.advice().size()}) > kLongestText ||
      !v1::Job::State_IsValid(job.state()) || job.state() == v1::Job::STATE_UNSPECIFIED) {
    return false;
  }
  if (IsExtract(record) && !IsPossibleExtract(record)) return false;
  if (IsEnumeration(record)) return record.units() <= 1 && job.tours() == 0;
  return record.batches() >= 2 && record.batches() <= kMostReplicates &&
         record.learning_steps() >= 1 && (record.units() > 0) == (job.tours() > 0) &&
         (record.units() == 0 ||
          (IsSampling(record) && (record.guide_frozen() || IsExtract(record))));
}

// Returns the job of a file that holds a finished guide and nothing else.
absl::StatusOr<ArchiveReader::Job> ReadGuideFile(const std::string& bytes) {
  std::istringstream file(bytes);
  ArchiveReader reader(file);
  const absl::Status no_guide =
      absl::InvalidArgumentError("the file is no finished guide; learn a guide, and give its file");
  PERMEA_ASSIGN_OR_RETURN(const uint64_t count, reader.Open());
  if (count != 1) return no_guide;
  PERMEA_ASSIGN_OR_RETURN(ArchiveReader::Job job, ReadCheckedJob(reader));
  if (!IsLearning(job.record) || !job.record.guide_frozen() || job.state.empty()) {
    return no_guide;
  }
  PERMEA_RETURN_IF_ERROR(reader.ExpectEnd());
  return job;
}

}  // namespace

absl::StatusOr<ArchiveReader::Job> ReadCheckedJob(ArchiveReader& reader) {
  PERMEA_ASSIGN_OR_RETURN(ArchiveReader::Job job, reader.ReadJob());
  PERMEA_RETURN_IF_ERROR(CheckIdentity(job.record));
  if (!HasPossibleProgress(job.record)) return DamagedFile("a job has impossible progress");
  return job;
}

absl::StatusOr<Tally> ReadCheckedTally(ArchiveReader& reader, const JobRecord& record, int length,
                                       double memory_bytes) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(record.job().spec().model()));
  const bool exact = IsEnumeration(record);
  const int batches = exact ? 1 : record.batches();
  const double bytes = static_cast<double>(BinLayout(model, length).size()) *
                       (sizeof(int32_t) + sizeof(double) * batches * SumsPerBin(model));
  if (bytes > memory_bytes / kCopiesInQuery) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "%s at length %d needs %.3g GiB of memory to be queried, and the server has %.3g GiB; "
        "import it on a larger machine",
        model.Title(), length, kCopiesInQuery * bytes / 0x1p30, memory_bytes / 0x1p30));
  }
  PERMEA_ASSIGN_OR_RETURN(Tally tally, reader.ReadTally(length, static_cast<size_t>(bytes)));
  uint64_t tours = 0;
  for (const Tally::Batch& batch : tally.batches) tours += std::min(batch.tours, 2 * kLargestCount);
  if (tally.exact != exact || std::ssize(tally.batches) != batches ||
      tours != (exact ? 1 : record.job().tours()) || !Pool(model, length).Check(tally).ok()) {
    return DamagedFile(absl::StrCat("the samples at length ", length, " do not match their job"));
  }
  return tally;
}

absl::StatusOr<ArchiveReader::Job> RequestedJob(const v1::CreateJobRequest& request) {
  std::optional<ArchiveReader::Job> guide;
  if (!request.guide().empty()) {
    absl::StatusOr<ArchiveReader::Job> read = ReadGuideFile(request.guide());
    if (!read.ok()) {
      return absl::Status(read.status().code(),
                          absl::StrCat("the guide: ", read.status().message()));
    }
    guide = *std::move(read);
  }
  PERMEA_ASSIGN_OR_RETURN(JobRecord record, guide ? NewGuidedRecord(request.spec(), guide->record)
                                                  : NewJobRecord(request.spec()));
  record.set_request_id(request.request_id());
  return ArchiveReader::Job{std::move(record), guide ? std::move(guide->state) : ""};
}

}  // namespace permea::server
