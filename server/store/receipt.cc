#include "server/store/receipt.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <sstream>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "rocksdb/env.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

// The line is there twice, which is all the checksum that it needs.
std::string ReceiptText(const Receipt& receipt) {
  const std::string line = absl::StrFormat("%020d %020d\n", receipt.writes, receipt.last_job);
  return line + line;
}

}  // namespace

absl::StatusOr<Receipt> ReadReceipt(const DataDirectory& directory) {
  const std::string path = directory.receipt_path();
  std::string text;
  const rocksdb::Status read = rocksdb::ReadFileToString(rocksdb::Env::Default(), path, &text);
  if (!read.ok()) return IndexFailure(path, ReadOutcome(read));
  Receipt receipt;
  std::istringstream(text) >> receipt.writes >> receipt.last_job;
  if (text == ReceiptText(receipt)) return receipt;
  return IndexFailure(path, absl::DataLossError("it has no two equal lines"));
}

absl::Status WriteReceipt(const DataDirectory& directory, const Receipt& receipt, bool sync) {
  const std::string path = directory.receipt_path();
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return WriteOutcome(directory.path(), path, errno);
  const absl::Cleanup closer = [file] { close(file); };
  const std::string text = ReceiptText(receipt);
  errno = ENOSPC;  // what a short write means
  const bool written = pwrite(file, text.data(), text.size(), 0) == std::ssize(text) &&
                       (!sync || (ftruncate(file, std::ssize(text)) == 0 && fsync(file) == 0 &&
                                  SyncFolder(directory.path())));
  return WriteOutcome(directory.path(), path, written ? 0 : errno);
}

}  // namespace permea::server
