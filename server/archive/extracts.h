// An extract is a job at some of its lengths, without what it has learned. It keeps the job's spec
// and random stream, so that its samples never count beside those of the whole job.
#ifndef PERMEA_SERVER_ARCHIVE_EXTRACTS_H_
#define PERMEA_SERVER_ARCHIVE_EXTRACTS_H_

#include <vector>

#include "server/store/store.h"

namespace permea::server {

// Requires one or more of the job's stored lengths, ascending.
JobRecord ExtractOf(JobRecord record, const std::vector<int>& lengths);

// Returns whether ExtractOf() could have made this extract.
bool IsPossibleExtract(const JobRecord& record);

// Takes two records of one random stream. If both are extracts of the same checkpoint, returns
// `arriving` with the lengths of both, and otherwise as it is.
JobRecord JoinExtracts(const JobRecord& arriving, const JobRecord& held);

}  // namespace permea::server

#endif  // PERMEA_SERVER_ARCHIVE_EXTRACTS_H_
