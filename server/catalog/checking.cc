#include "server/catalog/checking.h"

#include "server/specs/job_state.h"
#include "server/store/failures.h"

namespace permea::server {

absl::StatusOr<v1::CheckStoreResponse> CheckJob(Snapshot& snapshot, const JobRecord& record,
                                                const StopFlag& stop) {
  const uint64_t job = record.number();
  v1::CheckStoreResponse response;
  *response.mutable_job() = record.job();
  absl::Status first_damage;
  for (int length : StoredLengths(record)) {
    if (stop) return absl::CancelledError();
    const absl::Status read = snapshot.ReadTally(job, length).status();
    if (!read.ok()) response.add_damaged_lengths(length);
    first_damage.Update(absl::IsNotFound(read) ? LostPart(job) : read);
  }
  const absl::StatusOr<std::string> state = snapshot.ReadState(job);
  first_damage.Update(state.status());
  if (state.ok() && state->empty() && record.guide_frozen()) first_damage.Update(LostPart(job));
  response.set_resumption_damaged(!first_damage.ok());
  if (first_damage.ok()) first_damage = snapshot.VerifyFiles(job);
  response.set_damage(AsciiMessage(first_damage));
  return response;
}

absl::Status LostPart(uint64_t job) {
  return CheckpointFailure(job, "one of its tables",
                           absl::DataLossError("a repair did not find it"));
}

}  // namespace permea::server
