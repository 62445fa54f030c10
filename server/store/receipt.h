// How far the database has got, noted outside it after every write.
//
// RocksDB cannot tell a MANIFEST that has been cut from one that a crash left unfinished, and would
// go back to an earlier state without a word. A database that is behind its receipt is damaged.
// One that is ahead of it is not, so the receipt need not reach the disk with each write.
#ifndef PERMEA_SERVER_STORE_RECEIPT_H_
#define PERMEA_SERVER_STORE_RECEIPT_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "server/store/data_directory.h"

namespace permea::server {

struct Receipt {
  uint64_t writes = 0;
  uint64_t last_job = 0;
};

absl::StatusOr<Receipt> ReadReceipt(const DataDirectory& directory);
// Overwrites the receipt in place, so that it takes no new room.
absl::Status WriteReceipt(const DataDirectory& directory, const Receipt& receipt, bool sync);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_RECEIPT_H_
