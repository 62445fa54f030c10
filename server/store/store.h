// Jobs and their checkpoints, in RocksDB.
//
// Every write is atomic, and is on the disk when it returns. A checkpoint is streamed into table
// files that the database ingests in one step, together with the job's record. No two files share a
// range of keys, so they are never compacted: the one that is superseded is deleted.
//
// A write fails with kResourceExhausted if the disk is full; reads go on, and so do writes once
// there is room. A read fails with kDataLoss, and names the file, if that is damaged.
//
// Any thread may call a Store, but the writes of one job must not overlap in time.
#ifndef PERMEA_SERVER_STORE_STORE_H_
#define PERMEA_SERVER_STORE_STORE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/histogram/tally.h"
#include "server/store/data_directory.h"
#include "server/store/records.pb.h"

namespace permea::server {

using store::JobRecord;

// An extract is a copy of a job at some of its lengths. It can be queried, but not resumed.
inline bool IsExtract(const JobRecord& record) { return !record.extracted_lengths().empty(); }
// Returns the lengths at which a job has tallies, ascending.
absl::Span<const int> StoredLengths(const JobRecord& record);

// A part that is null stays as it was stored before.
struct Checkpoint {
  const std::string* state = nullptr;  // of the job's Method or Enumeration
  const std::vector<Tally>* tallies = nullptr;
};

// The jobs as they were stored at one moment. It keeps their files on the disk, and must go before
// its store does. It is for one thread at a time.
class Snapshot {
 public:
  virtual ~Snapshot() = default;
  // These work as Store::ReadJobs(), ReadState() and ReadTally() do.
  virtual const std::vector<JobRecord>& jobs() const = 0;
  virtual absl::StatusOr<std::string> ReadState(uint64_t job) = 0;
  virtual absl::StatusOr<Tally> ReadTally(uint64_t job, int length) = 0;
  // Reads every block of the job's files.
  virtual absl::Status VerifyFiles(uint64_t job) = 0;
};

class TableIndex;

class Store {
 public:
  // Holds the directory until it is destroyed. Fails as DataDirectory::Claim() does, and with
  // kDataLoss if anything but a checkpoint is damaged.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& directory,
                                                     const WaitNotice& notice = nullptr);
  ~Store();

  // Returns the oldest job first.
  absl::StatusOr<std::vector<JobRecord>> ReadJobs() const;
  // It reads every record. If they cannot be read, the job counts as present.
  bool HasJob(uint64_t number) const;
  // Gives the record its number and its id.
  absl::Status AddJob(JobRecord& record);
  absl::Status Save(const JobRecord& record, const Checkpoint& checkpoint = {});
  // Deletes the jobs with their checkpoints.
  absl::Status DeleteJobs(const std::vector<uint64_t>& numbers);

  // Returns an empty string if no state was saved.
  absl::StatusOr<std::string> ReadState(uint64_t job) const;
  // Fails with kNotFound if the job has saved no tallies.
  absl::StatusOr<Tally> ReadTally(uint64_t job, int length) const;
  absl::StatusOr<std::unique_ptr<Snapshot>> TakeSnapshot() const;
  // Fails as Open() would, were the store to be opened now.
  absl::Status VerifyIndex() const;

  const DataDirectory& directory() const;

 private:
  friend class StagedJobs;
  explicit Store(std::unique_ptr<TableIndex> index);
  std::unique_ptr<TableIndex> index_;
};

// New jobs that come with a checkpoint. They are written one at a time, and then enter the store
// together or not at all. It is for one thread at a time.
class StagedJobs {
 public:
  using TallySource = std::function<absl::StatusOr<Tally>(int length)>;

  explicit StagedJobs(Store& store);
  // Removes what was not committed.
  ~StagedJobs();
  StagedJobs(const StagedJobs&) = delete;
  StagedJobs& operator=(const StagedJobs&) = delete;

  // Gives the record its number and id. One that has a number keeps it, if that is above all that
  // the store has given. `tallies` is asked for each of the StoredLengths() in turn. After a
  // failure, only the destructor may follow.
  absl::Status Stage(JobRecord record, const std::string& state, const TallySource& tallies);
  const std::vector<JobRecord>& jobs() const { return jobs_; }
  // Adds the staged jobs with these numbers, and deletes the `replaced` ones, in one step.
  absl::Status Commit(const std::vector<uint64_t>& added, const std::vector<uint64_t>& replaced);

 private:
  struct Staged;

  TableIndex& index_;
  std::vector<JobRecord> jobs_;
  std::vector<Staged> staged_;  // one for each job, and one for a job that failed to be staged
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_STORE_H_
