// Reads the jobs of a .permea file, and trusts them no more than a request.
#ifndef PERMEA_SERVER_ARCHIVE_CHECKED_READING_H_
#define PERMEA_SERVER_ARCHIVE_CHECKED_READING_H_

#include "absl/status/statusor.h"
#include "server/archive/archive.h"

namespace permea::server {

// Fails unless this version could have made the job.
absl::StatusOr<ArchiveReader::Job> ReadCheckedJob(ArchiveReader& reader);

// Fails unless the tally matches its job, and could be queried in `memory_bytes`.
absl::StatusOr<Tally> ReadCheckedTally(ArchiveReader& reader, const JobRecord& record, int length,
                                       double memory_bytes);

// Returns the record that a request describes, with the state of its guide if it brings one.
absl::StatusOr<ArchiveReader::Job> RequestedJob(const v1::CreateJobRequest& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_ARCHIVE_CHECKED_READING_H_
