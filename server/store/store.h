// Jobs and their checkpoints, in RocksDB.
//
// Every write is atomic, and is on the disk when it returns. A checkpoint is streamed into table
// files that the database ingests in one step, together with the job's record. No two files share a
// range of keys, so they are never compacted: the one that is superseded is deleted there and then.
//
// Any thread may call a Store, but the writes of one job must not overlap in time.
#ifndef PERMEA_SERVER_STORE_STORE_H_
#define PERMEA_SERVER_STORE_STORE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/histogram/tally.h"
#include "server/store/records.pb.h"

namespace permea::server {

using store::JobRecord;

// A part that is null stays as it was stored before.
struct Checkpoint {
  const std::string* state = nullptr;  // of the job's Learner or Enumeration
  const std::vector<Tally>* tallies = nullptr;
};

class Store {
 public:
  // Holds the directory until it is destroyed. Fails as DataDirectory::Claim() does.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& directory);
  ~Store();

  // Oldest first.
  absl::StatusOr<std::vector<JobRecord>> ReadJobs() const;
  // Gives the record its number and its id.
  absl::Status AddJob(JobRecord& record);
  absl::Status Save(const JobRecord& record, const Checkpoint& checkpoint = {});
  // With their checkpoints.
  absl::Status DeleteJobs(const std::vector<uint64_t>& numbers);

  // Empty if none was saved.
  absl::StatusOr<std::string> ReadState(uint64_t job) const;
  // kNotFound if the job has saved no tallies.
  absl::StatusOr<Tally> ReadTally(uint64_t job, int length) const;

 private:
  class Database;
  explicit Store(std::unique_ptr<Database> database);
  std::unique_ptr<Database> database_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_STORE_H_
