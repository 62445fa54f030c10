// The .permea file, written and read one tally at a time. docs/files.md specifies the format.
#ifndef PERMEA_SERVER_ARCHIVE_ARCHIVE_H_
#define PERMEA_SERVER_ARCHIVE_ARCHIVE_H_

#include <cstdint>
#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/archive/blocks.h"
#include "server/store/store.h"

namespace permea::server {

// Returns what a file of the present format begins with.
std::string ArchiveSignature(uint32_t format = kFirstFormat);

class ArchiveWriter {
 public:
  // `jobs` are some of the snapshot's, or extracts of them.
  ArchiveWriter(std::unique_ptr<Snapshot> snapshot, std::vector<JobRecord> jobs,
                std::string product_version);

  bool done() const { return started_ && job_ == jobs_.size(); }
  // Appends the next part to `file`: the header, a job, or a tally. Requires !done().
  absl::Status WritePart(std::string& file);

 private:
  absl::Status WriteHeader(std::string& file);

  const std::unique_ptr<Snapshot> snapshot_;
  const std::vector<JobRecord> jobs_;
  const std::string product_version_;
  BlockWriter blocks_;
  bool started_ = false;
  size_t job_ = 0;
  int part_ = 0;  // of that job: 0 is its record and state, and i its ith tally
};

// Checks the file's form, and nothing of what it says. Calls must follow the file's order: Open();
// for each job ReadJob(), and ReadTally() for each of its StoredLengths(); then ExpectEnd().
class ArchiveReader {
 public:
  struct Job {
    JobRecord record;
    std::string state;
  };

  explicit ArchiveReader(std::istream& file) : file_(file), blocks_(file) {}

  // Returns the number of jobs.
  absl::StatusOr<uint64_t> Open();
  absl::StatusOr<Job> ReadJob();
  absl::StatusOr<Tally> ReadTally(int length, size_t most_bytes);
  absl::Status ExpectEnd();

 private:
  absl::Status ReadMessage(google::protobuf::MessageLite& message);

  std::istream& file_;
  BlockReader blocks_;
  int format_ = kFirstFormat;
  int needed_format_ = kFirstFormat;  // by the jobs so far
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_ARCHIVE_ARCHIVE_H_
