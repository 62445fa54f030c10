#include "server/store/failures.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "rocksdb/status.h"
#include "server/process/limits.h"

namespace permea::server {
namespace {

// RocksDB quotes what it finds in a damaged file.
std::string CauseOf(const rocksdb::Status& status) {
  std::string cause = status.ToString().substr(0, 400);
  std::replace_if(
      cause.begin(), cause.end(), [](unsigned char c) { return !absl::ascii_isprint(c); }, '?');
  return cause;
}

bool HasCause(const rocksdb::Status& status, int error_number) {
  return absl::EndsWith(status.ToString(), std::generic_category().message(error_number));
}

bool LacksDescriptors(const rocksdb::Status& status) {
  return HasCause(status, EMFILE) || HasCause(status, ENFILE);
}

absl::Status Unreadable(const std::string& path, const absl::Status& cause) {
  if (absl::IsResourceExhausted(cause)) return cause;
  if (absl::IsFailedPrecondition(cause)) {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot read ", path, ": ", cause.message(),
                     ". Keep the store as it is, make a backup with the Permea that wrote it, and "
                     "restore that"));
  }
  return {cause.code(), absl::StrCat("cannot read ", path, " (", cause.message(),
                                     "); check its disk and permissions")};
}

}  // namespace

absl::Status WriteOutcome(const std::string& directory, const rocksdb::Status& status) {
  if (status.ok()) return absl::OkStatus();
  // RocksDB has a code for ENOSPC alone, and on a cluster it is the quota that runs out.
  for (int error_number : {ENOSPC, EDQUOT, EFBIG}) {
    if (!HasCause(status, error_number)) continue;
    return absl::ResourceExhaustedError(absl::StrCat("the disk of ", directory, " is full (",
                                                     std::generic_category().message(error_number),
                                                     "); make room there"));
  }
  if (LacksDescriptors(status)) return TooFewOpenFiles();
  return absl::InternalError(absl::StrCat("cannot write to the store in ", directory, " (",
                                          CauseOf(status), "); check its disk and permissions"));
}

absl::Status WriteOutcome(const std::string& directory, const std::string& path, int error_number) {
  if (error_number == 0) return absl::OkStatus();
  return WriteOutcome(
      directory, rocksdb::Status::IOError(path, std::generic_category().message(error_number)));
}

absl::Status ReadOutcome(const rocksdb::Status& status) {
  if (status.ok()) return absl::OkStatus();
  if (HasCause(status, ENOENT)) return absl::DataLossError("it is missing");
  if (LacksDescriptors(status)) return TooFewOpenFiles();
  return status.IsIOError() ? absl::InternalError(CauseOf(status))
                            : absl::DataLossError(CauseOf(status));
}

absl::Status IndexFailure(const std::string& path, const absl::Status& cause) {
  if (!absl::IsDataLoss(cause)) return Unreadable(path, cause);
  return absl::DataLossError(
      absl::StrCat("the store has a damaged file, ", path, " (", cause.message(),
                   "); this affects all jobs, until `permea repair` has rebuilt the store from "
                   "their checkpoints"));
}

absl::Status CheckpointFailure(uint64_t job, const std::string& path, const absl::Status& cause) {
  if (!absl::IsDataLoss(cause)) return Unreadable(path, cause);
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  if (!folder.empty() && access(path.c_str(), F_OK) != 0 && access(folder.c_str(), W_OK) != 0) {
    return absl::DataLossError(absl::StrCat("job ", job, " lacks the file ", path,
                                            "; if the store's owner has changed the job since the "
                                            "store was opened here, open it again"));
  }
  return absl::DataLossError(
      absl::StrCat("job ", job, " has a damaged file, ", path, " (", cause.message(),
                   "); check the store to see what is affected, then delete job ", job,
                   ", and import it from a backup or run it again"));
}

}  // namespace permea::server
